import { setTimeout as sleep } from "node:timers/promises";
import { httpAddon } from "../../../apis/http.js";
import { stopwatch } from "../../base/clock.js";
import { Meter } from "../../base/meter.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { FileSystem, type Mount } from "../../computer/fs/index.js";
import { type Allowance, HttpError } from "../../computer/http/index.js";
import { Computer, Owner } from "../../computer/index.js";
import { fromUnicode } from "../../computer/terminal/index.js";
import { asDelay, type MemoryPool } from "../../lua/index.js";
import { type ComputerRequest, Site, type Station } from "../../site/index.js";
import type { Account } from "../hosting/messages.js";
import { mediumNetwork } from "../store/accounts.js";
import type { ComputerRecord } from "../store/directory.js";
import { TrafficMeter } from "../traffic-meter.js";
import { Checkpointer } from "./checkpointer.js";
import { memoryPoolOf } from "./memory-pool.js";
import type { Worker } from "./worker.js";

const MINUTE_MS = 60_000;

/** One user in a worker: their block world, and the quotas that their computers share. */
export class Tenant {
  readonly owner = new Owner();
  readonly checkpointer = new Checkpointer(this);
  readonly site: Site;
  /** Their computers hold this very object, so a changed limit applies without a reboot wherever it can. */
  readonly settings: Settings;
  /** What their computers send to viewers. */
  readonly media: TrafficMeter;
  private readonly modems: TrafficMeter;
  private readonly memoryPool: MemoryPool;
  private readonly httpAllowance: Allowance;
  private readonly seats = new Map<number, { readonly network: string; readonly disk: Mount }>();

  constructor(
    readonly worker: Worker,
    public account: Account,
  ) {
    const settings = { ...account.settings };
    const { scheduler, world, medium } = worker;
    this.settings = settings;
    this.media = new TrafficMeter(settings);
    this.modems = new TrafficMeter(settings);
    this.memoryPool = memoryPoolOf(settings, this.seats);
    this.httpAllowance = httpAllowanceOf(settings);
    this.site = new Site({
      scheduler,
      settings,
      world,
      medium,
      scope: account.id,
      periphemu: false,
      createComputer: (request) => this.createComputer(request),
      modemOptions: ({ computer }) => ({
        network: this.seatOf(computer.id).network,
        user: account.id,
        pace: this.pace,
      }),
    });
    this.applyShare();
  }

  update(account: Account): void {
    this.account = account;
    Object.assign(this.settings, account.settings);
    for (const { disk } of this.seats.values()) if (disk.quota) disk.quota.capacity = this.settings.diskSpace;
    this.applyShare();
  }

  applyShare(): void {
    this.owner.weight = this.settings.userCpu;
    this.owner.ceiling = this.worker.ceiling * this.settings.userCpu;
  }

  networkOf(record: ComputerRecord): string {
    return mediumNetwork(this.account, record.network);
  }

  /** Counts a message. If that passes their quota, the sender should wait for the promise. */
  readonly pace = (bytes: number): Promise<void> | undefined => {
    this.modems.count(1, bytes);
    const { debtMs } = this.modems;
    return debtMs > 0 ? asDelay(sleep(debtMs)) : undefined;
  };

  /** Builds a computer with its disk and modem, and does not switch it on. */
  add(record: ComputerRecord): Station {
    const { id, kind, colour, label } = record;
    const { diskSpace: capacity, minimumFileSize } = this.settings;
    const disk = this.worker.world.disks.mount("computer", id, { capacity, minimumFileSize, userFree: this.diskFree });
    this.seats.set(id, { network: this.networkOf(record), disk });
    const peripherals = { back: { type: "ender_modem" as const } };
    return this.site.add({ id, kind, colour, label: label || undefined, peripherals }, { resume: true });
  }

  remove(station: Station): void {
    const { id } = station.computer;
    this.site.remove(station);
    this.worker.world.disks.release(this.seatOf(id).disk);
    this.seats.delete(id);
  }

  private readonly diskFree = (): number => {
    let free = this.settings.userDisk;
    for (const { disk } of this.seats.values()) free -= disk.quota?.used ?? 0;
    return free;
  };

  private seatOf(id: number): { readonly network: string; readonly disk: Mount } {
    const seat = this.seats.get(id);
    if (!seat) throw new Error(`Computer ${id} does not belong to ${this.account.id}`);
    return seat;
  }

  private createComputer({ id, kind, colour, label }: ComputerRequest): Computer {
    const { settings, owner, memoryPool, worker } = this;
    return new Computer({
      id,
      kind,
      colour,
      settings,
      owner,
      memoryPool,
      label: label && fromUnicode(label),
      scheduler: worker.scheduler,
      engine: worker.setup.engine,
      fileSystem: new FileSystem(this.seatOf(id).disk, settings),
      addons: [httpAddon(undefined, this.httpAllowance)],
    });
  }
}

function httpAllowanceOf(settings: Settings): Allowance {
  const spender = (setting: "userHttpRequests" | "userHttpBytes", problem: string) => {
    const meter = new Meter(MINUTE_MS, stopwatch);
    return (amount = 1): void => {
      if (meter.debtMs > 0) throw new HttpError(overLimit(problem, setting));
      meter.spend((amount * MINUTE_MS) / settings[setting]);
    };
  };
  return {
    admit: spender("userHttpRequests", "Too many HTTP requests"),
    carry: spender("userHttpBytes", "Too much HTTP traffic"),
  };
}
