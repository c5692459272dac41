import { randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLOSE } from "../../src/protocol/index.js";
import { STREAM } from "../../src/server/cluster/part-store.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";
import { expectUsersOn, openStore, startNats, TestCluster } from "./support.js";

const serve = (world, ...args) => moonrack(["serve", "--world", world, "--port", "0", ...args]);
const refusal = (text, status = 1) => ({ status, stdout: "", stderr: expect.stringContaining(text) });

describe.runIf(needs("nats-server"))("the nodes of a cluster", () => {
  test("share accounts, computers and networks, and keep to who may use what", async () => {
    const nats = await startNats();
    const cluster = new TestCluster(nats, { checkpointEvery: 0.2 });
    // A founder that cannot listen must still show the admin's token when it can.
    const world = join(temporaryFolder(), "world.db");
    expect(await serve(world, "--nats", nats.url, "--port", new URL(nats.url).port)).toMatchObject({ status: 1 });
    const first = await cluster.addNode({ world });
    const annAtHome = await first.signIn("ann");
    const anns = await annAtHome.create();
    const second = await cluster.addNode();
    await first.addUser("bob", "--group", "a.b");
    const [ann, bob] = [await second.signIn("ann"), await first.signIn("bob")];
    const [bobs, bobsOther] = [await bob.create(), await bob.create({ network: "a.b" })];
    await expectUsersOn(first, ["ann"]);
    await expectUsersOn(second, ["bob"]);

    // Both a file and a message may be larger than NATS allows one of its own to be.
    const file = randomBytes(990_000).toString("latin1");
    await second.user("set", "ann", "--set", "diskSpace=3000000");
    await eventually(() => ann.write(anns, "large", file + file));
    expect((await ann.read(anns, "large")) === file + file).toBe(true);
    const listen = `local modem = peripheral.wrap("back") modem.open(7) print("listening")
      while true do local message = select(5, os.pullEvent("modem_message")) print("heard " .. #message) end`;
    for (const id of [bobs, bobsOther]) {
      await bob.start(id, listen);
      await bob.see(id, "listening");
    }
    await ann.run(anns, `peripheral.call("back", "transmit", 7, 0, ("x"):rep(1048500))`);
    await bob.see(bobs, "heard 1048500");
    expect(bob.screen(bobsOther)).not.toContain("heard");

    await expect(ann.request("watch", { computer: bobs })).rejects.toMatchObject({ code: "not_found" });
    await bob.request("share", { computer: bobs, user: "ann", access: "view" });
    await eventually(() => expect(ann.computers.get(bobs)?.access).toBe("view"));
    await ann.see(bobs, "heard 1048500");
    await expect(ann.read(bobs, "program.lua")).rejects.toMatchObject({ code: "forbidden" });

    // One node's last viewer leaves, and the other's goes on seeing.
    await ann.see(anns, ">");
    await annAtHome.request("unwatch", { computer: anns });
    ann.type(anns, "label set kept\n");
    await ann.see(anns, "kept");
    await eventually(() => expect(ann.computers.get(anns).label).toBe("kept"));

    await first.user("reset", "ann");
    for (const { client } of [ann, annAtHome]) expect((await client.closed).code).toBe(CLOSE.unauthorised);
    for (const name of ["ann", "bob"]) await first.user("remove", name);
    for (const node of [first, second]) await expectUsersOn(node, []);
    const { streams } = (await openStore(nats)).client.manager;
    const left = await streams.info(STREAM, { subjects_filter: ">" });
    const admin = Buffer.from("admin").toString("hex");
    expect(
      Object.keys(left.state.subjects).filter((subject) => !subject.includes(admin) && !subject.endsWith("reserve")),
    ).toEqual([]);
  }, 180_000);

  test("start from the first one's world with nothing lost, and refuse any other that has users", async () => {
    const alone = await startServer();
    let ann = await alone.signIn("ann");
    const [id, turtle, off] = [await ann.create(), await ann.create({ kind: "turtle" }), await ann.create()];
    await ann.write(id, "folder/inner/kept", "caf\xe9");
    await ann.start(
      id,
      `local secret, dumped = 41, string.dump(function() return 1 end)
      print("waiting") os.pullEvent("char") print("answer " .. secret + load(dumped)())`,
    );
    await ann.see(id, "waiting");
    await ann.run(turtle, "assert(turtle.digDown())");
    await ann.request("power", { computer: off, action: "off" });
    await expect((await alone.signIn("admin")).request("drain")).rejects.toThrow("not in a cluster");
    await alone.stop();

    const nats = await startNats();
    const cluster = new TestCluster(nats, {});
    cluster.tokens = alone.tokens;
    const founder = await cluster.addNode({ world: alone.world });
    expect(statSync(`${alone.world}.before-cluster`).mode & 0o077).toBe(0);
    expect(await moonrack(["drain", "--world", founder.world])).toEqual(refusal("No other node can take"));
    await expect((await founder.signIn("ann")).request("drain")).rejects.toMatchObject({ code: "forbidden" });
    await founder.stop();

    ann = await (await cluster.addNode()).signIn("ann");
    expect(await ann.read(id, "folder/inner/kept")).toBe("caf\xe9");
    ann.type(id, "x");
    await ann.see(id, "answer 42");
    expect(await ann.run(turtle, "return { turtle.detectDown(), turtle.getItemCount(1) }")).toEqual([false, 1]);
    expect(ann.computers.get(off).on).toBe(false);
    expect((await ann.request("create")).id).toBe(off + 1);

    expect(await serve(alone.world)).toEqual(refusal("belongs to a node of a cluster"));
    expect(await serve(alone.world, "--nats", (await startNats()).url)).toEqual(refusal("this NATS does not have"));
    const copy = `${alone.world}.before-cluster`;
    expect(await serve(copy, "--nats", nats.url)).toEqual(refusal("has users or computers of its own"));
    expect((await moonrack(["user", "list", "--world", copy])).stdout).toMatch(/ann +user +active +3/);
  }, 180_000);

  test("say what is wrong with a NATS that they cannot use, and do not show its password", async () => {
    const world = join(temporaryFolder(), "world.db");
    const nats = await startNats(["--user", "moon", "--pass", "p@ss"]);
    const withPassword = (password) => nats.url.replace("//", `//moon:${password}@`);
    expect(await serve(world, "--nats", "127.0.0.1")).toEqual(refusal("--nats needs a URL", 2));
    expect(await serve(world, "--nats", withPassword("p%40ss"))).toEqual(refusal("needs JetStream"));
    const refused = await serve(world, "--nats", withPassword("wrong"));
    expect(refused).toEqual(refusal("Authorization Violation"));
    expect(refused.stderr).not.toContain("wrong");
  });
});
