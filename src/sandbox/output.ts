import { arg, decodeUtf8, defineFunction, luaMethod, spendFuel } from "../lua/index.js";

const printLine = defineFunction(
  "print",
  luaMethod([arg.rest(arg.string)], (output: Output, pieces) => output.print(pieces)),
);

const limitNote = (limit: number): string => `(limit: outputSize = ${limit})`;

/** Text of which the newest `limit` characters are kept, however much is written. */
export class Transcript {
  private kept = "";
  private dropped = false;

  constructor(private readonly limit: number) {}

  write(text: string): void {
    this.kept += text;
    // Trimming copies the text, so it waits until there is as much to drop as to keep.
    if (this.kept.length > 2 * this.limit) this.trim();
  }

  /** What has not been taken. */
  peek(): string {
    return this.kept;
  }

  take(): string {
    this.trim();
    const text = this.dropped ? `[earlier output dropped ${limitNote(this.limit)}]\n${this.kept}` : this.kept;
    this.kept = "";
    this.dropped = false;
    return text;
  }

  private trim(): void {
    if (this.kept.length <= this.limit) return;
    this.kept = this.kept.slice(-this.limit);
    this.dropped = true;
  }
}

/** Where a sandbox's `print` goes. */
export class Output extends Transcript {
  readonly sink = printLine(this);

  constructor(
    private readonly longestLine: number,
    private readonly listener: ((line: string) => void) | undefined,
  ) {
    super(longestLine);
  }

  print(pieces: readonly string[]): void {
    const { longestLine } = this;
    let bytes = "";
    for (let index = 0; index < pieces.length && bytes.length <= longestLine; index++) {
      bytes += (index > 0 ? "\t" : "") + pieces[index].slice(0, longestLine + 1);
    }
    spendFuel(bytes.length >> 2);
    const cut = bytes.length > longestLine ? ` [line cut ${limitNote(longestLine)}]` : "";
    const line = decodeUtf8(bytes.slice(0, longestLine)) + cut;
    if (this.listener === undefined) this.write(`${line}\n`);
    else this.listener(line);
  }
}
