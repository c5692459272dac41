import { inspect } from "node:util";
import { deviceOf, type PeripheralSpec } from "../../../apis/devices/index.js";
import { Modem } from "../../../apis/devices/modem.js";
import type { Computer } from "../../computer/index.js";
import type { Sliced } from "../../lua/index.js";
import { prepareToStore, resumeAsleep } from "../../site/hibernation.js";
import type { Station } from "../../site/index.js";
import { isSame } from "../../site/spec.js";
import type { HostEvent } from "../hosting/host.js";
import type { Eviction } from "../hosting/messages.js";
import { mediumNetwork } from "../store/accounts.js";
import type { ComputerRecord, Status } from "../store/directory.js";
import { isMember } from "../store/worlds.js";
import type { RunningSite } from "./running-site.js";
import type { Tenant } from "./tenant.js";
import type { Worker } from "./worker.js";

/** Keeps one computer in step with the server's records of it and its owner. */
export class Hosted {
  readonly station: Station;
  readonly computer: Computer;
  private readonly worker: Worker;
  /** How its wireless modems are made. */
  private readonly modems;
  private reported: Status;
  private isStarted = false;
  /** Present while it is paused because its owner may not run it. */
  private resume: (() => void) | undefined;

  /** Builds the computer with its disk and modem, and does not switch it on. */
  constructor(
    readonly running: RunningSite,
    readonly tenant: Tenant,
    public record: ComputerRecord,
  ) {
    const { id, kind, colour, label, on, owner: user } = record;
    const peripherals = { back: { type: "ender_modem" as const } };
    const spec = { id, kind, colour, label, peripherals, ...running.shared?.starts.of(record) };
    this.worker = running.worker;
    this.modems = { network: mediumNetwork(tenant.account, record.network), user, site: running.id, pace: tenant.pace };
    this.station = running.site.add(spec, { earlier: spec, quotas: tenant, modems: this.modems });
    this.computer = this.station.computer;
    this.reported = { on, label };
    for (const event of ["start", "stop", "label"] as const) {
      // A script can change these in a tight loop, so they are reported a few times a second.
      this.computer.on(event, () => this.worker.reporter.changed.add(this));
    }
    this.record = { ...record, devices: [] };
    this.update(record);
    running.placed.follow(this);
    this.emit({ type: "placed" });
  }

  get isIdle(): boolean {
    const { computer, station, running } = this;
    return (
      computer.isIdle &&
      !station.fileRequests?.hasWork &&
      !running.isLeaving &&
      !running.checkpointer.isCopying(computer)
    );
  }

  get isWatched(): boolean {
    return this.station.sender !== undefined;
  }

  start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    resumeAsleep(this.worker.world, this.computer);
    if (this.record.on) this.computer.turnOn();
  }

  /** Attaches and detaches devices, and tunes its modems, to match a record. */
  update(record: ComputerRecord): void {
    const [before, { devices }] = [this.record.devices, record];
    const absentFrom = (list: typeof devices) => (device: unknown) => !list.some((other) => isSame(other, device));
    for (const { name } of before.filter(absentFrom(devices))) this.station.detach(name);
    for (const device of devices.filter(absentFrom(before))) {
      const options = deviceOf(device.type).remote?.read?.(device, this.tenant.settings);
      this.station.attach(device.name, { type: device.type, ...options } as PeripheralSpec);
    }
    this.record = record;
    this.followAccount();
  }

  followAccount(): void {
    const { computer, station, tenant, running } = this;
    const { account, settings } = tenant;
    if (station.disk.quota) station.disk.quota.capacity = settings.diskSpace;
    this.tune(mediumNetwork(account, this.record.network));
    // A shared world runs on for the others, and the computer keeps its place there.
    if (running.shared && (account.suspended || !isMember(account, running.shared.record))) {
      this.resume ??= computer.pause();
    } else {
      this.resume?.();
      this.resume = undefined;
    }
  }

  emit(event: HostEvent): void {
    this.worker.post({ type: "event", id: this.computer.id, event });
  }

  /** Logs an error of the host's own, for the operator. */
  fault(error: unknown): void {
    this.worker.post({ type: "fault", id: this.computer.id, detail: inspect(error) });
  }

  reportStatus({ always = false } = {}): void {
    const { on, label } = this.station.info;
    if (!this.isStarted || (!always && on === this.reported.on && label === this.reported.label)) return;
    this.reported = { on, label };
    this.emit({ type: "status", on, label });
  }

  /** See `prepareToStore`. */
  *prepareToStore(): Sliced<() => string | undefined> {
    const { computer, station, worker } = this;
    if (station.fileRequests) yield* station.fileRequests.catchUp();
    return computer.isOn ? yield* prepareToStore(worker.world, computer) : () => undefined;
  }

  /** Stops the computer without reporting it as off, so that it comes back on wherever it is placed next. */
  close(eviction: Eviction): void {
    const { running, computer } = this;
    if (eviction === "released") {
      this.reportStatus();
      computer.hibernate();
    } else running.shared?.starts.forget(computer.id);
    running.site.send({ type: eviction === "released" ? "remove" : "destroy", computer: computer.id });
  }

  private tune(network: string): void {
    if (network === this.modems.network) return;
    this.modems.network = network;
    for (const [, { model: modem }] of this.computer.peripherals.entries()) {
      if (modem instanceof Modem && modem.options.carrier === this.station && modem.site) modem.retune(network);
    }
  }
}
