/**
 * One server of a cluster. These are the invariants, and where each is kept:
 *
 * 1. A user's computers share a block world, so they run together, and only on the node that has their tenure. A
 *    tenure is taken only when it is free, or the lease that had it has ended (`Ledger.claim`).
 * 2. A lease is ended only after its node has stopped running computers, however that node has failed (`Lease`). The
 *    workers keep to its deadline themselves, before each slice, so it holds even if the main process hangs.
 * 3. A checkpoint is of one moment: every disk, every snapshot and the block world (`Checkpointer`).
 * 4. A checkpoint takes effect in one write, which fails unless its writer has the tenure (`Ledger.commit`). What it
 *    refers to is never overwritten, and is removed only after a later checkpoint has taken effect (`Vault`).
 * 5. Once a cluster is founded, NATS has everything, and a node's world has only copies (`LocalCopy`).
 */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.js";
import { Refusal, type Results } from "../../protocol/index.js";
import type { Cluster, Server } from "../server.js";
import { FIRST_ADMIN } from "../store/accounts.js";
import { Courier } from "./courier.js";
import { Lease } from "./lease.js";
import { ModemBridge } from "./modem-bridge.js";
import type { NatsStore } from "./nats-store.js";
import { Steward } from "./steward.js";
import { Switchboard } from "./switchboard.js";
import { CHARTER, chartersOf } from "./tables.js";

/** Renewals in each lease. Two in a row can fail before any computer pauses. */
const RENEWALS = 5;

/** A drain or a shutdown gives up when it has got no further in this long. */
const PATIENCE_MS = 15_000;
const LOOK_MS = 50;

export class ClusterNode implements Cluster {
  readonly host: Switchboard;
  private readonly lease: Lease;
  private readonly steward: Steward;
  private readonly closing = new AbortController();
  private heartbeat: Promise<void> | undefined;

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
  ) {
    const { settings, medium, pool, log } = server;
    const courier = new Courier(store.broker, (err) => log.error({ err }, "internal error"));
    this.lease = new Lease(store, settings.leaseTime * 1000);
    this.steward = new Steward(server, store, this.lease);
    this.host = new Switchboard(server, courier, this.lease, this.steward);
    new ModemBridge(medium, courier, this.lease);
    this.lease.on("renewed", (until) => pool.permit(until));
    this.lease.on("regained", () => {
      log.info("lease is held");
      this.host.resynchronise();
    });
    this.lease.on("lost", () => log.warn("lease was lost; other nodes restore these computers (limit: leaseTime)"));
    store.broker.on("disconnected", () => log.warn("NATS is away"));
    store.broker.on("connected", () => {
      log.info("NATS is back");
      this.host.resynchronise();
    });
  }

  get isCutOff(): boolean {
    return !this.lease.isHeld;
  }

  async start(): Promise<string | undefined> {
    await this.lease.renew();
    this.steward.start();
    this.heartbeat = this.keepLease();
    const isFounder = chartersOf(this.store).get(CHARTER)?.founder === this.store.machine;
    return isFounder ? this.server.accounts.issueLink(FIRST_ADMIN) : undefined;
  }

  async drain(): Promise<Results["drain"]> {
    const { lease, steward } = this;
    if (!lease.isHeld) throw new Refusal("unavailable", "This node cannot reach NATS, so nothing was moved.");
    if (lease.peers.length === 0) {
      throw new Refusal(
        "invalid",
        "No other node can take this one's computers, so nothing was moved. Start one first.",
      );
    }
    await lease.stopAccepting();
    const users = [...steward.residences.keys()];
    const computers = users.flatMap((name) => this.server.directory.ownedBy(name)).length;
    void steward.dismissAll();
    const unmoved = (): number =>
      users.filter((name) => steward.residences.has(name) || steward.isWaiting(name)).length;
    if (await countDown(unmoved)) return { users: users.length, computers };
    throw new Refusal(
      "unavailable",
      `${unmoved()} users have not moved yet. The node keeps trying, and its log says why.`,
    );
  }

  async close(): Promise<void> {
    const { lease, steward } = this;
    const { log } = this.server;
    await lease.stopAccepting();
    const dismissed = steward.dismissAll();
    if (!(await countDown(() => steward.residences.size))) {
      log.error({ users: [...steward.residences.keys()] }, "not handed over; they go back to their last checkpoints");
      steward.abandonAll();
    }
    await dismissed;
    this.closing.abort();
    await this.heartbeat;
    await lease.resign().catch((err) => log.warn({ err }, "lease is left to run out"));
  }

  private async keepLease(): Promise<void> {
    const { lease, steward, closing } = this;
    const { log } = this.server;
    let wasHeld = true;
    while (await sleep(lease.leaseMs / RENEWALS, true, { signal: closing.signal }).catch(() => false)) {
      if (wasHeld && !lease.isHeld) log.warn("lease has run out; computers are paused (limit: leaseTime)");
      wasHeld = lease.isHeld;
      await lease.renew().catch((error) => log.warn({ reason: messageOf(error) }, "lease was not renewed"));
      // What workers sent under a lost lease may still be on its way here, and must not go out under a new one.
      await Promise.all(
        [...steward.residences.values()].flatMap((each) => (each.leaseId === lease.id ? [] : each.ended)),
      );
    }
  }
}

/** Waits for a count to reach zero, and answers false if it stops falling. */
async function countDown(count: () => number): Promise<boolean> {
  for (let least = count(), waited = 0; least > 0; waited += LOOK_MS) {
    if (waited > PATIENCE_MS) return false;
    await sleep(LOOK_MS);
    const left = count();
    if (left < least) [least, waited] = [left, 0];
  }
  return true;
}
