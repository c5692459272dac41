import { join } from "node:path";
import { IDBFactory } from "fake-indexeddb";
import { afterAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { BrowserStore } from "../../src/browser/store.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { MemoryStore } from "../../src/site/index.js";
import { temporaryFolder } from "../support/cli.js";
import { storeContract } from "./store-contract.js";

const now = () => 0;

describe("a store in memory", () => {
  storeContract({ open: () => new MemoryStore(now), reopen: (store) => MemoryStore.fromBytes(store.toBytes(), now) });
});

describe("a browser's storage", () => {
  const open = () => BrowserStore.open("/page.html", now);
  beforeEach(() => void vi.stubGlobal("indexedDB", new IDBFactory()));
  afterAll(() => vi.unstubAllGlobals());
  storeContract({ open, reopen: (store) => store.commit().then(open) });

  test("belongs to whoever opened it last", async () => {
    const [first, second] = [await open(), await open()];
    second.records.set("by", "second");
    await second.commit();
    await expect(first.commit()).rejects.toThrow("another tab");
    expect((await open()).records.get("by")).toBe("second");
  });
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
