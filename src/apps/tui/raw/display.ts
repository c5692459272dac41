import { writeSync } from "node:fs";
import pDefer from "p-defer";
import type { Size } from "../../../computer/terminal/index.js";
import { detectColourDepth } from "./colour.js";
import { Grid } from "./grid.js";
import { type Input, InputDecoder } from "./input.js";
import { IMAGE_QUERY, mayAskAboutImages } from "./kitty-images.js";
import { paint } from "./paint.js";

/** What a full-screen program gives its `Display`. */
export interface Scene {
  /** Draws everything on a blank grid the size of the window. */
  draw(grid: Grid): void;
  input(input: Input): void;
}

const FRAME_MS = 1000 / 60;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** The alternate screen; mouse clicks and drags, with wide coordinates; focus reports; marked pastes. */
const MODES = [1049, 1000, 1002, 1006, 1004, 2004];
/** Also turns off wrapping, turns on all of the kitty keyboard protocol, and asks how much of that was understood. */
const ENTER = `${MODES.map((mode) => `\x1b[?${mode}h`).join("")}\x1b[?7l\x1b[>31u\x1b[?u`;
const LEAVE = `\x1b[?2026l\x1b[<u\x1b[m\x1b[?7h\x1b[?25h${MODES.toReversed()
  .map((mode) => `\x1b[?${mode}l`)
  .join("")}`;

/** Whether there is a terminal that a `Display` can take over. */
export function hasTerminal(): boolean {
  return process.stdin.isTTY === true && process.stdout.isTTY === true && process.env.TERM !== "dumb";
}

/**
 * Node writes to a terminal synchronously, so one that is slow or stalled would stop every script with it.
 * There is no public way to change that. Where this one is missing, writes merely stay synchronous.
 */
function setBlocking(blocking: boolean): void {
  (process.stdout as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(blocking);
}

/**
 * Takes over the process's terminal for a scene, and gives it back on `close`, on a signal to stop, on any exit and
 * while suspended.
 *
 * A frame is drawn only after `invalidate`, and only when the terminal has taken all of the last one, so a slow
 * terminal sees fewer frames and nothing piles up.
 */
export class Display {
  private readonly ending = pDefer<NodeJS.Signals | undefined>();
  /** Settles when the user has their terminal back, with the signal that closed the display if one did. */
  readonly finished = this.ending.promise.finally(() => this.release());
  isClosed = false;
  private readonly decoder = new InputDecoder();
  private readonly depth = detectColourDepth(process.env);
  private readonly listeners: [NodeJS.EventEmitter, string, (chunk: Buffer) => void][];
  private active = false;
  private shown: Grid | undefined;
  private stale = false;
  private lastFrameAt = -FRAME_MS;
  private writing: Promise<void> | undefined;
  private frameTimer: NodeJS.Timeout | undefined;
  private inputTimer: NodeJS.Timeout | undefined;

  constructor(private readonly scene: Scene) {
    const hangUp = (): void => this.ending.resolve("SIGHUP");
    this.listeners = [
      [process.stdin, "data", (chunk) => this.deliver(this.decoder.decode(chunk))],
      [process.stdin, "end", hangUp],
      [process.stdout, "resize", () => this.repaint()],
      [process, "SIGTSTP", () => void this.stopProcess(process.pid)],
      [process, "SIGCONT", () => this.resume()],
    ];
    for (const signal of STOP_SIGNALS) this.listeners.push([process, signal, () => this.ending.resolve(signal)]);
    for (const [emitter, event, listener] of this.listeners) emitter.on(event, listener);
    // These stay, because a terminal that has gone also fails the writes that try to restore it.
    process.stdin.on("error", hangUp);
    process.stdout.on("error", hangUp);
    // Node reports a crash after this event, so the report lands on the normal screen.
    process.on("exit", this.leave);
    this.enter();
  }

  /** Whether the terminal reports every key, a lone Ctrl too, going down and coming up. */
  get reportsEveryKey(): boolean {
    return this.decoder.reportsEveryKey;
  }

  get size(): Size {
    // A terminal that nobody has sized, such as a new container's, says it is 0 by 0.
    return { width: process.stdout.columns || 80, height: process.stdout.rows || 24 };
  }

  /** Asks for a frame. It is cheap, and may be called for every change. */
  invalidate(): void {
    this.stale = true;
    if (!this.active || this.writing || this.frameTimer) return;
    this.frameTimer = setTimeout(() => this.drawFrame(), Math.max(0, this.lastFrameAt + FRAME_MS - performance.now()));
  }

  /** Does what Ctrl+Z does in a shell, and carries on after `fg`. */
  suspend(): Promise<void> {
    return this.stopProcess(0);
  }

  close(): void {
    this.ending.resolve();
  }

  private async release(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.inputTimer);
    for (const [emitter, event, listener] of this.listeners) emitter.off(event, listener);
    await this.drain();
    this.leave();
    process.off("exit", this.leave);
    process.stdin.pause();
  }

  private enter(): void {
    process.stdin.setRawMode(true);
    setBlocking(false);
    this.active = true;
    this.write(ENTER + (mayAskAboutImages(process.env) ? IMAGE_QUERY : ""));
    this.repaint();
  }

  private readonly leave = (): void => {
    if (!this.active) return;
    this.active = false;
    try {
      setBlocking(true);
      writeSync(process.stdout.fd, LEAVE);
      process.stdin.setRawMode(false);
    } catch {
      // The terminal has gone, so there is nothing to restore.
    }
  };

  /** Waits until no frame is on its way, since the end of one would land on the user's own screen. */
  private async drain(): Promise<void> {
    while (this.writing) {
      this.stale = false;
      await this.writing;
    }
  }

  /** Stops this process, or with a `target` of 0 its whole job. */
  private async stopProcess(target: number): Promise<void> {
    await this.drain();
    this.leave();
    // With no listener the signal has its usual effect, which is none at all where no shell could resume us.
    const listeners = process.listeners("SIGTSTP");
    process.removeAllListeners("SIGTSTP");
    process.kill(target, "SIGTSTP");
    for (const listener of listeners) process.on("SIGTSTP", listener);
    this.resume();
  }

  /** While the process was stopped, the shell may have changed any mode and drawn anywhere. */
  private resume(): void {
    if (this.isClosed) return;
    this.leave();
    this.enter();
    // A stopped job is not told when its window changes size.
    process.kill(process.pid, "SIGWINCH");
  }

  private deliver(inputs: Input[]): void {
    clearTimeout(this.inputTimer);
    const patience = this.decoder.patienceMs;
    if (patience !== undefined) this.inputTimer = setTimeout(() => this.deliver(this.decoder.flush()), patience);
    for (const input of inputs) if (!this.isClosed) this.scene.input(input);
    this.invalidate();
  }

  private repaint(): void {
    this.shown = undefined;
    this.invalidate();
  }

  private drawFrame(): void {
    this.frameTimer = undefined;
    if (!this.active || this.isClosed || this.writing) return;
    this.stale = false;
    this.lastFrameAt = performance.now();
    const grid = new Grid(this.size.width, this.size.height);
    if (this.decoder.showsImages) grid.images = [];
    this.scene.draw(grid);
    const output = paint(this.shown, grid, this.depth);
    this.shown = grid;
    if (output) this.write(output);
  }

  private write(output: string): void {
    this.writing = new Promise<unknown>((resolve) => process.stdout.write(output, resolve)).then(() => {
      this.writing = undefined;
      if (this.stale) this.invalidate();
    });
  }
}
