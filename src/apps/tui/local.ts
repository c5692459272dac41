import { messageOf } from "../../base/errors.js";
import { MemoryMount } from "../../computer/fs/index.js";
import { type Computer, type Input, sendInput } from "../../computer/index.js";
import { MAX_TERMINAL_SIDE, type Size, type Terminal, toUnicode } from "../../computer/terminal/index.js";
import type { Site, Station } from "../../site/index.js";
import { TurtleMap } from "../../world/map.js";
import type { Backend, ComputerHandle, MapHandle, MonitorHandle, NewKind, Usage } from "./backend.js";

/** The computers of a site in this process. */
export class LocalBackend implements Backend {
  private readonly handles = new WeakMap<Station, LocalComputer>();

  constructor(
    private readonly site: Site,
    readonly title: string,
    /** Hears of faults in Moonrack's own code, which a computer sees only as an internal error. */
    private readonly report: (message: string) => void,
    /** Prepares a new computer before it is switched on. */
    private readonly admit?: (station: Station) => Promise<void>,
  ) {}

  computers(): ComputerHandle[] {
    return this.site.stations.map((station) => this.handles.get(station) ?? this.adopt(station));
  }

  async add(kind: NewKind): Promise<number> {
    const station = this.site.add({ kind }, { keep: true });
    try {
      await this.admit?.(station);
    } catch (error) {
      this.site.remove(station);
      throw error;
    }
    station.computer.turnOn();
    return station.computer.networkId;
  }

  private adopt(station: Station): LocalComputer {
    const { computer } = station;
    const handle = new LocalComputer(this.site, station);
    this.handles.set(station, handle);
    computer.on("fault", (error) => this.report(`Internal error on computer ${computer.id}: ${messageOf(error)}`));
    return handle;
  }
}

class LocalComputer implements ComputerHandle {
  readonly kind: string;
  readonly terminal: Terminal;
  readonly usualSize: Size;
  readonly pasteLength: number;
  readonly map: MapHandle | undefined;
  private readonly computer: Computer;
  private readonly turtleMap: TurtleMap | undefined;

  constructor(
    private readonly site: Site,
    private readonly station: Station,
  ) {
    const { computer, turtle } = station;
    this.computer = computer;
    this.kind = computer.kind;
    this.terminal = computer.terminal;
    this.usualSize = { width: this.terminal.width, height: this.terminal.height };
    this.pasteLength = computer.settings.pasteLength;
    this.turtleMap = turtle && new TurtleMap(turtle, this.usualSize);
    this.map = this.turtleMap;
  }

  get id(): number {
    return this.computer.networkId;
  }

  get label(): string | undefined {
    return this.computer.label && toUnicode(this.computer.label);
  }

  get isOn(): boolean {
    return this.computer.isOn;
  }

  get usage(): Usage {
    return { ...this.computer.stats, memoryLimitBytes: this.computer.settings.memory * 2 ** 20 };
  }

  get temporaryFiles(): number | undefined {
    const disk = this.computer.fileSystem.mounts.find(({ location }) => location === "")?.mount;
    return disk instanceof MemoryMount ? disk.list("").length : undefined;
  }

  get monitors(): MonitorHandle[] {
    const { station } = this;
    return station.monitors.map(({ name, monitor }) => ({
      name,
      terminal: monitor.terminal,
      touch: ({ x, y }) => monitor.touch(x, y),
      // One that is reached along a cable belongs to the project, not to this computer.
      remove: station.attached.has(name) ? () => void station.detach(name) : undefined,
    }));
  }

  send(input: Input): void {
    sendInput(this.computer, input);
  }

  turnOn(): void {
    this.computer.turnOn();
  }

  shutdown(): void {
    this.computer.shutdown();
  }

  reboot(): void {
    this.computer.reboot();
  }

  resize({ width, height }: Size): void {
    this.computer.resize(Math.min(width, MAX_TERMINAL_SIDE), Math.min(height, MAX_TERMINAL_SIDE));
  }

  addMonitor(): string {
    const name = this.station.freeName("monitor");
    this.station.attach(name, { type: "monitor" });
    return name;
  }

  remove(): void {
    this.turtleMap?.close();
    this.site.remove(this.station);
  }
}
