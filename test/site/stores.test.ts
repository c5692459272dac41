import { join } from "node:path";
import { describe, onTestFinished } from "vitest";
import { WorldFile } from "../../src/node/storage/index.js";
import { MemoryStore } from "../../src/site/index.js";
import { temporaryFolder } from "../support/cli.js";
import { storeContract } from "./store-contract.js";

const now = () => 0;

describe("a store in memory", () => {
  storeContract({ open: () => new MemoryStore(now), reopen: (store) => MemoryStore.fromBytes(store.toBytes(), now) });
});

describe("a world file", () => {
  function openFile(file) {
    const world = WorldFile.open(file, { now, create: true });
    onTestFinished(() => world.close());
    return world;
  }
  storeContract({
    open: () => openFile(join(temporaryFolder(), "world.db")),
    reopen(world) {
      world.close();
      return openFile(world.database.name);
    },
  });
});
