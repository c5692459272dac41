import { inspect } from "node:util";
import { deviceOf, type PeripheralSpec } from "../../../apis/devices/index.js";
import type { AddonState, Computer } from "../../computer/index.js";
import { type Sliced, SnapshotError } from "../../lua/index.js";
import { prepareToStore, resumeAsleep } from "../../site/hibernation.js";
import type { Station } from "../../site/index.js";
import { isSame } from "../../site/spec.js";
import type { HostEvent } from "../hosting/host.js";
import type { Eviction } from "../hosting/messages.js";
import type { ComputerRecord } from "../store/directory.js";
import type { Tenant } from "./tenant.js";

type Status = Pick<ComputerRecord, "on" | "label">;

/** Restarts a computer whose network changed while no worker had it, as when its owner left a group meanwhile. */
const sameNetwork = (network: string): AddonState<string> => ({
  name: "network",
  save: () => network,
  restore(saved) {
    if (saved !== network) throw new SnapshotError("its network has changed");
  },
});

/** Keeps one computer of a user's site in step with the server's record of it. */
export class Hosted {
  readonly station: Station;
  readonly computer: Computer;
  /** Its network's name on the medium. */
  readonly network: string;
  private devices: ComputerRecord["devices"] = [];
  private reported: Status;

  constructor(
    readonly tenant: Tenant,
    record: ComputerRecord,
  ) {
    const { reporter, world } = tenant.worker;
    this.station = tenant.add(record);
    this.computer = this.station.computer;
    this.network = tenant.networkOf(record);
    this.reported = { on: record.on, label: record.label };
    this.computer.addons.push({ start: () => ({}), state: sameNetwork(this.network) });
    // A script can change these in a tight loop, so they are reported a few times a second.
    for (const event of ["start", "stop", "label"] as const) this.computer.on(event, () => reporter.changed.add(this));
    this.update(record);
    this.emit({ type: "placed" });
    resumeAsleep(world, this.computer);
    if (record.on) this.computer.turnOn();
  }

  get status(): Status {
    const { on, label } = this.station.info;
    return { on, label };
  }

  get isIdle(): boolean {
    const { computer, station, tenant } = this;
    return (
      computer.isIdle && !station.fileRequests?.hasWork && !tenant.isLeaving && !tenant.checkpointer.isCopying(computer)
    );
  }

  get isWatched(): boolean {
    return this.station.sender !== undefined;
  }

  /** Attaches and detaches devices to match a record. */
  update({ devices }: ComputerRecord): void {
    const absentFrom = (list: typeof devices) => (device: unknown) => !list.some((other) => isSame(other, device));
    for (const { name } of this.devices.filter(absentFrom(devices))) this.station.detach(name);
    for (const device of devices.filter(absentFrom(this.devices))) {
      const options = deviceOf(device.type).remote?.read?.(device, this.tenant.settings);
      this.station.attach(device.name, { type: device.type, ...options } as PeripheralSpec);
    }
    this.devices = devices;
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

  /** See `prepareToStore`. */
  *prepareToStore(): Sliced<() => void> {
    const { computer, station, tenant } = this;
    if (station.fileRequests) yield* station.fileRequests.catchUp();
    return computer.isOn ? yield* prepareToStore(tenant.worker.world, computer) : () => {};
  }

  /** Stops the computer without reporting it as off, so that it comes back on wherever it is placed next. */
  close(eviction: Eviction): void {
    const { tenant, computer } = this;
    if (eviction === "released") {
      this.reportStatus();
      computer.hibernate();
    }
    tenant.site.send({ type: eviction === "released" ? "remove" : "destroy", computer: computer.id });
    tenant.worker.reporter.changed.delete(this);
    tenant.worker.idleSaver.spare(this);
  }
}
