/**
 * One server of a cluster. These are the invariants, and where each is kept:
 *
 * 1. A site's computers share a block world, so they run together, and only on the node that has its claim. A
 *    claim is taken only when it is free, or the lease that had it has ended (`SiteState.claim`).
 * 2. A lease is ended only after its node has stopped running computers, however that node has failed (`Lease`). The
 *    workers keep to its deadline themselves, before each slice, so it holds even if the main process hangs.
 * 3. A checkpoint is of one moment: every disk, every snapshot and the block world (`Checkpointer`).
 * 4. A checkpoint takes effect in one write, which fails unless its writer has the claim (`SiteState.commit`). What it
 *    refers to is never overwritten, and is removed only after a later checkpoint has taken effect (`PartStore`).
 * 5. A program or client is told that a file is saved only once it is in a checkpoint, or in the log that follows one
 *    (`HostedSite.confirm`). A computer whose disk the log has changed reboots.
 * 6. Once a cluster is founded, NATS has everything, and a node's world has only copies (`LocalCopy`).
 */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.js";
import { Refusal, type Results } from "../../protocol/index.js";
import type { UserUse } from "../hosting/messages.js";
import type { Server } from "../server.js";
import { FIRST_ADMIN } from "../store/accounts.js";
import { userNameOf } from "../store/user-id.js";
import { CommandRouter } from "./command-router.js";
import { GamePlacer } from "./game-placer.js";
import { Lease } from "./lease.js";
import { Messenger } from "./messenger.js";
import { ModemBridge } from "./modem-bridge.js";
import { StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";
import { NodeBalancer } from "./node-balancer.js";
import { PacketHandover } from "./packet-handover.js";
import { SitePlacer } from "./site-placer.js";
import { THE_CLUSTER } from "./tables.js";

/** Renewals in each lease. Two in a row can fail before any computer pauses. */
const RENEWALS = 5;

/** A drain or a shutdown gives up when it has got no further in this long. */
const PATIENCE_MS = 15_000;
const LOOK_MS = 50;

/** A server's part in a cluster. */
export class ClusterNode {
  /** How sessions reach computers on any node. */
  readonly host: CommandRouter;
  private readonly lease: Lease;
  private readonly placer: SitePlacer;
  private readonly packets: PacketHandover;
  private readonly balancer: NodeBalancer;
  private readonly messenger: Messenger;
  private gamePlacer: GamePlacer | undefined;
  private renewalFailure: unknown;
  private readonly closing = new AbortController();
  private heartbeat: Promise<void> | undefined;

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
  ) {
    const { settings, medium, pool, log } = server;
    this.lease = new Lease(store.nodes, settings.leaseTime * 1000);
    const messenger = new Messenger(store.client, this.lease.address, server.logError);
    this.packets = new PacketHandover(pool, store.client, messenger, this.lease);
    this.placer = new SitePlacer(server, store, this.lease, this.packets);
    this.host = new CommandRouter(server, messenger, this.lease, this.placer, store);
    this.messenger = messenger;
    this.balancer = new NodeBalancer(server, this.lease, this.placer);
    new ModemBridge(medium, messenger, this.lease);
    pool.publishUses = (worker, uses) => messenger.send("uses", [`${messenger.address}/${worker}`, uses]);
    messenger.listen<[string, UserUse[]]>("uses", ([source, uses]) => pool.shareUses(source, uses));
    this.lease.on("renewed", (until) => pool.permit(until));
    this.lease.on("regained", () => {
      log.info("lease is held");
      this.host.resynchronise();
    });
    this.lease.on("lost", () => log.warn("lease was lost; other nodes restore these computers (limit: leaseTime)"));
    store.client.on("disconnected", () => log.warn("NATS is away"));
    store.client.on("connected", () => {
      log.info("NATS is back");
      this.host.resynchronise();
    });
  }

  /** Whether the node has lost touch with the others, and so has paused its computers. */
  get isCutOff(): boolean {
    return !this.lease.isHeld;
  }

  /** Why it cannot run or store computers, if it cannot. */
  get problem(): string | undefined {
    const hasNoRoom =
      this.store.reserve.isSpent ||
      this.renewalFailure instanceof StoreFull ||
      [...this.placer.hosted.values()].some(({ isOutOfRoom }) => isOutOfRoom);
    if (hasNoRoom && this.store.client.isConnected) return new StoreFull().message;
    return this.isCutOff ? "This node has no lease: NATS cannot be reached." : undefined;
  }

  /** Starts to run a share of the computers. The founder answers as `Server.start` does. */
  async start(): Promise<string | undefined> {
    const { server, store, lease } = this;
    lease.load = this.balancer.load;
    await lease.renew();
    await this.keepReserve();
    this.placer.start();
    this.gamePlacer = server.game && new GamePlacer(server, server.game, store, lease, this.messenger);
    this.heartbeat = this.keepLease();
    const isFounder = this.store.clusters.get(THE_CLUSTER)?.founder === this.store.machine;
    return isFounder ? this.server.accounts.issueLink(FIRST_ADMIN) : undefined;
  }

  /** Resolves once other nodes have taken over its computers. */
  async drain(): Promise<Results["drain"]> {
    const { lease, placer } = this;
    if (this.problem) throw new Refusal("unavailable", `Nothing was moved. ${this.problem}`);
    if (lease.peers.length === 0) {
      throw new Refusal(
        "invalid",
        "No other node can take this one's computers, so nothing was moved. Start one first.",
      );
    }
    await lease.stopAccepting();
    const sites = [...placer.hosted.keys()];
    const records = sites.flatMap((site) => this.server.directory.inSite(site));
    const handedOver = this.handOver();
    const unmoved = (): number =>
      sites.filter((site) => placer.hosted.has(site) || placer.isWaiting(site) || this.packets.waiting.has(site))
        .length;
    if (!(await countDown(unmoved))) {
      const problem = `${unmoved()} users or worlds have not moved yet. The node keeps trying, and its log says why.`;
      throw new Refusal("unavailable", problem);
    }
    await handedOver;
    await countDown(() => Number(this.gamePlacer?.isPlaced === false));
    return { users: new Set(records.map(({ owner }) => owner)).size, computers: records.length };
  }

  /** Hands its computers on, or leaves them for whichever node starts next. Answers whether all of them were stored. */
  async close(): Promise<boolean> {
    const { lease, placer } = this;
    const { log, game } = this.server;
    await lease.stopAccepting();
    if (lease.isHeld && lease.peers.length === 0) await game?.runner?.windDown();
    const handedOver = this.handOver();
    const isAllSaved = await countDown(() => placer.hosted.size);
    if (!isAllSaved) {
      log.error(
        { sites: [...placer.hosted.keys()].map(userNameOf) },
        "not handed over; they go back to their last checkpoints",
      );
      placer.abandonAll();
    }
    await handedOver;
    await countDown(() => (lease.isHeld && lease.peers.length > 0 ? this.packets.waiting.size : 0));
    this.closing.abort();
    await this.heartbeat;
    await lease.resign().catch((err) => log.warn({ err }, "lease is left to run out"));
    return isAllSaved;
  }

  /** The game goes last, since the sites wait for their calls to it. */
  private async handOver(): Promise<void> {
    await this.placer.handOverAll();
    await this.gamePlacer?.handOver();
  }

  private async keepReserve(): Promise<void> {
    await this.store.reserve.require().catch((error) => {
      if (error instanceof StoreFull) this.server.log.warn("JetStream's store is full");
    });
  }

  private async keepLease(): Promise<void> {
    const { lease, placer, closing } = this;
    const { log } = this.server;
    let wasHeld = true;
    while (await sleep(lease.leaseMs / RENEWALS, true, { signal: closing.signal }).catch(() => false)) {
      if (wasHeld && !lease.isHeld) log.warn("lease has run out; computers are paused (limit: leaseTime)");
      wasHeld = lease.isHeld;
      lease.load = this.balancer.load;
      this.renewalFailure = await lease.renew().catch((error) => error);
      if (this.renewalFailure) log.warn({ reason: messageOf(this.renewalFailure) }, "lease was not renewed");
      else void Promise.all([this.keepReserve(), this.balancer.look(lease.leaseMs / RENEWALS)]);
      // What workers sent under a lost lease may still be on its way here, and must not go out under a new one.
      await Promise.all([...placer.hosted.values()].flatMap((each) => (each.leaseId === lease.id ? [] : each.ended)));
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
