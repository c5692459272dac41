import { inspect } from "node:util";
import { UsageError } from "../../base/errors.js";
import { type Computer, sendInput } from "../../computer/index.js";
import { fromUnicode, toUnicode } from "../../computer/terminal/index.js";
import type { DeviceSpec } from "../../protocol/index.js";
import type { PeripheralSpec, Station } from "../../site/index.js";
import type { Command, HostEvent } from "../hosting/host.js";
import type { Eviction } from "../hosting/messages.js";
import type { ComputerRecord } from "../store/directory.js";
import { Broadcast } from "./broadcast.js";
import type { Equipment } from "./extensions.js";
import { FileClerk } from "./file-clerk.js";
import type { Tenant } from "./tenant.js";

type Status = Pick<ComputerRecord, "on" | "label">;

const READING: readonly Command["type"][] = ["listFiles", "statFile", "readFile"];

const USUAL_MONITOR = { width: 4, height: 3 };

function specOf(device: DeviceSpec): PeripheralSpec {
  if (device.type === "speaker") return { type: "speaker" };
  const { width = USUAL_MONITOR.width, height = USUAL_MONITOR.height } = device;
  return { type: "monitor", blocks: { width, height } };
}

/** One computer in a worker. Everything that the server asks of it comes through `obey`. */
export class Hosted {
  readonly station: Station;
  readonly computer: Computer;
  /** Its network's name on the medium. */
  readonly network: string;
  private readonly equipment = new Map<string, Equipment>();
  private devices: ComputerRecord["devices"] = [];
  private broadcast: Broadcast | undefined;
  private clerk: FileClerk | undefined;
  private reported: Status;

  constructor(
    readonly tenant: Tenant,
    record: ComputerRecord,
  ) {
    const { extensions, reporter, world } = tenant.worker;
    this.station = tenant.add(record);
    this.computer = this.station.computer;
    this.network = tenant.networkOf(record);
    this.reported = { on: record.on, label: record.label };
    this.computer.on("fault", (error) => this.fault(error));
    // A script can change these in a tight loop, so they are reported a few times a second.
    for (const event of ["start", "stop", "label"] as const) this.computer.on(event, () => reporter.changed.add(this));
    this.update(record);
    for (const extension of extensions) {
      try {
        this.equipment.set(extension.name, extension.equip(this) ?? {});
      } catch (error) {
        this.fault(error);
      }
    }
    this.emit({ type: "placed" });
    world.snapshots.resumeAsleep(this.computer);
    if (record.on) this.computer.turnOn();
  }

  get status(): Status {
    return { on: this.computer.isOn, label: toUnicode(this.computer.label ?? "") };
  }

  get isIdle(): boolean {
    return this.computer.isIdle && !this.clerk?.hasWork;
  }

  get isWatched(): boolean {
    return this.broadcast !== undefined;
  }

  /** Attaches and detaches devices to match a record. */
  update({ devices }: ComputerRecord): void {
    const absentFrom = (list: typeof devices) => (device: DeviceSpec) =>
      !list.some((other) => JSON.stringify(other) === JSON.stringify(device));
    for (const { name } of this.devices.filter(absentFrom(devices))) this.station.detach(name);
    for (const device of devices.filter(absentFrom(this.devices))) {
      try {
        this.station.attach(device.name, specOf(device));
      } catch (error) {
        // The limits have been lowered since it was attached, and the computer must still run.
        if (!(error instanceof UsageError)) throw error;
      }
    }
    this.devices = devices;
  }

  obey(command: Command): unknown {
    const { computer } = this;
    switch (command.type) {
      case "input":
        this.broadcast?.hurry();
        return sendInput(computer, command.input);
      case "touch":
        this.broadcast?.hurry();
        return this.station.monitors.find(({ name }) => name === command.monitor)?.monitor.touch(command.x, command.y);
      case "power":
        if (command.action === "on") computer.turnOn();
        else if (command.action === "off") computer.shutdown();
        else computer.reboot();
        return this.reportStatus();
      case "label":
        computer.setLabel(fromUnicode(command.label) || undefined);
        return this.reportStatus();
      case "watch":
      case "unwatch":
        this.broadcast?.close();
        this.broadcast = command.type === "watch" ? new Broadcast(this) : undefined;
        return undefined;
      case "extension":
        return this.equipment.get(command.name)?.receive?.(command.data);
      default:
        // A snapshot does not outlive a change to its disk.
        if (!READING.includes(command.type)) computer.wake();
        this.clerk ??= new FileClerk(computer, this.tenant.owner);
        return this.clerk.perform(command);
    }
  }

  emit(event: HostEvent): void {
    this.tenant.worker.post({ type: "event", id: this.computer.id, event });
  }

  /** Logs an error of the host's own, for the operator. */
  fault(error: unknown): void {
    this.tenant.worker.post({ type: "fault", id: this.computer.id, detail: inspect(error) });
  }

  reportStatus(): void {
    const { status, reported } = this;
    if (status.on !== reported.on || status.label !== reported.label) this.emit({ type: "status", ...status });
    this.reported = status;
  }

  /** Saves the computer, so that it resumes where it is placed next. Nothing but `close` may follow. */
  save(): void {
    try {
      this.clerk?.catchUp();
      if (this.computer.isOn) this.tenant.worker.world.snapshots.save(this.computer);
    } catch (error) {
      this.fault(error);
    }
  }

  /** Stops the computer without reporting it as off, so that it comes back on wherever it is placed next. */
  close(eviction: Eviction): void {
    const { tenant, computer } = this;
    if (eviction === "released") this.reportStatus();
    this.broadcast?.close();
    this.clerk?.close();
    if (eviction === "released") computer.hibernate();
    tenant.remove(this.station);
    tenant.worker.reporter.changed.delete(this);
    if (eviction === "destroyed" && this.station.turtle) tenant.site.turtles.put(String(computer.id), undefined);
    for (const equipment of this.equipment.values()) {
      try {
        equipment.close?.();
      } catch (error) {
        this.fault(error);
      }
    }
  }
}
