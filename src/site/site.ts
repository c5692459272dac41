import { UsageError } from "../base/errors.js";
import type { Settings } from "../base/settings/index.js";
import type { Clock, Computer, ComputerKind, Scheduler } from "../computer/index.js";
import type { Size } from "../computer/terminal/index.js";
import { decodeUtf8 } from "../lua/index.js";
import { allowedPath } from "../node/host-paths.js";
import type { WorldFile } from "../node/storage/index.js";
import { Cable } from "../peripherals/cable.js";
import { type CommandHandler, WorldCommands } from "../peripherals/commands.js";
import { closePeripheral, modelOf } from "../peripherals/device.js";
import { Floppies, type SavedFloppies } from "../peripherals/floppies.js";
import type { ModemOptions } from "../peripherals/modem.js";
import { DeviceOutput } from "../peripherals/output.js";
import type { Fluid } from "../peripherals/tanks.js";
import { BlockWorld, type Occupant } from "../world/block-world.js";
import type { Slots } from "../world/inventory.js";
import { Medium } from "../world/medium.js";
import { DIRECTIONS, type Position, step } from "../world/position.js";
import { Records, type SavedRecords, type Shelf } from "../world/records.js";
import type { Terrain } from "../world/terrain.js";
import type { TurtleState } from "../world/turtle.js";
import { attachmentsOfTurtle, makeHousing, makeTurtle } from "./bodies.js";
import { loadProject } from "./load.js";
import { reportOn } from "./report.js";
import { type ComputerSpec, PERIPHERAL_NAME, type Project } from "./spec.js";
import { Station } from "./station.js";

/** What a site asks of its host for each computer. */
export interface ComputerRequest {
  readonly id: number;
  readonly kind: ComputerKind;
  readonly colour: boolean;
  /** Unicode text. */
  readonly label?: string;
  /** The real path of a folder to use as its disk. */
  readonly folder?: string;
  readonly size?: Size;
}

/** What a world would have stored for a site that has none. */
export interface SavedSite {
  readonly records: SavedRecords;
  readonly floppies: SavedFloppies;
}

export interface SiteHost {
  readonly scheduler: Scheduler;
  readonly settings: Settings;
  /** Makes a computer with its disk, and does not switch it on. */
  createComputer(request: ComputerRequest): Computer;
  /** Stores blocks, turtles, chests and floppies. Without it they last as long as the site. */
  readonly world?: WorldFile;
  readonly saved?: SavedSite;
  /** The host folders that scripts may name. */
  readonly allowedFolders?: readonly string[];
  /** For a block world that is new. */
  readonly terrain?: Terrain["kind"];
  readonly seed?: number;
  readonly medium?: Medium;
  readonly commands?: CommandHandler;
  /** Keeps its records apart from those of other sites in the same world. */
  readonly scope?: string;
  /** False keeps scripts from attaching peripherals. */
  readonly periphemu?: boolean;
  /** Overrides how a computer's wireless and ender modems are made. */
  modemOptions?(station: Station): Partial<ModemOptions>;
}

export interface AddOptions {
  /** Stores the description, so that `restore` brings the computer back. */
  readonly keep?: boolean;
  /** Lets a turtle carry on from its stored state, even where its description says otherwise. */
  readonly resume?: boolean;
}

const LONGEST_PATH = 4096;

/** Computers that share a block world, cables and a modem medium. */
export class Site {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly world: BlockWorld;
  readonly medium: Medium;
  readonly commands: CommandHandler;
  readonly floppies: Floppies;
  readonly output: DeviceOutput;
  readonly cables = new Map<string, Cable>();
  readonly turtles: Shelf<TurtleState>;
  /** What attached chests and tanks hold. */
  readonly chests: Shelf<Slots>;
  readonly fluids: Shelf<readonly (Fluid | null)[]>;
  /** How many computers scripts have added. */
  emulated = 0;
  readonly records: Records;
  private readonly kept: Shelf<ComputerSpec>;
  private readonly byId = new Map<number, Station>();
  private readonly byBody = new WeakMap<Occupant, Station>();
  private highestId = -1;

  constructor(readonly host: SiteHost) {
    const { settings, terrain: kind = "natural", seed = 0 } = host;
    this.settings = settings;
    this.clock = host.scheduler.clock;
    this.records = new Records(host.world, host.scope, host.saved?.records);
    this.world = new BlockWorld(this.records, settings.worldBlocks, { kind, seed });
    this.medium = host.medium ?? new Medium();
    this.commands = host.commands ?? new WorldCommands(this.world, settings);
    this.floppies = new Floppies(settings, this.clock, host.world?.disks);
    this.floppies.restore(host.saved?.floppies ?? []);
    this.output = new DeviceOutput(settings.deviceOutput);
    this.turtles = this.records.shelf("turtle");
    this.chests = this.records.shelf("items");
    this.fluids = this.records.shelf("fluids");
    this.kept = this.records.shelf("computer");
    this.world.watch((position) => {
      this.stationAt(position)?.refresh();
      for (const direction of DIRECTIONS) this.stationAt(step(position, direction))?.refresh();
    });
  }

  /** In the order in which they were added. */
  get stations(): Station[] {
    return [...this.byId.values()];
  }

  find(id: number): Station | undefined {
    return this.byId.get(id);
  }

  stationAt(position: Position): Station | undefined {
    const occupant = this.world.occupantAt(position);
    return occupant && this.byBody.get(occupant);
  }

  /** Adds a computer, and does not switch it on. */
  add(spec: ComputerSpec, options: AddOptions = {}): Station {
    const station = this.place(spec, options.resume ?? false);
    try {
      this.equip(station, spec);
    } catch (error) {
      this.remove(station);
      throw error;
    }
    if (options.keep) this.kept.put(String(station.computer.id), { ...spec, id: station.computer.id });
    return station;
  }

  /** Adds a computer without its peripherals, which may be computers that have yet to be added. */
  place(spec: ComputerSpec, resume: boolean): Station {
    const { id = this.nextId(), kind = "computer", colour = true, label, folder, size } = spec;
    if (this.byId.has(id)) throw new UsageError(`There is already a computer ${id}.`);
    const body = kind === "turtle" ? makeTurtle(this, id, spec, resume) : makeHousing(this, spec);
    const computer = this.host.createComputer({ id, kind, colour, label, folder, size });
    const station = new Station(this, computer, body, spec.position);
    this.byId.set(id, station);
    this.highestId = Math.max(this.highestId, id);
    if (body) {
      this.byBody.set(body, station);
      this.world.occupy(body.position, body);
    }
    return station;
  }

  equip(station: Station, spec: ComputerSpec): void {
    const attachments = station.turtle ? attachmentsOfTurtle(spec) : Object.entries(spec.peripherals ?? {});
    for (const [name, peripheral] of attachments) station.attach(name, peripheral);
  }

  /** Adds everything that a project describes. */
  load(project: Project): void {
    loadProject(this, project);
  }

  /** Adds the computers that were added with `keep` in an earlier run. */
  restore(): void {
    for (const [id, spec] of this.kept.contents) if (!this.byId.has(Number(id))) this.add(spec, { resume: true });
  }

  /**
   * Switches every computer on: by `resume` if that has it saved, or else afresh. Answers with the messages of those
   * that had to restart.
   */
  start(resume: (computer: Computer) => string | undefined): string[] {
    const notices: string[] = [];
    // Resuming one can add the computers that its programs had made, and a map's iterator sees those too.
    for (const { computer } of this.byId.values()) {
      const notice = resume(computer);
      if (notice) notices.push(notice);
    }
    for (const station of this.stations) {
      if (station.computer.isOn) station.refresh();
      station.computer.turnOn();
    }
    return notices;
  }

  /** Switches a computer off and takes it out. Its disk stays. */
  remove(station: Station): void {
    const { id } = station.computer;
    station.close();
    this.byId.delete(id);
    this.kept.put(String(id), undefined);
    if (station.body) this.world.occupy(station.position, undefined);
    for (const other of this.byId.values()) {
      for (const [name, { peripheral }] of other.attached) if (peripheral === station.peripheral) other.detach(name);
    }
    for (const cable of this.cables.values()) {
      for (const [name, peripheral] of cable.peripherals) if (peripheral === station.peripheral) cable.remove(name);
    }
  }

  /** The cable with a name, which is made if need be. */
  cable(name: string): Cable {
    if (!PERIPHERAL_NAME.test(name)) throw new UsageError("A cable needs a short name of letters and digits.");
    // Scripts can name any cable, so those with nothing on them must not pile up.
    for (const [other, cable] of this.cables) if (cable.peripherals.size === 0) this.cables.delete(other);
    const cable = this.cables.get(name) ?? new Cable();
    this.cables.set(name, cable);
    return cable;
  }

  /** The models of one class that are attached to any computer or cable, with titles such as `0:left`. */
  devices<Model>(kind: new (...args: never[]) => Model): { readonly model: Model; readonly title: string }[] {
    const owners = [
      ...this.stations.map(({ computer }) => [computer.id, computer.peripherals.entries()] as const),
      ...[...this.cables].map(([name, cable]) => [name, [...cable.peripherals]] as const),
    ];
    return owners.flatMap(([owner, peripherals]) =>
      peripherals.flatMap(([name, peripheral]) => {
        const model = modelOf(peripheral);
        return model instanceof kind ? [{ model, title: `${owner}:${name}` }] : [];
      }),
    );
  }

  forgetContents(key: string): void {
    for (const shelf of [this.chests, this.fluids]) if (shelf.get(key)) shelf.put(key, undefined);
  }

  /** The real path of a host path that a script gave as bytes, if it may use it. */
  allowPath(path: string): string {
    const real = path.length <= LONGEST_PATH && allowedPath(decodeUtf8(path), this.host.allowedFolders ?? []);
    if (!real) throw new UsageError("That path is not in an allowed folder. Start Moonrack with --allow-folder DIR.");
    return real;
  }

  /** What the turtles have done, and the pages that were printed to no folder. */
  report(): string {
    return reportOn(this);
  }

  save(): SavedSite {
    return { records: this.records.save(), floppies: this.floppies.save() };
  }

  /** Writes what the world does not have yet. */
  flush(): void {
    this.records.flush();
  }

  close(): void {
    for (const station of this.stations) station.close();
    for (const cable of this.cables.values()) cable.peripherals.forEach(closePeripheral);
    this.flush();
  }

  /** An id that neither this site nor its world has used. */
  private nextId(): number {
    const stored = this.host.world?.computers.list().at(-1)?.id ?? -1;
    return Math.max(this.highestId, stored) + 1;
  }
}
