/** Types the lines of stdin into a computer, one at a time as they are wanted. */

import { messageOf } from "../../../base/errors.js";
import { overLimit } from "../../../base/settings/index.js";
import { isUtf16, withoutByteOrderMark } from "../../../base/text.js";
import { type Addon, type AddonState, type Computer, keystrokesOf } from "../../../computer/index.js";
import type { HostValue } from "../../../lua/index.js";
import type { Station } from "../../../site/index.js";

/** `read` redraws its line for each character, so a longer line than this is pasted. */
const LONGEST_TYPED_LINE = 256;

interface SavedInput {
  readonly buffer: string;
  readonly isWanted: boolean;
  readonly afterReturn?: boolean;
}

export class Typist implements Addon {
  /** Input that was read and not yet typed is kept, and a `read` that was waiting gets the new process's input. */
  readonly state: AddonState<SavedInput> = {
    name: "input",
    save: () => ({ buffer: this.buffer, isWanted: this.isWanted, afterReturn: this.afterReturn }),
    restore: ({ buffer, isWanted, afterReturn = false }) => {
      this.buffer = buffer;
      this.afterReturn = afterReturn;
      if (isWanted) this.computer.once("start", () => this.typeForRead());
    },
  };

  private readonly computer: Computer;
  private chunks: AsyncIterator<Buffer> | undefined;
  /** Bytes that have been read and not yet typed. */
  private buffer = "";
  private atStart = true;
  /** Whether the input so far ends in the CR that ended the last line, so that an LF may follow. */
  private afterReturn = false;
  private ended = false;
  private reading = false;
  /** Whether `read` is waiting for a line. */
  private isWanted = false;

  /** Stdin is opened only once a line is wanted, so a program that reads nothing leaves it for others. */
  constructor(
    private readonly station: Station,
    private readonly onFailure: (message: string) => void,
  ) {
    const { site, computer } = station;
    this.computer = computer;
    computer.addons.push(this);
    site.on("reading", (event) => event.computer === computer.id && this.typeForRead());
  }

  get hasMore(): boolean {
    return !this.ended || this.buffer !== "";
  }

  start(): Record<string, never> {
    return {};
  }

  /** Sends the next line as `read` needs it: its characters, then Enter. */
  private typeForRead(): void {
    this.isWanted = true;
    this.typeLine((byte) => this.send("char", byte));
  }

  /** Sends the next line with a press and a release for each key, for a program that pulls events itself. */
  typeAsKeys(): void {
    this.typeLine((byte) => this.press(byte));
  }

  private typeLine(type: (byte: string) => void): void {
    const { computer } = this;
    if (this.reading || !this.hasMore) return;
    const newline = this.buffer.search(/[\r\n]/);
    const length = newline < 0 ? this.buffer.length : newline;
    if (length > computer.settings.inputLineLength) {
      this.onFailure(overLimit("A line of input is too long", "inputLineLength"));
    } else if (newline < 0 && !this.ended) this.readMore(() => this.typeLine(type));
    else {
      const line = this.take(length);
      this.isWanted = false;
      if (line.length <= Math.min(LONGEST_TYPED_LINE, computer.settings.eventQueue / 4))
        for (const byte of line) type(byte);
      else this.send("paste", line);
      this.press("\n");
    }
  }

  private press(byte: string): void {
    for (const event of keystrokesOf(byte)) this.send(...event);
  }

  private send(name: string, ...args: HostValue[]): void {
    this.station.site.send({ type: "event", computer: this.computer.id, name, args });
  }

  private take(length: number): string {
    const { buffer } = this;
    const line = buffer.slice(0, length);
    this.afterReturn = buffer[length] === "\r";
    this.buffer = "";
    this.append(buffer.slice(length + 1));
    if (!this.atStart) return line;
    this.atStart = false;
    if (isUtf16(line)) this.onFailure("The input is UTF-16. Save it as UTF-8.");
    return withoutByteOrderMark(line);
  }

  private append(bytes: string): void {
    if (bytes === "") return;
    this.buffer += this.afterReturn && bytes[0] === "\n" ? bytes.slice(1) : bytes;
    this.afterReturn = false;
  }

  private async readMore(then: () => void): Promise<void> {
    const arrived = this.computer.expectEvent({ stopsClock: true });
    this.reading = true;
    try {
      this.chunks ??= process.stdin[Symbol.asyncIterator]();
      const chunk = await this.chunks.next();
      if (chunk.done) this.ended = true;
      else this.append(chunk.value.toString("latin1"));
      this.reading = false;
      then();
    } catch (error) {
      this.onFailure(`Cannot read the input: ${messageOf(error)}`);
    }
    arrived();
  }
}
