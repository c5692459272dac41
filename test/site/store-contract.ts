import { expect, onTestFinished, test } from "vitest";
import { Site } from "../../src/site/index.js";
import { testScheduler } from "../support/computer.js";

const SPACE = { capacity: 10_000 };

const COUNTER = `
  turtle.digDown() turtle.dropUp()
  local log = fs.open("log", "w")
  for count = 1, math.huge do os.pullEvent("count") log.write(count) log.flush() end`;

/**
 * What every `SiteStore` must do. `open` gives an empty one, and `reopen` gives what the next process would find of
 * one that this process has finished with.
 */
export function storeContract({ open, reopen }) {
  test("keeps records, and lists them by prefix", async () => {
    const first = await open();
    for (const key of ["a/1", "a/2", "ab", "b/1"]) first.records.set(key, { key, list: [1, null] });
    first.records.delete("a/2");
    const { records } = await reopen(first);
    expect([...records.list("a/")]).toEqual([["a/1", { key: "a/1", list: [1, null] }]]);
    expect([records.get("ab").key, records.get("a/2")]).toEqual(["ab", undefined]);
  });

  test("keeps computers and floppies apart, with their files, labels and quotas", async () => {
    const first = await open();
    first.disks.mount("computer", 0, SPACE).makeDirectory("programs");
    expect(first.disks.mount("computer", 0, SPACE).list("")).toEqual(["programs"]);
    first.disks.mount("floppy", 0, SPACE).makeFile("song");
    first.disks.setLabel("floppy", 0, "caf\xe9");
    const { disks } = await reopen(first);
    const floppy = disks.mount("floppy", 0, SPACE);
    expect([floppy.list(""), floppy.quota.free, disks.getLabel("floppy", 0)]).toEqual([["song"], 9500, "caf\xe9"]);
    expect([disks.mount("computer", 0, SPACE).list(""), disks.getLabel("floppy", 1)]).toEqual([
      ["programs"],
      undefined,
    ]);
  });

  test("removes a computer with its disk and snapshot, and nothing of another's", async () => {
    const first = await open();
    for (const id of [1, 10]) {
      first.computers.put({ id, kind: "advanced", label: undefined, on: true });
      first.disks.mount("computer", id, SPACE).makeFile("mine");
      first.snapshots.put(id, { refusal: "of a test" }, new Map());
    }
    first.computers.remove(1);
    const { computers, disks, snapshots } = await reopen(first);
    const found = (id) => [computers.get(id)?.id, disks.mount("computer", id, SPACE).list(""), snapshots.find(id)];
    expect([found(1), found(10)]).toEqual([
      [undefined, [], undefined],
      [10, ["mine"], { refusal: "of a test" }],
    ]);
    expect(computers.nextId()).toBe(11);
  });

  test("brings back a site's programs, files, blocks and dropped items together", async () => {
    const start = async (store, files) => {
      const site = new Site({ store, scheduler: testScheduler(), terrain: "plain" });
      onTestFinished(() => site.scheduler.close());
      site.addKept();
      if (files) site.add({ kind: "turtle", label: "Digger", files }, { keep: true });
      site.start();
      site.clock.setHorizon(5000);
      await site.scheduler.idle();
      site.send({ type: "event", computer: 0, name: "count" });
      await site.scheduler.idle();
      return site;
    };
    const store = await open();
    const key = store.snapshots.dumpKey();
    const before = await start(store, { "startup.lua": COUNTER });
    expect(before.hibernate()).toEqual([]);
    before.close();

    const after = await start(await reopen(store));
    const { bytes } = await after.send({ type: "readFile", computer: 0, path: "log" });
    expect([new TextDecoder().decode(bytes), after.station(0).info.label]).toEqual(["12", "Digger"]);
    expect([after.world.blockAt([0, 63, 0]), after.world.litter.has([0, 65, 0])]).toEqual(["minecraft:air", true]);
    expect([after.store.snapshots.find(0), [...after.store.snapshots.dumpKey()]]).toEqual([undefined, [...key]]);
  });
}
