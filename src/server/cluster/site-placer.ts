import pLimit from "p-limit";
import { machineTime } from "../../node/machine-time.js";
import { unavailable } from "../hosting/messages.js";
import { accountOf, mayRun } from "../hosting/placement.js";
import type { Server } from "../server.js";
import { type ComputerRecord, siteOf } from "../store/directory.js";
import { isWorldId } from "../store/worlds.js";
import { HostedSite } from "./hosted-site.js";
import type { Lease } from "./lease.js";
import type { NatsStore } from "./nats-store.js";
import type { PacketHandover } from "./packet-handover.js";
import { ClaimLost } from "./site-state.js";
import type { NodeLoad, NodeRecord } from "./tables.js";

/** How many sites a node moves at once. More would only make each of them wait longer. */
export const SITES_AT_ONCE = 8;

/** Nodes choose at random among this many waiting sites, so that they seldom go for the same one. */
const CHOICES = 64;

/** A site is left this long for a node that suits it better, since that node may have died. */
const DEFERENCE_MS = 1000;
const OFFER_MS = 5000;

/**
 * Decides which sites this node runs. One that no node runs goes to the node that it was offered to, or else to one
 * that has time to spare and the fewest sites.
 * Nothing here needs to be exact or agreed, since the claim settles every race.
 */
export class SitePlacer {
  readonly hosted = new Map<string, HostedSite>();
  /** Those that should be running and are not, and since when. */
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
  ) {}

  start(): void {
    const { lease, hosted } = this;
    const { nodes, claims } = this.store;
    const { accounts, directory, pool, settings } = this.server;
    const considerAll = (): void => {
      for (const { id } of [...directory.worlds.records.values(), ...accounts.users.values()]) this.consider(id);
    };
    for (const { holder } of claims.values()) this.count(holder, 1);
    claims.on("change", (site, claim, previous) => {
      this.count(previous?.holder, -1);
      this.count(claim?.holder, 1);
      if (!claim) hosted.get(site)?.abandon();
      if (claim?.holder !== previous?.holder) this.consider(site);
    });
    nodes.on("change", (_, node) => node || considerAll());
    accounts.users.on("change", (_, user, previous) => {
      if (previous && previous.id !== user?.id) this.consider(previous.id);
      if (!user) return;
      pool.updateAccount(accountOf(user, settings));
      for (const record of directory.ownedBy(user.id)) void hosted.get(siteOf(record))?.reconcile([record.id]);
      this.consider(user.id);
    });
    directory.worlds.records.on("change", (_, world, previous) => {
      if (world) void hosted.get(world.id)?.reconcile([]);
      for (const record of [previous, world]) if (record) this.consider(record.id);
    });
    directory.computers.on("change", (id, record, previous) => {
      const site = siteOf((record ?? previous) as ComputerRecord);
      void hosted.get(site)?.reconcile([Number(id)]);
      this.consider(site);
    });
    pool.on("event", (id, event) => {
      if (event.type === "status")
        hosted.get(directory.siteOf(id))?.noteStatus(id, { on: event.on, label: event.label });
    });
    pool.answer("confirm", ({ id }) => this.confirmerOf(id)());
    lease.on("renewed", () => this.takeSome());
    lease.on("lost", () => this.abandonAll());
    considerAll();
  }

  /** The node that has a site's claim, as far as this one knows. */
  holderOf(site: string): NodeRecord | undefined {
    return this.store.nodes.get(this.store.claims.get(site)?.holder ?? "");
  }

  /** Gives `HostedSite.confirm` for a computer's site as it is hosted now, even if it has left by its call. */
  confirmerOf(id: number): () => Promise<void> {
    const hostedSite = this.hosted.get(this.server.directory.siteOf(id));
    return async () => {
      if (!hostedSite) throw unavailable();
      await hostedSite.confirm().catch((error) => Promise.reject(error instanceof ClaimLost ? unavailable() : error));
    };
  }

  isWaiting(site: string): boolean {
    return this.waiting.has(site);
  }

  /** Hands over every site, a few at a time. The lease must have stopped accepting. */
  async handOverAll(): Promise<void> {
    await pLimit(SITES_AT_ONCE).map([...this.hosted.values()], (hostedSite) => hostedSite.leave({ isMoving: true }));
  }

  abandonAll(): void {
    for (const hostedSite of this.hosted.values()) hostedSite.abandon();
  }

  private count(holder: string | undefined, step: number): void {
    if (holder === undefined) return;
    const load = (this.loads.get(holder) ?? 0) + step;
    if (load === 0) this.loads.delete(holder);
    else this.loads.set(holder, load);
  }

  private consider(site: string): void {
    const { server, lease, hosted, waiting } = this;
    const isAllowed = mayRun(server, site);
    if (!isAllowed) void hosted.get(site)?.leave();
    const { offeredTo = "" } = this.store.claims.get(site) ?? {};
    if (!isAllowed || this.holderOf(site) || !(isWorldId(site) || server.directory.inSite(site).length > 0))
      waiting.delete(site);
    else if (!waiting.has(site))
      waiting.set(site, machineTime() + (this.store.nodes.get(offeredTo)?.accepting ? OFFER_MS : 0));
    if (waiting.has(site) && offeredTo === lease.id && lease.accepting && lease.isHeld && !hosted.has(site))
      void this.host(site);
    this.takeSome();
  }

  /** Whether another node should have the first chance at a site. */
  private get defers(): boolean {
    const { lease, hosted, loads } = this;
    const saturation = (load: NodeLoad | undefined): number => Number(load?.isSaturated ?? false);
    return lease.peers.some(
      ({ id, load }) => (saturation(load) - saturation(lease.load) || (loads.get(id) ?? 0) - hosted.size) < 0,
    );
  }

  private takeSome(): void {
    const { lease, hosted } = this;
    while (this.waiting.size > 0 && this.arriving < SITES_AT_ONCE && lease.accepting && lease.isHeld) {
      const now = machineTime();
      const latest = now - (this.defers ? DEFERENCE_MS : 0);
      const choices: string[] = [];
      for (const [site, since] of this.waiting) {
        if (since > now) continue;
        if (since > latest || (!hosted.has(site) && choices.push(site) === CHOICES)) break;
      }
      if (choices.length === 0) {
        clearTimeout(this.reminder);
        this.reminder = setTimeout(() => this.takeSome(), DEFERENCE_MS / 4).unref();
        return;
      }
      void this.host(choices[Math.floor(Math.random() * choices.length)]);
    }
  }

  private async host(site: string): Promise<void> {
    const hostedSite = new HostedSite(this.server, this.store, this.packets, site, this.lease.id);
    this.hosted.set(site, hostedSite);
    this.arriving++;
    await hostedSite.started;
    this.arriving--;
    this.takeSome();
    await hostedSite.ended;
    this.hosted.delete(site);
    this.consider(site);
  }
}
