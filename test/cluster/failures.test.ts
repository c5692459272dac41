import { describe, expect, test } from "vitest";
import { WorldFile } from "../../src/node/storage/index.js";
import { moonrack } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually } from "../support/server.js";
import { awaitCheckpoints, expectUsersOn, startNats, TestCluster, usersOn } from "./support.js";

const SETTINGS = { leaseTime: 5, checkpointEvery: 0.5 };

/**
 * Counts in memory, and puts each number in a file that is never flushed, and on rednet. It stops counting if the file
 * ever disagrees with its memory, and it does not start again after a reboot.
 */
const COUNTER = `
  rednet.open("back")
  local log, reader = fs.open("log", "w"), fs.open("log", "r")
  for count = 1, math.huge do
    log.writeLine(count)
    -- Otherwise rednet would know a repeated message by its id, and hide it.
    math.randomseed(os.epoch("utc") * 10 + os.getComputerID())
    rednet.broadcast(count)
    print("count " .. count)
    sleep(0.05)
    assert(tonumber(reader.readAll()) == count, "the file is from another moment")
  end`;

const LISTENER = `
  rednet.open("back")
  print("listening")
  local heard = {}
  while true do
    local sender, count = rednet.receive()
    heard[sender] = heard[sender] or fs.open("heard-" .. sender, "a")
    heard[sender].writeLine(count)
  end`;

const numbersIn = (text) => text.split("\n").filter(Boolean).map(Number);

/** The places where a count is no greater than the one before. */
const setbacksIn = (counts) =>
  counts.flatMap((count, at) => (count <= counts[at - 1] ? [[counts[at - 1], count]] : []));

/** A user with a computer that is running a program, signed in at `gateway` wherever the computer is. */
async function run(gateway, name, program, sign) {
  const user = await gateway.signIn(name);
  const id = await user.create();
  await user.start(id, program);
  await user.see(id, sign);
  return { user, id };
}

const countOnScreen = ({ user, id }) => Number([...user.screen(id).matchAll(/count (\d+)/g)].at(-1)?.[1]);

/** Waits until a counter has got further than it is now, on its screen and in the ears of the listener. */
async function expectProgress(counter, listener, steps = 20) {
  const goal = countOnScreen(counter) + steps;
  await eventually(() => expect(countOnScreen(counter)).toBeGreaterThan(goal));
  return eventually(async () => {
    const heard = numbersIn(await listener.user.read(listener.id, `heard-${counter.id}`));
    expect(heard.at(-1)).toBeGreaterThan(goal);
    return heard;
  });
}

async function expectWholeLog({ user, id }) {
  const logged = numbersIn(await user.read(id, "log"));
  expect(logged.length).toBeGreaterThan(20);
  expect(logged).toEqual(logged.map((_, at) => at + 1));
}

describe.runIf(needs("nats-server"))("a cluster", () => {
  test("keeps programs running through a drain, a node's death and a restart of NATS", async () => {
    const nats = await startNats();
    const cluster = new TestCluster(nats, SETTINGS);
    // Each user arrives when the newest node is the only one that has none.
    const survivor = await cluster.addNode();
    const listener = await run(survivor, "lee", LISTENER, "listening");
    const drained = await cluster.addNode();
    const ann = await run(survivor, "ann", COUNTER, "count");
    const killed = await cluster.addNode();
    const bob = await run(survivor, "bob", COUNTER, "count");
    expect(await Promise.all([survivor, drained, killed].map(usersOn))).toEqual([["lee"], ["ann"], ["bob"]]);
    const allCount = () => Promise.all([ann, bob].map((counter) => expectProgress(counter, listener)));
    await allCount();

    // A drain loses nothing and repeats nothing, even of what a client writes meanwhile.
    let written = "";
    let isDraining = true;
    const drain = moonrack(["drain", "--world", drained.world]).finally(() => {
      isDraining = false;
    });
    for (let line = 0; isDraining; line++) {
      await ann.user.request("writeFile", {
        computer: ann.id,
        path: "notes",
        bytes: Buffer.from(`${line}\n`),
        append: true,
      });
      written += `${line}\n`;
    }
    expect(await drain).toMatchObject({ status: 0, stdout: expect.stringContaining("Moved 1 computer of 1 user") });
    expect(await usersOn(drained)).toEqual([]);
    expect(await drained.stop()).toBe(0);
    expect(await ann.user.read(ann.id, "notes")).toBe(written);
    for (const heard of await allCount()) expect(heard).toEqual(heard.map((_, at) => heard[0] + at));

    // A death takes the node's users back to a checkpoint, once, and nobody else.
    const victims = await usersOn(killed);
    await awaitCheckpoints(nats, victims);
    await killed.stop("SIGKILL");
    await expectUsersOn(survivor, ["ann", "bob", "lee"]);
    const setbacks = (await allCount()).map(setbacksIn);
    expect(setbacks[0].length).toBeLessThanOrEqual(Number(victims.includes("ann")));
    expect(setbacks[1].length).toBeLessThanOrEqual(1);

    // Without NATS the lease runs out and the computers pause. They lose nothing.
    await nats.stop();
    await eventually(async () => expect((await fetch(`${survivor.url}/healthz`)).status).toBe(503));
    await eventually(() => expect(survivor.log).toContain("computers are paused"));
    const paused = countOnScreen(bob);
    await nats.start();
    expect(countOnScreen(bob)).toBe(paused);
    expect((await allCount()).map(setbacksIn)).toEqual(setbacks);

    // What NATS has after all that is enough for a node that has never seen these users.
    const fresh = await cluster.addNode();
    expect(await survivor.stop()).toBe(0);
    for (const [name, each] of Object.entries({ lee: listener, ann, bob })) {
      each.user = await fresh.signIn(name);
      await each.user.see(each.id, /count|listening/);
    }
    expect((await allCount()).map(setbacksIn)).toEqual(setbacks);
    for (const counter of [ann, bob]) await expectWholeLog(counter);
    expect(await ann.user.read(ann.id, "notes")).toBe(written);
    for (const node of [survivor, drained, killed, fresh]) expect(node.log).not.toContain('"level":50');
  }, 240_000);

  test("stops the workers of a node whose main process is frozen, and takes nothing stale from it", async () => {
    const cluster = new TestCluster(await startNats(), SETTINGS);
    const healthy = await cluster.addNode();
    const listener = await run(healthy, "lee", LISTENER, "listening");
    const frozen = await cluster.addNode();
    const ann = await run(healthy, "ann", COUNTER, "count");
    await expectProgress(ann, listener, 30);
    await expectUsersOn(frozen, ["ann"]);
    await awaitCheckpoints(cluster.nats, ["ann"]);

    frozen.process.kill("SIGSTOP");
    await expectUsersOn(healthy, ["ann", "lee"]);
    const world = WorldFile.open(frozen.world, { now: Date.now, clustered: true });
    const stale = world.disks.export("computer", ann.id);
    expect(stale.map(({ name }) => name)).toContain("log");
    const setbacks = setbacksIn(await expectProgress(ann, listener));
    expect(world.disks.export("computer", ann.id)).toEqual(stale);
    world.close();
    await ann.user.write(ann.id, "note", "written after the move");
    frozen.process.kill("SIGCONT");
    await eventually(() => expect(frozen.log).toMatch(/lease was lost.*lease is held/s));
    await expectUsersOn(frozen, []);
    expect(setbacksIn(await expectProgress(ann, listener))).toEqual(setbacks);

    // It is a full member again, and uses nothing of its own stale copy.
    expect(await (await healthy.signIn("admin")).request("drain")).toEqual({ users: 2, computers: 2 });
    await expectUsersOn(frozen, ["ann", "lee"]);
    expect(setbacksIn(await expectProgress(ann, listener))).toEqual(setbacks);
    expect(await ann.user.read(ann.id, "note")).toBe("written after the move");
    await expectWholeLog(ann);
  }, 240_000);

  test("restores a user's computers from one moment, and reboots only one that is too large to copy", async () => {
    const cluster = new TestCluster(await startNats(), { ...SETTINGS, checkpointMemory: 4, sleepAfter: 0.5 });
    const doomed = await cluster.addNode();
    // The ball is always with one player or on its way to the other, so a lost or a repeated message ends the game.
    const player = (mine, theirs) => `
      local modem, expected = peripheral.wrap("back"), ${mine}
      modem.open(${mine}) print("ready")
      if expected == 2 then modem.transmit(1, 0, 1) end
      while true do
        local count = select(5, os.pullEvent("modem_message"))
        assert(count == expected, "the two are from different moments")
        expected = count + 2
        if count % 100 == 1 then print("count " .. count) end
        modem.transmit(${theirs}, 0, count + 1)
      end`;
    const first = await run(doomed, "ann", player(1, 2), "ready");
    await run(doomed, "ann", player(2, 1), "ready");
    const sleeper = await run(doomed, "ann", `print("dozing") os.pullEvent("char") print("woken")`, "dozing");
    const large = await run(doomed, "ann", `kept = ("x"):rep(5e6) print("swollen") read()`, "swollen");
    const { user } = large;
    const turtle = await user.create({ kind: "turtle" });
    await user.run(turtle, "assert(turtle.digDown())");
    const heir = await cluster.addNode();
    await awaitCheckpoints(cluster.nats, ["ann"]);
    await doomed.stop("SIGKILL");

    await expectUsersOn(heir, ["ann"]);
    first.user = await heir.signIn("ann");
    await first.user.see(first.id, "count");
    const restored = countOnScreen(first);
    await eventually(() => expect(countOnScreen(first)).toBeGreaterThan(restored + 200));
    await first.user.see(large.id, /checkpointMemory/);
    expect(await first.user.read(large.id, "program.lua")).toContain("swollen");
    first.user.type(sleeper.id, "x");
    await first.user.see(sleeper.id, "woken");
    expect(await first.user.run(turtle, "return { turtle.detectDown(), turtle.getItemCount(1) }")).toEqual([false, 1]);
  }, 240_000);
});
