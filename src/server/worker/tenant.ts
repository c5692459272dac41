import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { httpAddon } from "../../../apis/http.js";
import { introspectionAddon } from "../../../apis/introspection.js";
import { stopwatch } from "../../base/clock.js";
import { Meter } from "../../base/meter.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { type Allowance, HttpError } from "../../computer/http/index.js";
import { Owner } from "../../computer/index.js";
import { asDelay } from "../../lua/index.js";
import { addonPlugin, type Quotas, Site, type Station } from "../../site/index.js";
import { type HostEvent, RELAYED_EVENTS } from "../hosting/host.js";
import type { Account } from "../hosting/messages.js";
import { mediumNetwork } from "../store/accounts.js";
import type { ComputerRecord } from "../store/directory.js";
import { TrafficMeter } from "../traffic-meter.js";
import { Checkpointer } from "./checkpointer.js";
import { Delays } from "./delays.js";
import { operatorPlugin } from "./plugins.js";
import { routerPlugin } from "./router.js";
import { UserMemory } from "./user-memory.js";
import type { Worker } from "./worker.js";

const MINUTE_MS = 60_000;

/** One user in a worker: their site, and the quotas that their computers share. */
export class Tenant implements Quotas {
  readonly owner = new Owner();
  readonly delays = new Delays(this.owner);
  readonly checkpointer = new Checkpointer(this);
  readonly site: Site;
  readonly settings: Settings;
  readonly media: TrafficMeter;
  readonly memoryPool: UserMemory;
  /** Whether their computers are being saved, to be run elsewhere. */
  isLeaving = false;
  private readonly modems: TrafficMeter;

  constructor(
    readonly worker: Worker,
    public account: Account,
  ) {
    const settings = { ...account.settings };
    const { scheduler, world: store, medium, setup, post } = worker;
    this.settings = settings;
    this.media = new TrafficMeter(settings);
    this.modems = new TrafficMeter(settings);
    const http = httpAllowanceOf(settings);
    const isGranted = (grant: "dev" | "router") => (): boolean => this.account.grants.includes(grant);
    const plugins = [
      addonPlugin(() => httpAddon(undefined, http)),
      addonPlugin(() => introspectionAddon(isGranted("dev"))),
      routerPlugin(isGranted("router")),
      ...worker.plugins.map((plugin) => operatorPlugin(plugin, () => this.account)),
    ];
    this.site = new Site({ scheduler, settings, store, medium, plugins, scope: account.id, engine: setup.engine });
    this.memoryPool = new UserMemory(settings, {
      heap: worker.heap,
      computers: () => this.site.stations.map(({ computer }) => computer),
      users: () => worker.tenants.size,
      // Those who cause such delays themselves have no claim to be spared them.
      isNeighbourDelayed: () =>
        [...worker.tenants.values()].some((other) => !other.memoryPool.isOverTurnover && other.delays.isDelayed),
    });
    this.site.on("fault", ({ computer, error }) => post({ type: "fault", id: computer, detail: inspect(error) }));
    for (const type of RELAYED_EVENTS) {
      this.site.on(type, (event) =>
        post({ type: "event", id: event.computer, event: { type, ...event } as HostEvent }),
      );
    }
    this.applyShare();
  }

  /** What they would take from another worker's heap: what they hold, and what is waiting to wake. */
  get wantedBytes(): number {
    const busy = this.site.stations.filter(({ computer }) => !computer.isIdle);
    return busy.reduce((bytes, { computer }) => bytes + computer.sleepingBytes, this.memoryPool.used);
  }

  update(account: Account): void {
    this.account = account;
    Object.assign(this.settings, account.settings);
    for (const { disk } of this.site.stations) if (disk.quota) disk.quota.capacity = this.settings.diskSpace;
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
    const spec = { id, kind, colour, label, peripherals: { back: { type: "ender_modem" as const } } };
    const modems = { network: this.networkOf(record), user: this.account.id, pace: this.pace };
    return this.site.add(spec, { earlier: spec, quotas: this, modems });
  }

  readonly freeDisk = (): number =>
    this.site.stations.reduce((free, { disk }) => free - (disk.quota?.used ?? 0), this.settings.userDisk);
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
