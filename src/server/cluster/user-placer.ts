import pLimit from "p-limit";
import { machineTime } from "../../node/machine-time.js";
import { unavailable } from "../hosting/messages.js";
import { accountOf } from "../hosting/placement.js";
import type { Server } from "../server.js";
import type { Table } from "../store/store.js";
import { HostedUser } from "./hosted-user.js";
import type { Lease } from "./lease.js";
import type { NatsStore } from "./nats-store.js";
import type { PacketHandover } from "./packet-handover.js";
import { type Claim, claimsOf, type NodeRecord, nodesOf } from "./tables.js";
import { ClaimLost } from "./user-state.js";

/** How many users a node moves at once. More would only make each of them wait longer. */
export const USERS_AT_ONCE = 8;

/** Nodes choose at random among this many waiting users, so that they seldom go for the same one. */
const CHOICES = 64;

/** A user is left this long for a node that has fewer, since that node may have died. */
const DEFERENCE_MS = 1000;

/**
 * Decides which users this node runs. A user whom no node runs is taken by whichever has the fewest, and then stays.
 * Nothing here needs to be exact or agreed, since the claim settles every race.
 */
export class UserPlacer {
  readonly hosted = new Map<string, HostedUser>();
  private readonly nodes: Table<NodeRecord>;
  private readonly claims: Table<Claim>;
  /** Those who should be running and are not, and since when. */
  private readonly waiting = new Map<string, number>();
  /** How many claims each lease has. */
  private readonly loads = new Map<string, number>();
  private arriving = 0;
  private reminder: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
    private readonly lease: Lease,
    private readonly packets: PacketHandover,
  ) {
    this.nodes = nodesOf(store);
    this.claims = claimsOf(store);
  }

  start(): void {
    const { nodes, claims, lease, hosted } = this;
    const { accounts, directory, pool, settings } = this.server;
    const considerAll = (): void => {
      for (const { id } of accounts.users.values()) this.consider(id);
    };
    for (const { holder } of claims.values()) this.count(holder, 1);
    claims.on("change", (owner, claim, previous) => {
      this.count(previous?.holder, -1);
      this.count(claim?.holder, 1);
      if (!claim) hosted.get(owner)?.abandon();
      if (claim?.holder !== previous?.holder) this.consider(owner);
    });
    nodes.on("change", (_, node) => node || considerAll());
    accounts.users.on("change", (_, user, previous) => {
      if (previous && previous.id !== user?.id) this.consider(previous.id);
      if (!user) return;
      pool.updateAccount(accountOf(user, settings));
      void hosted.get(user.id)?.reconcile(directory.ownedBy(user.id).map(({ id }) => id));
      this.consider(user.id);
    });
    directory.computers.on("change", (id, record, previous) => {
      const owner = (record ?? previous)?.owner ?? "";
      void hosted.get(owner)?.reconcile([Number(id)]);
      this.consider(owner);
    });
    pool.onEvent((id, event) => {
      const owner = event.type === "status" && directory.computers.get(id)?.owner;
      if (owner) hosted.get(owner)?.noteStatus(id, { on: event.on, label: event.label });
    });
    pool.confirm = (id) => this.confirmerOf(id)();
    lease.on("renewed", () => this.takeSome());
    lease.on("lost", () => this.abandonAll());
    considerAll();
  }

  /** The node that has a user's claim, as far as this one knows. */
  holderOf(owner: string): NodeRecord | undefined {
    return this.nodes.get(this.claims.get(owner)?.holder ?? "");
  }

  /** Gives `HostedUser.confirm` for a computer's owner as they are hosted now, even if they have left by its call. */
  confirmerOf(id: number): () => Promise<void> {
    const hostedUser = this.hosted.get(this.server.directory.computers.get(id)?.owner ?? "");
    return async () => {
      if (!hostedUser) throw unavailable();
      await hostedUser.confirm().catch((error) => Promise.reject(error instanceof ClaimLost ? unavailable() : error));
    };
  }

  isWaiting(owner: string): boolean {
    return this.waiting.has(owner);
  }

  /** Hands over every user, a few at a time. The lease must have stopped accepting. */
  async handOverAll(): Promise<void> {
    await pLimit(USERS_AT_ONCE).map([...this.hosted.values()], (hostedUser) => hostedUser.leave({ isMoving: true }));
  }

  abandonAll(): void {
    for (const hostedUser of this.hosted.values()) hostedUser.abandon();
  }

  private count(holder: string | undefined, step: number): void {
    if (holder === undefined) return;
    const load = (this.loads.get(holder) ?? 0) + step;
    if (load === 0) this.loads.delete(holder);
    else this.loads.set(holder, load);
  }

  private consider(owner: string): void {
    const { accounts, directory } = this.server;
    const mayRun = accounts.withId(owner)?.suspended === false;
    if (!mayRun) void this.hosted.get(owner)?.leave();
    if (mayRun && !this.holderOf(owner) && directory.ownedBy(owner).length > 0)
      this.waiting.set(owner, this.waiting.get(owner) ?? machineTime());
    else this.waiting.delete(owner);
    this.takeSome();
  }

  private takeSome(): void {
    const { lease, hosted, loads } = this;
    while (this.waiting.size > 0 && this.arriving < USERS_AT_ONCE && lease.accepting && lease.isHeld) {
      const defers = lease.peers.some(({ id }) => (loads.get(id) ?? 0) < hosted.size);
      const latest = machineTime() - (defers ? DEFERENCE_MS : 0);
      const choices: string[] = [];
      for (const [owner, since] of this.waiting) {
        if (since > latest || (!hosted.has(owner) && choices.push(owner) === CHOICES)) break;
      }
      if (choices.length === 0) {
        clearTimeout(this.reminder);
        this.reminder = setTimeout(() => this.takeSome(), DEFERENCE_MS / 4).unref();
        return;
      }
      void this.host(choices[Math.floor(Math.random() * choices.length)]);
    }
  }

  private async host(owner: string): Promise<void> {
    const hostedUser = new HostedUser(this.server, this.store, this.packets, owner, this.lease.id);
    this.hosted.set(owner, hostedUser);
    this.arriving++;
    await hostedUser.started;
    this.arriving--;
    this.takeSome();
    await hostedUser.ended;
    this.hosted.delete(owner);
    this.consider(owner);
  }
}
