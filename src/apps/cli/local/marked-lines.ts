/** A line that has not ended by this length is passed on all the same. */
const LONGEST_LINE = 65_536;

/** Turns what one computer prints into whole lines that start with its id, so that several can share a stream. */
export class MarkedLines {
  private rest = "";

  constructor(private readonly id: number) {}

  /** The lines that these bytes complete. */
  push(bytes: string): string {
    const end = this.rest.length + bytes.length > LONGEST_LINE ? bytes.length : bytes.lastIndexOf("\n") + 1;
    const whole = end > 0 ? this.rest + bytes.slice(0, end) : "";
    this.rest = end > 0 ? bytes.slice(end) : this.rest + bytes;
    return this.mark(whole);
  }

  /** The line that has not ended, if there is one. */
  end(): string {
    return this.mark(this.rest);
  }

  private mark(text: string): string {
    return text.replace(/[^\n]*\n|[^\n]+/g, (line) => `[${this.id}] ${line}${line.endsWith("\n") ? "" : "\n"}`);
  }
}
