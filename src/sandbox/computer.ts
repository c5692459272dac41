/** A whole ComputerCraft computer, as a host application sees it. */
import { fromLatin1 } from "../base/bytes.js";
import { type Input, SIDES } from "../computer/index.js";
import { KEYS, screenText, type Terminal, toUnicode } from "../computer/terminal/index.js";
import { decodeUtf8, encodeUtf8 } from "../lua/index.js";
import { addMount } from "../site/disks.js";
import { type MountSpec, runOnce, type Station } from "../site/index.js";
import { customPeripheral, type PeripheralOptions, queueHostEvent } from "./custom.js";
import { checkNames } from "./options.js";
import { Transcript } from "./output.js";
import { toBytes } from "./to-lua.js";

/** A folder of the host's, which no path or link leads out of, or files in memory. */
export type MountOptions =
  | { readonly folder: string; readonly writable?: boolean }
  | { readonly files: Readonly<Record<string, string | Uint8Array>> };

/** What a computer shows. Rows and columns count from 0. */
export interface Screen {
  readonly width: number;
  readonly height: number;
  /** The whole screen, without blanks at the ends. */
  readonly text: string;
  /** Each row's characters, and its colours as one `term.blit` digit a cell. */
  readonly rows: readonly { readonly text: string; readonly foreground: string; readonly background: string }[];
  /** 0xRRGGBB for each digit. */
  readonly palette: readonly number[];
  readonly cursor: { readonly x: number; readonly y: number; readonly blinks: boolean };
}

/** How much of what a program prints `run` keeps. */
const RUN_OUTPUT = 2 ** 20;

/** @internal */
export function mountSpecOf(options: MountOptions): MountSpec {
  checkNames("mount option", Object.keys(options), "folder" in options ? ["folder", "writable"] : ["files"]);
  return "folder" in options ? { folder: options.folder, writable: options.writable ?? false } : {};
}

/** @internal */
export function screenOf(terminal: Terminal): Screen {
  const { width, height, palette } = terminal;
  return {
    width,
    height,
    text: screenText(terminal),
    rows: Array.from({ length: height }, (_, row) => {
      const [foreground, background] = terminal.digitsOf(row);
      return { text: toUnicode(terminal.line(row)), foreground, background };
    }),
    palette: Array.from({ length: 16 }, (_, digit) => palette.rgb(digit)),
    cursor: { x: terminal.cursorX, y: terminal.cursorY, blinks: terminal.cursorBlink },
  };
}

/** Made by `createComputer` or a site's `add`. It runs by itself, in short slices between the host's other work. */
export class Computer {
  readonly id: number;
  readonly #station: Station;

  /** @internal */
  constructor(station: Station) {
    this.id = station.computer.id;
    this.#station = station;
  }

  get isOn(): boolean {
    return this.#station.computer.isOn;
  }

  /** Boots CraftOS, which runs `startup.lua` and then the shell. */
  turnOn(): void {
    this.#station.site.send({ type: "power", computer: this.id, action: "on" });
  }

  /** Switches it off. It keeps its disks, and holds nothing else that needs closing. */
  shutdown(): void {
    this.#station.site.send({ type: "power", computer: this.id, action: "off" });
  }

  /** Switches it on, runs one program from its disk in place of the shell, and switches it off. */
  async run(path: string, ...args: string[]): Promise<{ readonly ok: boolean; readonly output: string }> {
    if (this.isOn) throw new Error("This computer is already on.");
    const output = new Transcript(RUN_OUTPUT);
    const program = { path: encodeUtf8(path), args: args.map(encodeUtf8) };
    const ok = await runOnce(this.#station, program, (bytes) => output.write(bytes));
    return { ok, output: decodeUtf8(output.take()) };
  }

  /** Resolves once no embedded computer has anything to do until its next event. */
  idle(): Promise<void> {
    return this.#station.computer.scheduler.idle();
  }

  /** Answers false if the computer is off, or its queue is full. */
  queueEvent(name: string, ...args: unknown[]): boolean {
    return queueHostEvent(this.#station.computer, name, args);
  }

  /** A key, a character, a paste or the mouse. */
  input(input: Input): void {
    this.#station.site.send({ type: "input", computer: this.id, input });
  }

  /** Types text, with Enter for each line break. */
  type(text: string): void {
    for (const character of text) {
      if (character !== "\n") this.input({ type: "char", text: character });
      else for (const type of ["key", "key_up"] as const) this.input({ type, key: KEYS.enter });
    }
  }

  screen(): Screen {
    return screenOf(this.#station.computer.terminal);
  }

  /** Replaces whatever was on that side. */
  attach(side: string, peripheral: PeripheralOptions): void {
    checkNames("side", [side], SIDES);
    this.#station.fix(side, customPeripheral(peripheral));
  }

  detach(side: string): void {
    this.#station.fix(side, undefined);
    this.#station.detach(side);
  }

  mount(path: string, options: MountOptions): void {
    const { site, computer } = this.#station;
    addMount(site, this.id, computer.fileSystem, path, mountSpecOf(options));
    for (const [name, contents] of Object.entries("files" in options ? options.files : {})) {
      this.writeFile(`${path}/${name}`, contents);
    }
  }

  readFile(path: string): Uint8Array {
    return fromLatin1(this.#station.computer.fileSystem.readFile(encodeUtf8(path)));
  }

  /** A string is written as UTF-8. */
  writeFile(path: string, contents: string | Uint8Array): void {
    this.#station.computer.fileSystem.writeFile(encodeUtf8(path), toBytes(contents));
  }
}
