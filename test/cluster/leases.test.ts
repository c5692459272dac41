import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Lease } from "../../src/server/cluster/lease.js";
import { STREAM } from "../../src/server/cluster/part-store.js";
import { ClaimLost, SiteState } from "../../src/server/cluster/site-state.js";
import { needs } from "../support/needs.js";
import { eventually } from "../support/server.js";
import { openStore, startNats } from "./support.js";

const LEASE_MS = 1000;

/** Two nodes with leases, on clocks that disagree about the time and that only the test moves. */
async function twoNodes() {
  const nats = await startNats();
  const clock = { now: 0 };
  const nodes = [];
  for (const offset of [0, -5_000_000]) {
    const store = await openStore(nats);
    const lease = new Lease(store.nodes, LEASE_MS, () => clock.now + offset);
    await lease.renew();
    nodes.push({ store, lease, state: new SiteState(store, "ann.b", lease.id) });
  }
  const [one, other] = nodes;
  /** Lets time pass in which only `other` renews. */
  const pass = async (milliseconds) => {
    await other.store.refresh();
    await other.lease.renew();
    for (const end = clock.now + milliseconds; clock.now < end; await other.lease.renew()) clock.now += 100;
  };
  return { nats, clock, one, other, pass };
}

const WANTED = new Set(["disk", "snapshot"]);
const partsOf = (texts) => new Map(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text, "latin1")]));
const commit = (state, texts, wanted = WANTED) => state.commit(partsOf(texts), new Set(wanted));
const storedMessages = async ({ client }) => (await client.manager.streams.info(STREAM)).state.messages;

describe.runIf(needs("nats-server"))("leases and fencing", () => {
  test("a silent node stops before anybody can take its users, and learns that it has lost them", async () => {
    const { one, other, pass } = await twoNodes();
    await one.state.claim();
    await pass(900);
    expect(one.lease.isHeld).toBe(false);
    await expect(other.state.claim()).rejects.toThrow(ClaimLost);
    await pass(100);
    await other.state.claim();

    const { id } = one.lease;
    await one.lease.renew();
    expect(one.lease.isHeld).toBe(false);
    await one.lease.renew();
    expect(one.lease.isHeld).toBe(true);
    expect(one.lease.id).not.toBe(id);
  });

  test("a renewal at the last moment keeps the lease, even if the others have not heard of it", async () => {
    const { one, other, pass, clock } = await twoNodes();
    await one.state.claim();
    await pass(900);
    const stale = other.store.table("nodes").get(one.lease.id);
    await one.lease.renew();
    await other.store.refresh();
    other.store.table("nodes").apply(one.lease.id, stale);
    clock.now += 100;
    await other.lease.renew();
    await expect(other.state.claim()).rejects.toThrow(ClaimLost);
  });

  test("time in which NATS was away counts against nobody", async () => {
    const { nats, one, other, pass, clock } = await twoNodes();
    await one.state.claim();
    await pass(500);
    await nats.stop();
    await expect(other.lease.renew()).rejects.toThrow("NATS is not available");
    clock.now += 60_000;
    expect(other.lease.isHeld).toBe(false);
    await nats.start();
    await eventually(() => other.lease.renew());
    await pass(900);
    await expect(other.state.claim()).rejects.toThrow(ClaimLost);
    await eventually(() => one.lease.renew());
    expect(one.lease.isHeld).toBe(true);
  });

  test("of two nodes that claim a user together, one gets them", async () => {
    const { one, other } = await twoNodes();
    const outcomes = await Promise.allSettled([one.state.claim(), other.state.claim()]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  });

  test("a node that has been replaced can neither change the checkpoint nor free the user", async () => {
    const { one, other, pass } = await twoNodes();
    await one.state.claim();
    await commit(one.state, { disk: "first disk", snapshot: "first snapshot" });
    await pass(LEASE_MS);
    await other.state.claim();
    await expect(commit(one.state, { disk: "stale" })).rejects.toThrow(ClaimLost);
    await one.state.release();
    expect((await other.state.read(WANTED)).parts).toEqual(partsOf({ disk: "first disk", snapshot: "first snapshot" }));
    expect(await storedMessages(other.store)).toBe(3);
    await commit(other.state, { disk: "still ours" });
  });

  test("the next node finds each change that was confirmed, and none from before the checkpoint or too late", async () => {
    const { one, other, pass } = await twoNodes();
    const change = (path) => [7, [{ type: "makeFile", path }]];
    const large = change(randomBytes(400_000).toString("hex"));
    await one.state.claim();
    await commit(one.state, { disk: "first" });
    await one.state.append([change("in the second")]);
    await commit(one.state, { disk: "second" });
    for (const each of [change("a"), large, change("b")]) await one.state.append([each]);
    await pass(LEASE_MS);
    await other.state.claim();
    expect((await other.state.read(WANTED)).changes).toEqual([change("a"), large, change("b")]);
    expect(other.state.canAppend).toBe(false);
    await commit(other.state, {});
    await expect(one.state.append([change("late")])).rejects.toThrow(ClaimLost);
    expect((await other.state.read(WANTED)).changes).toEqual([]);
  });

  test("checkpoints of any size outlive a crash of NATS, and old ones do not pile up", async () => {
    const { nats, one, other } = await twoNodes();
    const large = randomBytes(1_200_000).toString("latin1");
    await one.state.claim();
    await commit(one.state, { disk: large, gone: "destroyed later" }, ["disk", "gone"]);
    for (let round = 0; round < 20; round++) await commit(one.state, { disk: large, snapshot: `round ${round}` });
    await one.state.release();
    // Five pieces of the disk, the snapshot and the manifest.
    expect(await storedMessages(one.store)).toBe(7);
    const { manager } = one.store.client;
    const counted = (await manager.getAccountInfo()).storage - (await manager.streams.info(STREAM)).state.bytes;
    expect(counted).toBeLessThan(2000);
    await nats.stop();
    await nats.start();
    await eventually(() => other.state.claim());
    const { parts } = await other.state.read(WANTED);
    expect([...parts.keys()]).toEqual(["disk", "snapshot"]);
    expect(parts.get("snapshot").toString()).toBe("round 19");
    expect(parts.get("disk").toString("latin1") === large).toBe(true);
  });

  test("a node does not carry on with a NATS that has forgotten what it knew", async () => {
    const { nats, one, other } = await twoNodes();
    await other.store.client.manager.streams.delete("KV_moonrack-1");
    await openStore(nats);
    await expect(one.lease.renew()).rejects.toThrow("NATS has lost writes");
  });

  test("nodes that ask for ids together never get the same one", async () => {
    const { one, other } = await twoNodes();
    const ids = await Promise.all(Array.from({ length: 40 }, (_, at) => [one, other][at % 2].store.allocateId()));
    expect(new Set(ids).size).toBe(40);
  });
});
