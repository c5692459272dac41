import { UsageError } from "../../base/errors.js";
import { CLUSTER_MARK } from "../../node/storage/index.js";
import type { Store } from "../../server/store/store.js";
import { WorldStore } from "../../server/store/world-store.js";
import { Refusal } from "../../site/messages.js";
import { withWorld } from "./world.js";

/** A server's world holds every user's files, and perhaps the password of NATS, so a new one is its owner's alone. */
export const PRIVATE_UMASK = 0o077;

/** Opens a server's records: those in its world or, if the world is a node's, those of its cluster. */
export function withStore<Result>(
  file: string | undefined,
  { create = false },
  use: (store: Store, worldName: string) => Promise<Result>,
): Promise<Result> {
  if (create) process.umask(PRIVATE_UMASK);
  return withWorld(file, { create, verify: false, clustered: true }, async (world) => {
    const cluster = world.records.get(CLUSTER_MARK) ? await import("../../server/cluster/index.js") : undefined;
    const store = cluster ? await cluster.openStore(world) : new WorldStore(world);
    try {
      return await use(store, world.database.name);
    } finally {
      await store.close();
    }
  });
}

/** What the records refuse is the operator's mistake, unless they are out of reach. */
export function asMistake(error: unknown): never {
  throw error instanceof Refusal && error.code !== "unavailable" ? new UsageError(error.message) : error;
}
