import { EventEmitter } from "eventemitter3";
import { Cable } from "../../apis/devices/cable.js";
import type { DeviceSite } from "../../apis/devices/define.js";
import { Ticker } from "../../apis/devices/lua/ticker.js";
import type { ModemOptions } from "../../apis/devices/modem.js";
import { standardApis } from "../../apis/index.js";
import { UsageError } from "../base/errors.js";
import type { PacedClock } from "../base/paced-clock.js";
import { DEFAULT_SETTINGS, overLimit, type Settings } from "../base/settings/index.js";
import { Device, PERIPHERAL_NAME } from "../computer/device.js";
import { type HostFolders, NO_FOLDERS } from "../computer/fs/index.js";
import {
  type Clock,
  Computer,
  type ComputerOptions,
  type Owner,
  type Peripheral,
  Scheduler,
} from "../computer/index.js";
import { fromUnicode } from "../computer/terminal/index.js";
import type { MemoryPool } from "../lua/index.js";
import { BlockWorld } from "../world/block-world.js";
import { type CommandHandler, WorldCommands } from "../world/commands.js";
import { Medium } from "../world/medium.js";
import type { Occupant } from "../world/occupant.js";
import type { Position } from "../world/position.js";
import { type Shelf, Shelves } from "../world/shelves.js";
import type { Terrain } from "../world/terrain.js";
import type { TurtleState } from "../world/turtle.js";
import { BlockComputers } from "./blocks/computers.js";
import { BlockDevices } from "./blocks/devices.js";
import { attachmentsOfTurtle, makeHousing, makeTurtle } from "./bodies.js";
import { carryOut } from "./commands.js";
import { makeFileSystem } from "./disks.js";
import { Floppies } from "./floppies.js";
import { resumeAsleep, storeComputer } from "./hibernation.js";
import { MemoryStore } from "./memory-store.js";
import { type CommandType, Refusal, type ResultOf, type SiteCommand, type SiteEvents } from "./messages.js";
import type { Journal } from "./player/journal.js";
import { Pace } from "./player/pace.js";
import type { SitePlugin } from "./plugins.js";
import type { ComputerSpec, Project } from "./spec.js";
import { Station } from "./station.js";
import type { SiteStore } from "./store.js";

export interface SiteOptions
  extends Pick<ComputerOptions, "engine" | "romSettings" | "vanilla" | "observer" | "dumpKey"> {
  /** It has the clock. Several sites may share one. */
  readonly scheduler?: Scheduler;
  /** Lets the player pause it or speed it up. It is the scheduler's pace, or a clock that this site has to itself. */
  readonly pace?: PacedClock;
  readonly settings?: Settings;
  /** By default, one in memory. */
  readonly store?: SiteStore;
  readonly plugins?: readonly SitePlugin[];
  /** By default no description and no script can name a folder. */
  readonly folders?: HostFolders;
  /** Writes to a mounted folder stay in memory, unless the mount says otherwise. */
  readonly keepsFolders?: boolean;
  /** Fixes the random numbers, and the terrain of a new block world. */
  readonly seed?: number;
  readonly terrain?: Terrain["kind"];
  /** Who is charged for the work of its block world, which then takes turns with the computers. */
  readonly owner?: Owner;
  readonly medium?: Medium;
  readonly commands?: CommandHandler;
  /** For one of several sites in a store: it keeps its records apart, and leaves the list of computers to its host. */
  readonly scope?: string;
}

/** What the computers of one of a server's users share. */
export interface Quotas {
  /** Their computers hold this very object, so a changed limit applies without a reboot wherever it can. */
  readonly settings: Settings;
  readonly owner: Owner;
  readonly memoryPool: MemoryPool;
  /** For what their computers send to viewers. */
  readonly media: { readonly debtMs: number; count(messages: number, bytes: number): void };
  freeDisk(): number;
}

export interface AddOptions {
  /** Stores the description, so that `addKept` brings the computer back. */
  readonly keep?: boolean;
  /**
   * The description under which its turtle, chests and tanks were stored. Only what has changed since then applies
   * to them. Without one, the description wins over a turtle's stored state wherever it speaks.
   */
  readonly earlier?: ComputerSpec;
  readonly quotas?: Quotas;
  /** Overrides how its wireless and ender modems are made. */
  readonly modems?: Partial<ModemOptions>;
}

/** A place where computers live. It owns them, their block world, and their networks and wires. */
export class Site
  extends EventEmitter<{ [Type in keyof SiteEvents]: [event: SiteEvents[Type]] }>
  implements DeviceSite
{
  readonly scheduler: Scheduler;
  readonly clock: Clock;
  readonly pace: Pace | undefined;
  readonly settings: Settings;
  readonly store: SiteStore;
  readonly folders: HostFolders;
  readonly shelves: Shelves;
  readonly world: BlockWorld;
  readonly blockComputers: BlockComputers;
  readonly blockDevices: BlockDevices;
  isClosed = false;
  readonly medium: Medium;
  readonly commands: CommandHandler;
  readonly floppies: Floppies;
  readonly cables = new Map<string, Cable>();
  readonly turtles: Shelf<TurtleState>;
  readonly ticker: Ticker = new Ticker(this);
  /** Present once a view has asked for changes. */
  journal: Journal | undefined;
  /** How many computers scripts have added. */
  emulated = 0;
  /** What a project has joined its computers with. */
  wiring: Pick<Project, "cables" | "wires"> = {};
  private readonly kept: Shelf<ComputerSpec>;
  private readonly byId = new Map<number, Station>();
  private readonly byBody = new WeakMap<Occupant, Station>();

  constructor(readonly options: SiteOptions = {}) {
    super();
    const { scheduler = new Scheduler(), settings = DEFAULT_SETTINGS, terrain: kind = "natural", seed = 0 } = options;
    this.scheduler = scheduler;
    this.clock = (!scheduler.witness && options.pace) || scheduler.clock;
    this.pace = options.pace && new Pace(options.pace);
    this.settings = settings;
    this.store = options.store ?? new MemoryStore(() => this.clock.date());
    this.folders = options.folders ?? NO_FOLDERS;
    this.shelves = new Shelves(this.store, options.scope);
    this.world = new BlockWorld(this.shelves, {
      scheduler,
      clock: this.clock,
      settings,
      owner: options.owner,
      terrain: { kind, seed },
    });
    this.medium = options.medium ?? new Medium();
    this.commands = options.commands ?? new WorldCommands(this.world, settings);
    const floppyIds = options.scope === undefined ? this.shelves.open<number>("floppy") : undefined;
    this.floppies = new Floppies(settings, this.store.disks, this.folders, floppyIds);
    this.turtles = this.shelves.open("turtle");
    this.kept = this.shelves.open("computer");
    this.blockDevices = new BlockDevices(this);
    this.blockComputers = new BlockComputers(this);
    this.world.computers = this.blockComputers;
  }

  /** How many computers it has. */
  get size(): number {
    return this.byId.size;
  }

  /** In the order in which they were added. */
  get stations(): Station[] {
    return [...this.byId.values()];
  }

  find(id: number): Station | undefined {
    return this.byId.get(id);
  }

  /** Like `find`, but refuses an id that no computer has. */
  station(id: number): Station {
    const station = this.byId.get(id);
    if (!station) throw new Refusal("not_found", `There is no computer ${id}.`);
    return station;
  }

  stationAt(position: Position): Station | undefined {
    const occupant = this.world.occupantAt(position);
    return occupant && this.byBody.get(occupant);
  }

  stationOf(body: Occupant): Station | undefined {
    return this.byBody.get(body);
  }

  /** Gives the command's result, or for slow work a promise of it. Throws or rejects if it is refused. */
  send<Type extends CommandType>(command: SiteCommand<Type>): ResultOf<Type> {
    return carryOut(this, command);
  }

  /** Adds a computer, and does not switch it on. */
  add(spec: ComputerSpec, options: AddOptions = {}): Station {
    const station = this.place(spec, options);
    try {
      this.equip(station, spec, options.earlier);
    } catch (error) {
      this.remove(station);
      throw error;
    }
    const { id } = station.computer;
    if (options.keep) this.kept.put(String(id), { ...spec, id, files: undefined });
    return station;
  }

  /** Adds a computer without its peripherals, which may be computers that have yet to be added. */
  place(given: ComputerSpec, options: AddOptions = {}): Station {
    const { plugins = [], scope, seed } = this.options;
    const { id = this.store.computers.nextId() } = given;
    if (this.byId.has(id)) throw new UsageError(`There is already a computer ${id}.`);
    const { quotas, earlier } = options;
    const located = this.blockComputers.locate(id, given, earlier);
    const spec = plugins.reduce<ComputerSpec>((sofar, plugin) => plugin.describe?.(id, sofar) ?? sofar, located);
    const body = spec.kind === "turtle" ? makeTurtle(this, id, spec, earlier) : makeHousing(this, id, spec);
    const computer = new Computer({
      ...this.options,
      ...{ id, scheduler: this.scheduler, clock: this.clock, addons: [standardApis] },
      ...{ kind: spec.kind, colour: spec.colour, size: spec.size },
      ...{ settings: quotas?.settings ?? this.settings, owner: quotas?.owner, memoryPool: quotas?.memoryPool },
      fileSystem: makeFileSystem(this, id, spec, quotas),
      label: spec.label === undefined ? this.store.computers.get(id)?.label : fromUnicode(spec.label) || undefined,
      seed: seed === undefined ? undefined : seed + id,
    });
    if (scope === undefined) this.keepListed(computer);
    const station = new Station(this, computer, body, spec, options);
    this.byId.set(id, station);
    this.pace?.add(computer);
    if (body) this.byBody.set(body, station);
    this.blockComputers.admit(station);
    return station;
  }

  /** Gives a computer that has been placed its peripherals, and what the plugins have for it. */
  equip(station: Station, spec: ComputerSpec, earlier?: ComputerSpec): void {
    const attachments = station.turtle ? attachmentsOfTurtle(spec) : Object.entries(spec.peripherals ?? {});
    for (const [name, peripheral] of attachments) station.attach(name, peripheral, earlier?.peripherals?.[name]);
    for (const plugin of this.options.plugins ?? []) {
      const equipment = plugin.equip?.(station);
      if (equipment) station.equipment.push({ ...equipment, name: plugin.name });
    }
    station.announce();
  }

  /** Adds the computers that were added with `keep` in an earlier run. */
  addKept(): void {
    for (const [id, spec] of this.kept.contents) if (!this.byId.has(Number(id))) this.add(spec, { earlier: spec });
    this.blockComputers.restore();
  }

  /** Lets the plugins finish what a computer needs before it is first switched on. */
  async admit(station: Station): Promise<void> {
    for (const plugin of this.options.plugins ?? []) await plugin.admit?.(station);
  }

  /** Switches on the computers that the store has snapshots of. One that has to restart says so in a `notice`. */
  resume(): void {
    this.blockComputers.restore();
    // Resuming one can add the computers that its programs had made, and a map's iterator sees those too.
    for (const { computer } of this.byId.values()) {
      const message = resumeAsleep(this.store, computer) ?? computer.hibernator.wake();
      if (message !== undefined) this.emit("notice", { message });
    }
    for (const station of this.stations) if (station.computer.isOn) station.refresh();
  }

  /** Switches every computer on, where it left off if it can. */
  start(): void {
    this.resume();
    for (const id of [...this.byId.keys()]) {
      if (this.blockComputers.startsOn(id)) this.send({ type: "power", computer: id, action: "on" });
    }
  }

  /** Brings the store up to date with the block world, and with what devices hold. */
  flushRecords(): void {
    for (const { model } of this.devices(Device)) model.store?.();
    this.shelves.flush();
  }

  /** Stores these computers as they are now, together with the block world. Answers why any of them will restart. */
  save(stations: readonly Station[] = this.stations): string[] {
    const { store } = this;
    // A disk must not take a write to be stored that the transaction then rolls back.
    for (const { computer } of stations) computer.fileSystem.flush();
    this.flushRecords();
    return store.transaction(() => {
      return stations.flatMap(({ computer }) => {
        if (computer.isOn) return storeComputer(store, computer) ?? [];
        store.snapshots.discard(computer.id);
        return [];
      });
    });
  }

  /** The same, for good: the computers stop as they are, and only `close` may follow. */
  hibernate(stations: readonly Station[] = this.stations): string[] {
    // Stopping one computer is an event for its neighbours, so all are saved first.
    const refusals = this.save(stations);
    if (stations.length === this.size) this.world.ticks.close();
    for (const { computer } of stations) computer.hibernate();
    return refusals;
  }

  /** Switches a computer off and takes it out. Its disk stays. */
  remove(station: Station): void {
    const { id } = station.computer;
    station.close();
    this.byId.delete(id);
    this.pace?.delete(station.computer);
    if (this.kept.get(String(id))) this.kept.put(String(id), undefined);
    if (this.stationAt(station.position) === station) this.world.occupy(station.position, undefined);
    for (const other of this.byId.values()) {
      for (const [name, { peripheral }] of other.attached) if (peripheral === station.peripheral) other.detach(name);
    }
    for (const cable of this.cables.values()) {
      for (const [name, peripheral] of cable.peripherals) if (peripheral === station.peripheral) cable.remove(name);
    }
    this.store.disks.release?.(station.disk);
    this.emit("gone", { computer: id });
  }

  cable(name: string): Cable {
    if (!PERIPHERAL_NAME.test(name)) throw new UsageError("A cable needs a short name of letters and digits.");
    // Scripts can name any cable, so those with nothing on them must not pile up.
    for (const [other, cable] of this.cables) if (cable.peripherals.size === 0) this.cables.delete(other);
    const cable = this.cables.get(name) ?? new Cable(name);
    this.cables.set(name, cable);
    return cable;
  }

  computerPeripheral(id: number): Peripheral {
    return (this.find(id) ?? this.add({ id })).peripheral;
  }

  startForScript(id: number): void {
    if (!this.find(id) && this.emulated++ >= this.settings.emulatedComputers) {
      throw new UsageError(overLimit("Too many computers", "emulatedComputers"));
    }
    (this.find(id) ?? this.add({ id })).computer.turnOn();
  }

  /** The models of one class that are attached to any computer or cable, with titles such as `0:left`. */
  devices<Model>(kind: new (...args: never[]) => Model): { readonly model: Model; readonly title: string }[] {
    const owners = [
      ...this.stations.map(({ computer }) => [computer.id, computer.peripherals.entries()] as const),
      ...[...this.cables].map(([name, cable]) => [name, [...cable.peripherals]] as const),
    ];
    return owners.flatMap(([owner, peripherals]) =>
      peripherals.flatMap(([name, { model }]) => (model instanceof kind ? [{ model, title: `${owner}:${name}` }] : [])),
    );
  }

  /** Switches off what is still on, and writes what the store does not have yet. */
  close(): void {
    this.isClosed = true;
    this.world.ticks.close();
    this.blockDevices.close();
    for (const station of this.stations) station.close();
    for (const cable of this.cables.values()) for (const { device } of cable.peripherals.values()) device?.close();
    this.shelves.flush();
  }

  /** Keeps a computer's entry in the store's list up to date. */
  private keepListed(computer: Computer): void {
    const { computers, snapshots } = this.store;
    const { id, kind, colour } = computer;
    const listedKind = kind !== "computer" ? kind : colour ? "advanced" : "basic";
    const list = (): void => computers.put({ id, kind: listedKind, label: computer.label, on: computer.isOn });
    list();
    computer.on("label", list);
    // One that hibernates is still on, as far as its programs know.
    computer.on("stop", ({ reason }) => reason !== "hibernate" && list());
    computer.on("start", () => {
      // One that boots leaves its snapshot behind for good. One that resumes does so as it wakes.
      if (!computer.isAsleep) snapshots.discard(id);
      list();
    });
  }
}
