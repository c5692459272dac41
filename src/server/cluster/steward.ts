import { machineTime } from "../../node/machine-time.js";
import { accountOf } from "../hosting/placement.js";
import type { Server } from "../server.js";
import type { Table } from "../store/store.js";
import { AT_ONCE, inParallel } from "./in-parallel.js";
import type { Lease } from "./lease.js";
import type { NatsStore } from "./nats-store.js";
import { Residence } from "./residence.js";
import { type NodeRecord, nodesOf, type Tenure, tenuresOf } from "./tables.js";

/** Nodes choose at random among this many waiting users, so that they seldom go for the same one. */
const CHOICES = 64;

/** A user is left this long for a node that has fewer, since that node may have died. */
const DEFERENCE_MS = 1000;

/**
 * Decides which users this node runs. A user whom no node runs is taken by whichever has the fewest, and then stays.
 * Nothing here needs to be exact or agreed, since the tenure settles every race.
 */
export class Steward {
  readonly residences = new Map<string, Residence>();
  private readonly nodes: Table<NodeRecord>;
  private readonly tenures: Table<Tenure>;
  /** Those who should be running and are not, and since when. */
  private readonly waiting = new Map<string, number>();
  /** How many tenures each lease has. */
  private readonly loads = new Map<string, number>();
  private arriving = 0;
  private reminder: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
    private readonly lease: Lease,
  ) {
    this.nodes = nodesOf(store);
    this.tenures = tenuresOf(store);
  }

  start(): void {
    const { nodes, tenures, lease, residences } = this;
    const { accounts, directory, pool, settings } = this.server;
    const considerAll = (): void => {
      for (const { id } of accounts.users.values()) this.consider(id);
    };
    for (const { holder } of tenures.values()) this.count(holder, 1);
    tenures.on("change", (name, tenure, previous) => {
      this.count(previous?.holder, -1);
      this.count(tenure?.holder, 1);
      if (!tenure) residences.get(name)?.abandon();
      if (tenure?.holder !== previous?.holder) this.consider(name);
    });
    nodes.on("change", (_, node) => node || considerAll());
    accounts.users.on("change", (_, user, previous) => {
      if (previous && previous.id !== user?.id) this.consider(previous.id);
      if (!user) return;
      pool.updateAccount(accountOf(user, settings));
      void residences.get(user.id)?.reconcile(directory.ownedBy(user.id).map(({ id }) => id));
      this.consider(user.id);
    });
    directory.computers.on("change", (id, record, previous) => {
      const owner = (record ?? previous)?.owner ?? "";
      void residences.get(owner)?.reconcile([Number(id)]);
      this.consider(owner);
    });
    pool.onEvent((id, event) => {
      const owner = event.type === "status" && directory.computers.get(id)?.owner;
      if (owner) residences.get(owner)?.noteStatus(id, { on: event.on, label: event.label });
    });
    lease.on("renewed", () => this.takeSome());
    lease.on("lost", () => this.abandonAll());
    considerAll();
  }

  /** The node that has a user's tenure, as far as this one knows. */
  holderOf(name: string): NodeRecord | undefined {
    return this.nodes.get(this.tenures.get(name)?.holder ?? "");
  }

  isWaiting(name: string): boolean {
    return this.waiting.has(name);
  }

  /** Hands over every user, a few at a time. The lease must have stopped accepting. */
  dismissAll(): Promise<void> {
    return inParallel(this.residences.values(), (residence) => residence.leave());
  }

  abandonAll(): void {
    for (const residence of this.residences.values()) residence.abandon();
  }

  private count(holder: string | undefined, step: number): void {
    if (holder === undefined) return;
    const load = (this.loads.get(holder) ?? 0) + step;
    if (load === 0) this.loads.delete(holder);
    else this.loads.set(holder, load);
  }

  private consider(name: string): void {
    const { accounts, directory } = this.server;
    const mayRun = accounts.withId(name)?.suspended === false;
    if (!mayRun) void this.residences.get(name)?.leave();
    if (mayRun && !this.holderOf(name) && directory.ownedBy(name).length > 0)
      this.waiting.set(name, this.waiting.get(name) ?? machineTime());
    else this.waiting.delete(name);
    this.takeSome();
  }

  private takeSome(): void {
    const { lease, residences, loads } = this;
    while (this.waiting.size > 0 && this.arriving < AT_ONCE && lease.accepting && lease.isHeld) {
      const defers = lease.peers.some(({ id }) => (loads.get(id) ?? 0) < residences.size);
      const latest = machineTime() - (defers ? DEFERENCE_MS : 0);
      const choices: string[] = [];
      for (const [name, since] of this.waiting) {
        if (since > latest || (!residences.has(name) && choices.push(name) === CHOICES)) break;
      }
      if (choices.length === 0) {
        clearTimeout(this.reminder);
        this.reminder = setTimeout(() => this.takeSome(), DEFERENCE_MS / 4).unref();
        return;
      }
      void this.host(choices[Math.floor(Math.random() * choices.length)]);
    }
  }

  private async host(name: string): Promise<void> {
    const residence = new Residence(this.server, this.store, name, this.lease.id);
    this.residences.set(name, residence);
    this.arriving++;
    await residence.started;
    this.arriving--;
    this.takeSome();
    await residence.ended;
    this.residences.delete(name);
    this.consider(name);
  }
}
