/** A whole ComputerCraft computer, as a host application sees it. */
import { httpAddon } from "../../apis/http.js";
import { introspectionAddon } from "../../apis/introspection.js";
import { DEFAULT_SETTINGS, type Settings } from "../base/settings/index.js";
import { FileSystem, MemoryMount, type Mount } from "../computer/fs/index.js";
import { Computer as Core, type Input, launcher, Scheduler, SIDES, type Stop, sendInput } from "../computer/index.js";
import { fromUnicode, KEYS, screenText, toUnicode } from "../computer/terminal/index.js";
import { decodeUtf8, type EngineName, encodeUtf8 } from "../lua/index.js";
import { FolderMount } from "../node/folder-mount.js";
import { COMPUTERS } from "./boundary.js";
import { customPeripheral, globalsAddon, type PeripheralOptions } from "./custom.js";
import { bytesOf } from "./from-lua.js";
import { checkNames } from "./options.js";
import { Transcript } from "./output.js";
import { toBytes, toLua } from "./to-lua.js";

/** A folder of the host's, which no path or link leads out of, or files in memory. */
export type MountOptions =
  | { readonly folder: string; readonly writable?: boolean }
  | { readonly files: Readonly<Record<string, string | Uint8Array>> };

export interface ComputerOptions {
  readonly id?: number;
  readonly label?: string;
  /** By default an empty disk in memory. A folder is read-only unless it is `writable`. */
  readonly disk?: MountOptions;
  /** More disks, by path. */
  readonly mounts?: Readonly<Record<string, MountOptions>>;
  /** Custom APIs, as for a sandbox. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /** Custom peripherals, by side. */
  readonly peripherals?: Readonly<Record<string, PeripheralOptions>>;
  /** Gives the computer the `http` API, under the rules in `settings`. By default it has none. */
  readonly http?: boolean;
  /** Gives the computer the introspection functions, as `--dev` does. */
  readonly dev?: boolean;
  /** Any of those that `moonrack settings` lists. */
  readonly settings?: Partial<Settings>;
  readonly engine?: EngineName;
  readonly seed?: number;
  /** Gets whatever a host function throws, other than a `LuaError`. */
  readonly onHostError?: (error: unknown) => void;
}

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

const OPTIONS = [
  "id",
  "label",
  "disk",
  "mounts",
  "globals",
  "peripherals",
  "http",
  "dev",
  "settings",
  "engine",
  "seed",
  "onHostError",
];

/** How much of what a program prints `run` keeps. */
const RUN_OUTPUT = 2 ** 20;

/** Every embedded computer takes its turns here, so that together they leave the host its share of the thread. */
let scheduler: Scheduler | undefined;

/** Made by `createComputer`. It runs by itself, in short slices between the host's other work. */
export class Computer {
  private readonly core: Core;
  private readonly settings: Settings;

  /** @internal */
  constructor(options: ComputerOptions) {
    checkNames("option", Object.keys(options), OPTIONS);
    const { id = 0, label, disk = { files: {} }, engine, seed, onHostError } = options;
    scheduler ??= new Scheduler();
    this.settings = { ...DEFAULT_SETTINGS, ...options.settings };
    this.core = new Core({
      id,
      engine,
      seed,
      scheduler,
      label: label && fromUnicode(label),
      settings: this.settings,
      fileSystem: new FileSystem(this.makeMount(disk), this.settings),
      addons: [
        ...(options.http ? [httpAddon()] : []),
        ...(options.dev ? [introspectionAddon()] : []),
        globalsAddon(options.globals ?? {}),
      ],
    });
    if (onHostError !== undefined) this.core.on("fault", onHostError);
    for (const [path, mount] of Object.entries(options.mounts ?? {})) this.mount(path, mount);
    for (const [side, peripheral] of Object.entries(options.peripherals ?? {})) this.attach(side, peripheral);
  }

  get isOn(): boolean {
    return this.core.isOn;
  }

  /** Boots CraftOS, which runs `startup.lua` and then the shell. */
  turnOn(): void {
    this.core.turnOn();
  }

  /** Switches it off. It keeps its disks, and holds nothing else that needs closing. */
  shutdown(): void {
    this.core.shutdown();
  }

  /** Switches it on, runs one program from its disk in place of the shell, and switches it off. */
  run(path: string, ...args: string[]): Promise<{ readonly ok: boolean; readonly output: string }> {
    const { core } = this;
    if (core.isOn) return Promise.reject(new Error("This computer is already on."));
    const output = new Transcript(RUN_OUTPUT);
    let ok: boolean | undefined;
    const addon = launcher({
      program: { path: encodeUtf8(path), args: args.map(encodeUtf8) },
      output: (bytes) => void output.write(bytes),
      finished(succeeded) {
        ok = succeeded;
        core.shutdown();
      },
    });
    core.addons.push(addon);
    return new Promise((resolve) => {
      const onStop = ({ reason, status = 0, message }: Stop): void => {
        if (reason === "reboot") return;
        core.off("stop", onStop).addons.splice(core.addons.indexOf(addon), 1);
        if (message !== undefined) output.write(`${message}\n`);
        resolve({ ok: ok ?? (reason === "shutdown" && status === 0), output: decodeUtf8(output.take()) });
      };
      core.on("stop", onStop).turnOn();
    });
  }

  /** Resolves once no embedded computer has anything to do until its next event. */
  idle(): Promise<void> {
    return this.core.scheduler.idle();
  }

  /** Answers false if the computer is off, or its queue is full. */
  queueEvent(name: string, ...args: unknown[]): boolean {
    return this.core.queueEvent(encodeUtf8(name), ...args.map((value) => toLua(value, "argument", COMPUTERS)));
  }

  /** A key, a character, a paste or the mouse. */
  input(input: Input): void {
    sendInput(this.core, input);
  }

  /** Types text, with Enter for each line break. */
  type(text: string): void {
    for (const character of text) {
      if (character !== "\n") this.input({ type: "char", text: character });
      else for (const type of ["key", "key_up"] as const) this.input({ type, key: KEYS.enter });
    }
  }

  screen(): Screen {
    const { terminal } = this.core;
    const { width, height, colours, palette } = terminal;
    const digits = (row: number, shift: number): string =>
      Array.from(colours.subarray(row * width, (row + 1) * width), (cell) => ((cell >> shift) & 15).toString(16)).join(
        "",
      );
    return {
      width,
      height,
      text: screenText(terminal),
      rows: Array.from({ length: height }, (_, row) => ({
        text: toUnicode(terminal.line(row)),
        foreground: digits(row, 0),
        background: digits(row, 4),
      })),
      palette: Array.from({ length: 16 }, (_, digit) => palette.rgb(digit)),
      cursor: { x: terminal.cursorX, y: terminal.cursorY, blinks: terminal.cursorBlink },
    };
  }

  /** Replaces whatever was on that side. */
  attach(side: string, peripheral: PeripheralOptions): void {
    checkNames("side", [side], SIDES);
    this.core.peripherals.attach(side, customPeripheral(peripheral));
  }

  detach(side: string): void {
    this.core.peripherals.detach(side);
  }

  mount(path: string, options: MountOptions): void {
    const { fileSystem } = this.core;
    const location = fileSystem.clean(encodeUtf8(path));
    if (/^(|rom)$/i.test(location))
      throw new TypeError(`Cannot mount at "${path}". Choose a new name, such as "data".`);
    fileSystem.mount(location, this.makeMount(options), location);
  }

  readFile(path: string): Uint8Array {
    return bytesOf(this.core.fileSystem.readFile(encodeUtf8(path)));
  }

  /** A string is written as UTF-8. */
  writeFile(path: string, contents: string | Uint8Array): void {
    this.core.fileSystem.writeFile(encodeUtf8(path), toBytes(contents));
  }

  private makeMount(options: MountOptions): Mount {
    const { diskSpace: capacity, minimumFileSize } = this.settings;
    const space = { capacity, minimumFileSize, now: () => (scheduler as Scheduler).clock.date() };
    checkNames("mount option", Object.keys(options), "folder" in options ? ["folder", "writable"] : ["files"]);
    if ("folder" in options) return new FolderMount(options.folder, options.writable ? space : undefined);
    const mount = new MemoryMount(space);
    const files = new FileSystem(mount, this.settings);
    for (const [path, contents] of Object.entries(options.files)) files.writeFile(encodeUtf8(path), toBytes(contents));
    return mount;
  }
}
