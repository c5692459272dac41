/** A site, as a host application sees it: what it is given is checked, and text is Unicode. */
import { openFolders } from "#folders";
import { httpAddon } from "../../apis/http.js";
import { introspectionAddon } from "../../apis/introspection.js";
import { decodeUtf8 } from "../base/bytes.js";
import { VirtualClock } from "../base/clock.js";
import { UsageError } from "../base/errors.js";
import { checkSettings } from "../base/settings/check.js";
import { DEFAULT_SETTINGS, type Settings } from "../base/settings/index.js";
import { type Input, Scheduler } from "../computer/index.js";
import { KEYS, type KeyName, type Terminal } from "../computer/terminal/index.js";
import type { EngineName } from "../lua/index.js";
import {
  addonPlugin,
  type ComputerSpec,
  Site as Core,
  loadProject,
  MemoryStore,
  PROJECT_RECORD,
  type Project,
  type SitePlugin,
  storedProject,
} from "../site/index.js";
import type { SiteCommand, SiteEvents } from "../site/messages.js";
import { isValidName, qualify } from "../world/items.js";
import { isInWorld, type Position } from "../world/position.js";
import { Computer, type Screen, screenOf } from "./computer.js";
import { equipFrom, type Plugin } from "./custom.js";
import { checkNames } from "./options.js";

export interface SiteOptions {
  /** What `save` gave. Its computers carry on from where they were. It is trusted like a program of your own. */
  readonly saved?: Uint8Array;
  /** Computers, cables, wires and blocks, as in a `moonrack.json`. With `saved`, what has changed in it is applied. */
  readonly project?: Project;
  /** Custom APIs and peripherals for each computer. */
  readonly plugins?: readonly Plugin[];
  /** On the virtual clock the computers run only inside `advance`. With a seed, every run is then the same. */
  readonly clock?: "real" | "virtual";
  /** Fixes the random numbers and the terrain. */
  readonly seed?: number;
  /** Gives the computers the `http` API, under the rules in `settings`. By default they have none. */
  readonly http?: boolean;
  /** Gives them the introspection functions, as `--dev` does. */
  readonly dev?: boolean;
  /** Any of those that `moonrack settings` lists. */
  readonly settings?: Partial<Settings>;
  readonly engine?: EngineName;
  /** Gets whatever a host function throws, other than a `LuaError`. */
  readonly onHostError?: (error: unknown) => void;
}

const OPTIONS = ["saved", "project", "plugins", "clock", "seed", "http", "dev", "settings", "engine", "onHostError"];

type KeyInput = { readonly type: "key" | "key_up"; readonly key: KeyName; readonly repeat?: boolean };

/** What `send` takes. A key is its number, or its name in `keys`. */
export type Command =
  | ((Input | KeyInput) & { readonly computer: number })
  | SiteCommand<"power" | "label" | "touch" | "resize" | "attach" | "detach" | "remove" | "destroy">;

const INPUTS = ["key", "key_up", "char", "paste", "mouse_click", "mouse_up", "mouse_drag", "mouse_scroll", "terminate"];
const COMMANDS = ["power", "label", "touch", "resize", "attach", "detach", "remove", "destroy"];

/** What `on` can listen for. Messages are Unicode text. */
export interface Events
  extends Pick<SiteEvents, "computer" | "gone" | "sound" | "failed" | "stop" | "notice" | "advice"> {
  /** A screen has changed: a computer's `terminal`, a turtle's `map`, or `monitor:` and a monitor's name. */
  screen: Screen & { readonly computer: number; readonly screen: string; readonly lines: readonly string[] };
}

const EVENTS = ["computer", "gone", "sound", "failed", "stop", "notice", "advice", "screen"];

const CLOCK_RECORD = "clock";

/** Sites on the real clock take their turns here, so that together they leave the host its share of the thread. */
let sharedScheduler: Scheduler | undefined;

/** @internal One that can be saved keeps the key of `string.dump` in its store, and any other uses the process's. */
export async function openCore(options: SiteOptions, canBeSaved = false): Promise<Core> {
  const { saved, seed, engine, plugins = [], clock = "real", onHostError } = options;
  checkNames("clock", [clock], ["real", "virtual"]);
  const given = options.settings && checkSettings(options.settings);
  const settings = { ...DEFAULT_SETTINGS, ...given };
  sharedScheduler ??= new Scheduler();
  const virtualClock = clock === "virtual" ? new VirtualClock({ repeatable: seed !== undefined }) : undefined;
  const scheduler = virtualClock ? new Scheduler(virtualClock) : sharedScheduler;
  const now = (): number => scheduler.clock.date();
  const store = saved ? MemoryStore.fromBytes(saved, now) : new MemoryStore(now);
  virtualClock?.advance(Number(store.records.get(CLOCK_RECORD) ?? 0));
  const core = new Core({
    ...{ scheduler, settings, store, seed, engine, folders: openFolders(settings) },
    dumpKey: canBeSaved ? store.snapshots.dumpKey() : undefined,
    plugins: [
      ...(options.http ? [addonPlugin(() => httpAddon())] : []),
      ...(options.dev ? [addonPlugin(() => introspectionAddon())] : []),
      ...plugins.map((plugin) => ({ equip: (station) => equipFrom(station, plugin) }) satisfies SitePlugin),
    ],
  });
  return onHostError ? core.on("fault", ({ error }) => onHostError(error)) : core;
}

type Checks = typeof import("../site/check.js");

/** @internal */
export async function openSite(options: SiteOptions): Promise<Site> {
  checkNames("option", Object.keys(options), OPTIONS);
  const [core, checks] = await Promise.all([openCore(options, true), import("../site/check.js")]);
  const site = new Site(core, checks);
  const { project } = options;
  const isNew = project !== undefined && core.store.records.get(PROJECT_RECORD) === undefined;
  const described = project ? checks.checkProject(project, (_, path) => path) : storedProject(core);
  const isEdited = described !== undefined && loadProject(core, described);
  core.addKept();
  if (isEdited) for (const { id } of described.computers) core.store.snapshots.discard(id as number);
  core.resume();
  for (const { id } of isNew || isEdited ? (described?.computers ?? []) : [])
    core.find(id as number)?.computer.turnOn();
  return site;
}

/** Several computers, with their rednet and their block world. */
export class Site {
  readonly #core: Core;
  readonly #checks: Checks;
  #isWatching = false;
  /** On the virtual clock: lets the computers run. */
  #release: (() => void) | undefined;

  /** @internal */
  constructor(core: Core, checks: Checks) {
    this.#core = core;
    this.#checks = checks;
    if (core.clock instanceof VirtualClock) this.#release = core.scheduler.freeze();
    core.on("computer", ({ info }) => this.#watch(info.id));
  }

  /** In the order in which they were added. */
  get computers(): Computer[] {
    return this.#core.stations.map((station) => new Computer(station));
  }

  /** Adds a computer, and switches it on. */
  add(spec: ComputerSpec = {}): Computer {
    const station = this.#core.add(this.#checks.checkComputer(spec), { keep: true });
    station.computer.turnOn();
    return new Computer(station);
  }

  /** Carries out a command, or throws if it cannot. */
  send(command: Command): void {
    checkNames("command", [command.type], [...INPUTS, ...COMMANDS]);
    const { computer, ...fields } = command;
    if (command.type === "attach") this.#checks.checkPeripheral(command.device);
    if (COMMANDS.includes(command.type)) return void this.#core.send(command as SiteCommand);
    const name = "key" in fields && typeof fields.key === "string" ? fields.key : undefined;
    if (name !== undefined) checkNames("key", [name], Object.keys(KEYS));
    this.#core.send({ type: "input", computer, input: { ...fields, ...(name && { key: KEYS[name] }) } as Input });
  }

  /** Listens until the returned function is called. */
  on<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void): () => void {
    checkNames("event", [type], EVENTS);
    const core = this.#core;
    const relay = (event: SiteEvents[keyof Events]): void => listener(this.#present(type, event) as Events[Type]);
    core.on(type as keyof Events, relay);
    this.#isWatching ||= type === "screen" || type === "sound";
    for (const { computer } of core.stations) this.#watch(computer.id);
    return () => void core.off(type as keyof Events, relay);
  }

  /** The name of the block at a position, such as `minecraft:stone`. */
  blockAt(position: Position): string {
    return this.#core.world.blockAt(checkPosition(position));
  }

  /** Replaces a block. Answers false if a computer stands there, or the world is at its limit. */
  setBlock(position: Position, block: string): boolean {
    if (!isValidName(block)) throw new UsageError(`"${block}" is not a name such as stone or minecraft:oak_log.`);
    const { world } = this.#core;
    return !world.occupantAt(checkPosition(position)) && world.setBlock(position, qualify(block));
  }

  /** On the virtual clock: runs the computers for so many of its seconds, as fast as they can go. */
  async advance(seconds: number): Promise<void> {
    const release = this.#release;
    if (!release) throw new Error('advance needs clock: "virtual", and must finish before it is called again.');
    if (!(seconds >= 0 && seconds < Infinity)) throw new RangeError(`Cannot advance by ${seconds} seconds.`);
    this.#release = undefined;
    release();
    await new Promise<void>((resolve) => {
      this.#core.clock.after(seconds * 1000, () => {
        this.#release = this.#core.scheduler.freeze();
        resolve();
      });
    });
  }

  /** Every computer, with its programs and its files in memory, and the block world. The site runs on. */
  save(): Uint8Array {
    const { store, clock } = this.#core;
    this.#core.save();
    store.records.set(CLOCK_RECORD, clock.now());
    return (store as MemoryStore).toBytes();
  }

  /** Switches every computer off. */
  close(): void {
    this.#core.close();
  }

  #watch(computer: number): void {
    if (this.#isWatching && !this.#core.station(computer).sender) this.#core.send({ type: "watch", computer });
  }

  #present(type: keyof Events, event: SiteEvents[keyof Events]): unknown {
    if ("message" in event && type !== "notice" && type !== "advice")
      return { ...event, message: event.message && decodeUtf8(event.message) };
    if (!("rows" in event)) return event;
    const { computer, screen } = event;
    const shown = screenOf(this.#core.station(computer).sender?.terminalOf(screen) as Terminal);
    return { ...shown, computer, screen, lines: shown.rows.map(({ text }) => text) };
  }
}

function checkPosition(position: Position): Position {
  if (position.length === 3 && position.every(Number.isInteger) && isInWorld(position)) return position;
  throw new RangeError(`[${position.join(", ")}] is not a place in the world.`);
}
