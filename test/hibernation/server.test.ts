import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";
import { openWorld } from "./support.js";

const LISTENER = `
  local count = 0
  rednet.open("back")
  print("listening")
  while true do
    local name, first, second = os.pullEvent()
    if name == "char" or name == "rednet_message" then
      count = count + 1
      print(count .. " " .. name .. " " .. tostring(name == "char" and first or second))
    end
  end`;

describe("a server", () => {
  test("resumes its computers after a stop, with their plugins, and boots them after a kill", async () => {
    const plugin = join(
      temporaryFolder({ "plugin.mjs": "export default () => ({ globals: { bank: { rate: () => 7 } } });" }),
      "plugin.mjs",
    );
    const server = await startServer({ args: ["--plugin", plugin] });
    let alice = await server.signIn("alice");
    const id = await alice.create();
    await alice.start(id, `local rate, name = bank.rate, read() print("age?") print(name, read() * rate())`);
    alice.type(id, "Ada\n");
    await alice.see(id, "age?");
    await server.restart();
    alice = await server.signIn("alice");
    await alice.see(id, "age?");
    alice.type(id, "6\n");
    await alice.see(id, /Ada +42/);
    await server.restart("SIGKILL");
    alice = await server.signIn("alice");
    await alice.see(id, /^>/m);
    expect(alice.screen(id)).not.toContain("Ada");
  });

  test("moves an idle computer to disk, and wakes it for input, a message, a file and a timer", async () => {
    const server = await startServer({ settings: { sleepAfter: 0.1 } });
    const { snapshots } = openWorld(server.world);
    const alice = await server.signIn("alice");
    const [id, sender, waiter] = [await alice.create(), await alice.create(), await alice.create()];
    const untilAsleep = (computer) => eventually(() => expect(snapshots.has(computer)).toBe(true));
    await alice.start(id, LISTENER);
    await alice.see(id, "listening");
    await untilAsleep(id);
    alice.type(id, "k");
    await alice.see(id, "1 char k");
    await untilAsleep(id);
    await alice.write(id, "upload", "text");
    await untilAsleep(id);
    await alice.run(sender, `rednet.open("back") rednet.send(${id}, "hello")`);
    await alice.see(id, "2 rednet_message hello");
    expect(alice.computers.get(id).on).toBe(true);

    await alice.start(waiter, `print("waiting") sleep(2) print("woken")`);
    await alice.see(waiter, "waiting");
    await untilAsleep(waiter);
    await alice.see(waiter, "woken");
  });

  test("takes a computer off the network of a group that its owner left while it was stopped", async () => {
    const server = await startServer();
    let alice = await server.signIn("alice", "--group", "red");
    const [moved, sender] = [await alice.create({ network: "red" }), await alice.create({ network: "private" })];
    await alice.start(moved, LISTENER);
    await alice.see(moved, "listening");
    await server.stop();
    await server.user("set", "alice", "--leave", "red");
    await server.start();
    alice = await server.signIn("alice");
    await alice.run(sender, `rednet.open("back") rednet.send(${moved}, "hello")`);
    await alice.see(moved, "1 rednet_message hello");
  });

  test("puts a large computer to sleep too", async () => {
    const server = await startServer({ settings: { sleepAfter: 0.1 } });
    const { snapshots } = openWorld(server.world);
    const alice = await server.signIn("alice");
    const large = await alice.create();
    await alice.start(large, `local list = {} for n = 1, 1e5 do list[n] = { n } end print("full") read() print(#list)`);
    await alice.see(large, "full");
    const small = await alice.create();
    await eventually(() => expect(snapshots.has(small)).toBe(true));
    await eventually(() => expect(snapshots.has(large)).toBe(true));
  });
});
