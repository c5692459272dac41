import { setTimeout as sleep } from "node:timers/promises";
import { stopwatch } from "../../base/clock.js";
import { Meter } from "../../base/meter.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { type Allowance, HttpError } from "../../computer/http/index.js";
import { Owner } from "../../computer/index.js";
import { asDelay } from "../../lua/index.js";
import type { Quotas } from "../../site/index.js";
import type { GameUser } from "../game/definition.js";
import { partOfWeight } from "../hosting/fairness.js";
import type { Account, UserUse } from "../hosting/messages.js";
import { userNameOf } from "../store/user-id.js";
import { TrafficMeter } from "../traffic-meter.js";
import { Delays } from "./delays.js";
import type { Hosted } from "./hosted.js";
import { UserMemory } from "./user-memory.js";
import type { Worker } from "./worker.js";

const SECOND_MS = 1000;
const MINUTE_MS = 60_000;

/** A meter with a twin in each other worker that has the user. What one counts, they all do. */
class SharedMeter extends Meter {
  untoldMs = 0;

  override spend(milliseconds: number, now?: number): void {
    this.untoldMs += milliseconds;
    super.spend(milliseconds, now);
  }

  spendForTwin(milliseconds: number): void {
    super.spend(milliseconds);
  }
}

/** One user in a worker: the quotas that their computers share, in whichever sites those are. */
export class Tenant implements Quotas {
  readonly owner = new Owner();
  readonly delays = new Delays(this.owner);
  readonly computers = new Set<Hosted>();
  readonly settings: Settings;
  readonly media: TrafficMeter;
  readonly memoryPool: UserMemory;
  readonly http: Allowance;
  readonly gameCalls: Meter;
  /** As the game knows them. */
  declare user: GameUser;
  /** The part of a core that they had, as last measured. */
  cpu = 0;
  private readonly modems: TrafficMeter;
  /** In the same order in every worker. */
  private readonly meters: SharedMeter[] = [];

  constructor(
    readonly worker: Worker,
    public account: Account,
  ) {
    const settings = { ...account.settings };
    this.settings = settings;
    this.media = new TrafficMeter(settings, this.addMeter);
    this.modems = new TrafficMeter(settings, this.addMeter);
    this.gameCalls = this.addMeter(SECOND_MS);
    this.http = {
      admit: this.httpSpender("userHttpRequests", "Too many HTTP requests"),
      carry: this.httpSpender("userHttpBytes", "Too much HTTP traffic"),
    };
    this.memoryPool = new UserMemory(settings, {
      heap: worker.heap,
      computers: () => [...this.computers].map(({ computer }) => computer),
      bytesElsewhere: () => worker.otherWorkers.total(account.id, "memoryBytes"),
      users: () => worker.tenants.size,
      // Those who cause such delays themselves have no claim to be spared them.
      isNeighbourDelayed: () =>
        [...worker.tenants.values()].some((other) => !other.memoryPool.isOverTurnover && other.delays.isDelayed),
    });
    this.update(account);
  }

  update(account: Account): void {
    this.account = account;
    this.user = { id: account.id, name: userNameOf(account.id), groups: account.groups };
    Object.assign(this.settings, account.settings);
    for (const hosted of this.computers) hosted.followAccount();
    this.applyShare();
  }

  applyShare(): void {
    const elsewhere = this.worker.otherWorkers.usesOf(this.account.id).map(({ cpu }) => cpu);
    this.owner.weight = this.settings.userCpu * partOfWeight(this.cpu, elsewhere);
    this.owner.ceiling = this.worker.ceiling * this.owner.weight;
  }

  /** Counts a message. If that passes their quota, the sender should wait for the promise. */
  readonly pace = (bytes: number): Promise<void> | undefined => {
    this.modems.count(1, bytes);
    const { debtMs } = this.modems;
    return debtMs > 0 ? asDelay(sleep(debtMs)) : undefined;
  };

  readonly freeDisk = (): number =>
    this.settings.userDisk - this.diskBytes - this.worker.otherWorkers.total(this.account.id, "diskBytes");

  /** What they hold here, and have spent since the last call. */
  takeUse(): Omit<UserUse, "user" | "blocks"> {
    const spentMs = this.meters.map(({ untoldMs }) => untoldMs);
    for (const meter of this.meters) meter.untoldMs = 0;
    return { cpu: this.cpu, memoryBytes: this.memoryPool.chargedBytes, diskBytes: this.diskBytes, spentMs };
  }

  /** Counts what they have spent in another worker. */
  spend(spentMs: readonly number[]): void {
    for (const [index, milliseconds] of spentMs.entries()) this.meters[index].spendForTwin(milliseconds);
  }

  private get diskBytes(): number {
    return [...this.computers].reduce((bytes, { station }) => bytes + (station.disk.quota?.used ?? 0), 0);
  }

  private readonly addMeter = (savedMs: number): Meter => {
    const meter = new SharedMeter(savedMs, stopwatch);
    this.meters.push(meter);
    return meter;
  };

  private httpSpender(setting: "userHttpRequests" | "userHttpBytes", problem: string): (amount?: number) => void {
    const meter = this.addMeter(MINUTE_MS);
    return (amount = 1) => {
      if (meter.debtMs > 0) throw new HttpError(overLimit(problem, setting));
      meter.spend((amount * MINUTE_MS) / this.settings[setting]);
    };
  }
}
