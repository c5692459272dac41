import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { ceilingOf, levelOf } from "../../src/server/hosting/fairness.js";
import { eventually, startServer } from "../support/server.js";

const BUSY = `while true do for _ = 1, 1e5 do end os.queueEvent("again") os.pullEvent("again") end`;

test("a user's computers share their quotas of computers, memory and HTTP", async () => {
  const site = createServer((request, response) => response.end("x".repeat(Number(request.url.slice(1)))));
  await once(site.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => site.close());
  const get = (bytes) => `local page, problem = http.get("http://127.0.0.1:${site.address().port}/${bytes}")`;

  const server = await startServer({ args: ["--http-allow", "127.0.0.1"] });
  const alice = await server.signIn("alice", "--computers", "2", "--memory", "24", "--http-requests", "3");
  const made = await Promise.allSettled([1, 2, 3].map(() => alice.request("create")));
  expect(made[2].reason.message).toContain("(limit: userComputers)");
  const [first, second] = made.map(({ value }) => value?.id);
  for (const id of [first, second]) await alice.see(id, /^>/m);

  const hold = `_G.held = {} for index = 1, 18 do held[index] = ("x"):rep(2 ^ 20 - index) end return #held`;
  expect(await alice.run(first, hold)).toBe(18);
  const holdOrLetGo = `local ok, result = pcall(function() ${hold} end) _G.held = nil return result`;
  expect(await alice.run(second, holdOrLetGo)).toContain("(limit: userMemory)");
  await alice.request("power", { computer: first, action: "reboot" });
  expect(await alice.run(second, holdOrLetGo)).toBe(18);

  const untilRefused = (bytes) => `for _ = 1, 20 do ${get(bytes)} if not page then return problem end end`;
  const advice = [];
  alice.client.on("advice", ({ message }) => advice.push(message));
  const expectAdvice = (words) => eventually(() => expect(advice.join()).toContain(words));
  expect(await alice.run(second, untilRefused(1))).not.toContain("limit:");
  await expectAdvice("(limit: userHttpRequests)");
  const bob = await server.signIn("bob", "--set", "userHttpBytes=100000");
  bob.client.on("advice", ({ message }) => advice.push(message));
  await bob.run(await bob.create(), untilRefused(60_000));
  await expectAdvice("(limit: userHttpBytes)");

  await server.user("set", "alice", "--computers", "3", "--no-http");
  await eventually(() => alice.request("create"));
  expect(await alice.run(second, untilRefused(1))).toBe("Domain not permitted");
  await expectAdvice("httpEnabled");
});

test("a computer that sends too fast is slowed, and nothing is lost", async () => {
  const server = await startServer({ workers: 2 });
  const [alice, bob] = [await server.signIn("alice"), await server.signIn("bob")];
  const [sender, receiver] = [await alice.create(), await bob.create()];
  await alice.start(
    sender,
    `peripheral.call("back", "open", 2) print("waiting") os.pullEvent("modem_message")
    for number = 1, 4000 do peripheral.call("back", "transmit", 1, 1, number) end`,
  );
  await alice.see(sender, "waiting");
  const lowered = new Promise((resolve) => alice.client.on("account", resolve));
  await Promise.all([server.user("set", "alice", "--messages", "10"), lowered]);
  await bob.start(
    receiver,
    `peripheral.call("back", "open", 1) peripheral.call("back", "transmit", 2, 2, "go")
    for expected = 1, 4000 do
      assert(select(5, os.pullEvent("modem_message")) == expected)
      if expected == 15 then print("past the burst") end
    end
    print("all came")`,
  );
  await bob.see(receiver, "past the burst");
  // At this rate the rest would take minutes.
  await bob.request("statFile", { computer: receiver, path: "" });
  expect(bob.screen(receiver)).not.toContain("all came");
  await server.user("set", "alice", "--messages", "50000");
  await bob.see(receiver, "all came");
});

test("the share that users get in a crowded worker becomes the ceiling in the other", async () => {
  const server = await startServer({ workers: 2 });
  const admin = await server.signIn("admin");
  const ceiling = async () => {
    const metrics = await fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${admin.token}` } });
    return Number(/^moonrack_cpu_ceiling (.*)/m.exec(await metrics.text())[1]);
  };
  const users = [];
  for (const name of ["one", "idle", "two"]) {
    const user = await server.signIn(name);
    users.push([user, await user.create()]);
  }
  expect((await admin.request("overview")).workers.map(({ users }) => users.join())).toEqual(["one,two", "idle"]);
  await eventually(async () => expect(await ceiling()).toBe(1));
  for (const [user, id] of [users[0], users[2]]) await user.start(id, BUSY);
  await eventually(async () => expect(await ceiling()).toBeLessThan(0.6));
});

test("only a worker that is out of time holds the others back", () => {
  const even = (count, used, weight = 1) => Array.from({ length: count }, () => ({ used, weight }));
  expect(levelOf(0.2, even(100, 0.001))).toBe(Infinity);
  expect(levelOf(1, [...even(4, 0.24), ...even(40, 0.001)])).toBeCloseTo(0.24);
  expect(levelOf(1, [...even(1, 0.75, 3), ...even(1, 0.25)])).toBeCloseTo(0.25);
  expect(levelOf(1, even(4, 0.1), 0.4)).toBeCloseTo(0.25);
  expect(ceilingOf([])).toBe(Infinity);
  expect(ceilingOf([Infinity, 0.25, 0.5])).toBeCloseTo(0.25, 1);
});
