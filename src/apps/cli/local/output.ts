/** A computer's output on its way to stdout and stderr: in order, safe for a terminal, and never piling up. */
import { PrintableStream } from "../../../computer/terminal/index.js";

/** Small writes are gathered into pieces of this many bytes, and a computer with more than one waiting is held up. */
const PIECE = 65_536;

interface Channel {
  readonly stream: NodeJS.WriteStream;
  readonly decoder: PrintableStream;
}

export class Output {
  private readonly stdout: Channel = { stream: process.stdout, decoder: new PrintableStream() };
  private readonly stderr: Channel = { stream: process.stderr, decoder: new PrintableStream() };
  private readonly waiting: { readonly channel: Channel; bytes: string }[] = [];
  private waitingBytes = 0;
  private sending: Promise<void> | undefined;

  constructor(onStdoutFailure: (error: NodeJS.ErrnoException) => void) {
    process.stdout.on("error", onStdoutFailure);
    // There is nowhere left to say that stderr has failed.
    process.stderr.on("error", () => {});
  }

  /** Returns a promise if the writer should wait for it before writing more. */
  write(bytes: string, isError: boolean): Promise<void> | undefined {
    if (bytes === "") return undefined;
    const channel = isError ? this.stderr : this.stdout;
    const last = this.waiting.at(-1);
    if (last?.channel === channel) last.bytes += bytes;
    else this.waiting.push({ channel, bytes });
    this.waitingBytes += bytes.length;
    this.sending ??= this.sendAll();
    return this.waitingBytes > PIECE ? this.sending : undefined;
  }

  /** Resolves once everything has been handed to the system. */
  async end(): Promise<void> {
    await this.sending;
    for (const { stream, decoder } of [this.stdout, this.stderr]) await send(stream, decoder.end());
  }

  private async sendAll(): Promise<void> {
    // This lets the writer finish its slice, so that all it prints meanwhile goes out in one piece.
    await undefined;
    while (this.waiting.length > 0) {
      for (const { channel, bytes } of this.waiting.splice(0)) {
        for (let start = 0; start < bytes.length; start += PIECE) {
          await send(channel.stream, channel.decoder.push(bytes.slice(start, start + PIECE)));
        }
        this.waitingBytes -= bytes.length;
      }
    }
    this.sending = undefined;
  }
}

function send(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve) => (text === "" ? resolve() : stream.write(text, () => resolve())));
}
