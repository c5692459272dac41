/** How a world comes to be a node's. The first one founds the cluster, with all that it has. */
import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import pLimit from "p-limit";
import pRetry from "p-retry";
import type { Logger } from "pino";
import type { Settings } from "../../base/settings/index.js";
import { CLUSTER_MARK, WorldError, type WorldFile } from "../../node/storage/index.js";
import type { Membership } from "../server.js";
import { Accounts } from "../store/accounts.js";
import { Directory } from "../store/directory.js";
import { ensureAdmin } from "../store/first-admin.js";
import { WorldStore } from "../store/world-store.js";
import { LocalCopy, partNamesFor } from "./local-copy.js";
import { NatsClient } from "./nats-client.js";
import { NatsStore } from "./nats-store.js";
import { ClusterNode } from "./node.js";
import { SITES_AT_ONCE } from "./site-placer.js";
import { SiteState } from "./site-state.js";
import { type ClusterRecord, THE_CLUSTER } from "./tables.js";

/** What a node's world says of its cluster. */
interface Mark {
  readonly urls: string;
  readonly cluster: string;
  readonly machine: string;
  /** True until all that the world had is in NATS. */
  readonly isFounding: boolean;
}

const FOUNDING_MS = 60_000;
const LOOK_MS = 50;

const markOf = (world: WorldFile): Mark | undefined => world.records.get(CLUSTER_MARK) as Mark | undefined;

const otherCluster = ({ database }: WorldFile): WorldError =>
  new WorldError(
    `${database.name} belongs to a cluster that this NATS does not have. ` +
      "Check the URL, restore JetStream's store, or start this node with a new world.",
  );

/** The store of the cluster that a world belongs to, for a command that is not a node. */
export async function openStore(world: WorldFile): Promise<NatsStore> {
  const { urls, cluster: id, machine } = markOf(world) as Mark;
  const store = await NatsStore.open(await NatsClient.connect(urls), machine);
  const cluster = store.clusters.get(THE_CLUSTER);
  if (cluster?.id === id && cluster.ready) return store;
  await store.close();
  throw cluster?.id === id ? unfinished() : otherCluster(world);
}

/** A world that is refused is left as it was. */
export async function join(world: WorldFile, urls: string, settings: Settings, log: Logger): Promise<Membership> {
  const machine = markOf(world)?.machine ?? randomUUID();
  const store = await NatsStore.open(await NatsClient.connect(urls), machine, settings.natsReplicas);
  try {
    const cluster = await register(world, store, urls, log);
    if (cluster.founder === machine && !cluster.ready) await found(world, store);
    const requireReady = (): void => {
      if (!store.clusters.get(THE_CLUSTER)?.ready) throw unfinished();
    };
    await pRetry(requireReady, { retries: FOUNDING_MS / LOOK_MS, minTimeout: LOOK_MS, factor: 1 });
    world.transaction(() => {
      for (const { id } of world.computers.list()) world.computers.remove(id);
      for (const key of world.records.list().keys()) world.records.delete(key);
      world.records.set(CLUSTER_MARK, { urls, cluster: cluster.id, machine, isFounding: false } satisfies Mark);
      world.snapshots.setDumpKey(Buffer.from(cluster.dumpKey, "hex"));
    });
    // Workers write to the same file, and SQLite would wait for them by sleeping, with every session waiting too.
    world.database.pragma("busy_timeout = 0");
    return { store, enlist: (server) => new ClusterNode(server, store) };
  } catch (error) {
    await store.close();
    throw error;
  }
}

const unfinished = (): Error =>
  new Error("The cluster's first node has not finished copying its world to NATS. If it has stopped, start it again.");

/** Answers the cluster's record, which is this world's own if there was none. */
async function register(world: WorldFile, store: NatsStore, urls: string, log: Logger): Promise<ClusterRecord> {
  const { machine, clusters } = store;
  const hasUsers = new Accounts(new WorldStore(world)).users.records.size > 0;
  const isBlank = !hasUsers && world.computers.list().length + world.disks.list("floppy").length === 0;
  if (!clusters.get(THE_CLUSTER) && markOf(world)?.isFounding !== false) {
    if (!isBlank) log.info({ file: keepCopy(world) }, "copied the world before founding a cluster with it");
    const dumpKey = Buffer.from(world.snapshots.dumpKey()).toString("hex");
    const proposed = { id: randomUUID(), founder: machine, ready: false, dumpKey };
    // The mark comes first, so that after a crash this world is still known as the one that must finish.
    world.records.set(CLUSTER_MARK, { urls, cluster: proposed.id, machine, isFounding: true } satisfies Mark);
    await clusters.update(THE_CLUSTER, (current) => current ?? proposed);
  }
  const cluster = clusters.get(THE_CLUSTER);
  const mark = markOf(world);
  if (cluster && cluster.id === mark?.cluster) return cluster;
  if (!cluster || mark?.isFounding === false) throw otherCluster(world);
  // Another node was first.
  world.records.delete(CLUSTER_MARK);
  if (isBlank) return cluster;
  throw new WorldError(
    `${world.database.name} has users or computers of its own, and this NATS has a cluster already. ` +
      "Only a cluster's first node can bring any: start this one with a new world.",
  );
}

function keepCopy({ database }: WorldFile): string {
  const file = `${database.name}.before-cluster`;
  rmSync(file, { force: true });
  // SQLite fills an empty file that is there, and would make one that every user of the machine could read.
  writeFileSync(file, "", { mode: 0o600 });
  database.prepare("VACUUM INTO ?").run(file);
  return file;
}

/** Copies a world to NATS. No node runs until it is done, so after a failure it is simply done again. */
async function found(world: WorldFile, store: NatsStore): Promise<void> {
  await pLimit(SITES_AT_ONCE).map(new WorldStore(world).entries(), ([table, key, value]) =>
    store.table(table).update(key, () => value),
  );
  await store.ids.update("next", () => world.computers.nextId());
  const accounts = new Accounts(store);
  const directory = new Directory(store);
  await ensureAdmin(world, accounts, directory);
  await pLimit(SITES_AT_ONCE).map(
    [...accounts.users.values(), ...directory.worlds.records.values()],
    async ({ id }) => {
      const records = directory.inSite(id);
      const state = new SiteState(store, id, store.machine);
      await state.claim();
      await state.commit(await new LocalCopy(world, id).pack(records), partNamesFor(records));
      await state.release();
    },
  );
  await store.clusters.update(THE_CLUSTER, (cluster) => cluster && { ...cluster, ready: true });
}
