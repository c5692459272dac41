import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openSocket } from "../../src/node/remote/connect.js";
import { CLOSE, encodeMessage } from "../../src/protocol/index.js";
import { REQUESTS } from "../../src/protocol/requests.js";
import { moonrack } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";

/** Each request that names a computer, with the access that it needs, and how it fails even so. `destroy` must come last. */
const NEEDS = {
  watch: ["view", {}],
  input: ["control", { input: { type: "char", text: "x" } }],
  touch: ["control", { monitor: "top", x: 1, y: 1 }],
  power: ["control", { action: "on" }],
  run: ["control", { path: "a" }],
  transfer: ["control", { files: [{ name: "a", bytes: new Uint8Array(1) }] }],
  label: ["control", { label: "mine" }],
  writeFile: ["control", { path: "a", bytes: new Uint8Array(1) }],
  listFiles: ["control", { path: "" }],
  statFile: ["control", { path: "a" }],
  readFile: ["control", { path: "a" }],
  makeDirectory: ["control", { path: "folder" }],
  copyFile: ["control", { path: "a", to: "folder/b" }],
  moveFile: ["control", { path: "a", to: "folder/c" }],
  deleteFile: ["control", { path: "folder" }],
  attach: ["owner", { device: { type: "speaker" } }],
  detach: ["owner", { name: "top" }],
  network: ["owner", { network: "private" }],
  share: ["owner", { user: "stranger", access: "control" }],
  inspect: ["view", {}],
  give: ["control", { name: "dirt", count: 1 }, "invalid"],
  take: ["control", {}, "invalid"],
  setFuel: ["control", { fuel: 1 }, "invalid"],
  setDisk: ["owner", {}, "invalid"],
  placeBlock: ["owner", { at: [5, 70, 5], block: "stone" }],
  useBlock: ["owner", { at: [5, 70, 5] }, "invalid"],
  breakBlock: ["owner", { at: [5, 70, 5] }],
  carry: ["owner", { to: [0, 70, 0] }, "invalid"],
  setSpeed: ["owner", { speed: 1 }],
  viewChunk: ["owner", { at: [0, 0, 0] }],
  viewChanges: ["owner", {}],
  stop: ["admin", {}],
  destroy: ["owner", {}],
};

const outcomeOf = (promise) =>
  promise.then(
    () => "done",
    (error) => error.code,
  );

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

test("every request about a computer needs its level of access, and an admin is a stranger to it", async () => {
  const aboutComputers = Object.keys(REQUESTS).filter((type) => "computer" in REQUESTS[type].shape);
  expect(aboutComputers.sort()).toEqual([...Object.keys(NEEDS), "unwatch"].sort());

  const server = await startServer();
  const users = {};
  for (const name of ["stranger", "admin", "view", "control", "owner"]) users[name] = await server.signIn(name);
  const computer = await users.owner.create();
  for (const access of ["view", "control"]) await users.owner.request("share", { computer, user: access, access });
  await eventually(() => expect(users.view.computers.get(computer)).toMatchObject({ access: "view", shares: [] }));
  expect(users.owner.computers.get(computer).shares).toHaveLength(2);

  const levels = ["view", "control", "owner"];
  for (const [name, user] of Object.entries(users)) {
    for (const [type, [needed, fields, allowed = "done"]] of Object.entries(NEEDS)) {
      const byLevel = levels.indexOf(name) >= levels.indexOf(needed) ? allowed : "forbidden";
      const ordinary = levels.includes(name) ? byLevel : "not_found";
      const expected = needed !== "admin" ? ordinary : name === "admin" ? "done" : "forbidden";
      if (name === "owner" && type === "share") {
        expect([users.stranger, users.admin].map((each) => each.computers.size + each.screens.size)).toEqual([0, 0]);
      }
      expect([name, type, await outcomeOf(user.request(type, { computer, ...fields }))]).toEqual([
        name,
        type,
        expected,
      ]);
    }
  }
  await eventually(() => expect(users.view.computers.size).toBe(0));
  for (const type of ["overview", "invite"]) expect(await outcomeOf(users.owner.request(type))).toBe("forbidden");
});

test("taking a share back stops the screen at once, and a user may give one up", async () => {
  const server = await startServer();
  const [alice, bob] = [await server.signIn("alice"), await server.signIn("bob")];
  const computer = await alice.create();
  await alice.request("share", { computer, user: "bob", access: "view" });
  alice.type(computer, "shared");
  await bob.see(computer, "shared");

  await alice.request("share", { computer, user: "bob", access: "none" });
  alice.type(computer, " secret");
  await alice.see(computer, "secret");
  await bob.request("ping");
  expect(bob.screen(computer)).not.toContain("secret");
  expect(bob.computers.size).toBe(0);

  await alice.request("share", { computer, user: "bob", access: "view" });
  await bob.request("share", { computer, user: "bob", access: "none" });
  await eventually(() => expect(alice.computers.get(computer).shares).toEqual([]));
  await expect(alice.request("share", { computer, user: "nobody", access: "view" })).rejects.toThrow("no user named");
});

test("routes check tokens and origins, and failed sign-ins are limited", async () => {
  const server = await startServer({ args: ["--origin", "https://game.test"], settings: { signInAttempts: 3 } });
  const token = await server.addUser("alice");
  const statusOf = async (path, options) => (await fetch(server.url + path, options)).status;
  expect(await statusOf("/healthz")).toBe(200);
  expect(await statusOf("/nothing/here")).toBe(404);
  const page = await fetch(server.url);
  const again = await fetch(server.url, { headers: { "if-none-match": page.headers.get("etag") } });
  expect([await page.text(), again.status]).toEqual([expect.stringContaining("<html"), 304]);
  for (const { headers } of [page, again]) {
    expect(headers.get("content-security-policy")).toContain("script-src 'self'");
    expect(headers.get("x-content-type-options")).toBe("nosniff");
  }
  expect(await statusOf("/metrics")).toBe(401);
  expect(await statusOf("/metrics", bearer(token))).toBe(403);
  await (await server.signIn("alice")).create();
  const metrics = await (await fetch(`${server.url}/metrics`, bearer(server.adminToken))).text();
  expect(metrics).toContain('moonrack_computers{user="alice"} 1');
  expect(metrics).toContain("# TYPE moonrack_cpu_seconds_total counter");

  const opens = (origin) => {
    const socket = openSocket(server.url, { origin });
    return once(socket, "open").then(
      () => socket.close() ?? "open",
      (error) => error.message,
    );
  };
  for (const origin of [server.url, "https://game.test"]) expect(await opens(origin)).toBe("open");
  for (const origin of ["https://other.test", "null", `${server.url}0`]) expect(await opens(origin)).toContain("403");

  const eager = openSocket(server.url);
  eager.on("open", () => eager.send(encodeMessage({ type: "create" })));
  expect((await once(eager, "close"))[0]).toBe(CLOSE.malformed);
  await expect(server.connect({ token, version: 2 }).welcome).rejects.toMatchObject({ code: CLOSE.version });

  await expect(server.connect({ token: "wrong" }).welcome).rejects.toMatchObject({ code: CLOSE.unauthorised });
  await expect(server.connect({ invite: "wrong", name: "x" }).welcome).rejects.toThrow("invite is not valid");
  expect(await statusOf("/metrics", bearer("wrong"))).toBe(401);
  await expect(server.connect({ token }).welcome).rejects.toThrow("(limit: signInAttempts)");
  const disguised = { headers: { ...bearer("wrong").headers, "x-forwarded-for": "203.0.113.1" } };
  expect(await statusOf("/metrics", disguised)).toBe(429);
});

test("users are reset, suspended and removed while the server runs, and no token is stored or logged", async () => {
  const server = await startServer();
  const first = await server.signIn("alice", "--computers", "2");
  expect(first.token).toMatch(/^mr_[\w-]{32}$/);
  const computer = await first.create();
  await first.write(computer, "diary", "dear diary");

  server.tokens.set("alice", await server.user("reset", "alice"));
  expect(await first.client.closed).toMatchObject({ code: CLOSE.unauthorised, message: "This token was revoked." });
  await expect(server.connect({ token: first.token }).welcome).rejects.toThrow("does not know that token");

  const second = await server.signIn("alice");
  await server.user("suspend", "alice");
  expect((await second.client.closed).message).toContain("suspended");
  await expect(server.signIn("alice")).rejects.toThrow("suspended");
  const admin = await server.signIn("admin");
  expect((await admin.request("overview")).workers[0].users).toEqual([]);
  await server.user("resume", "alice");
  const third = await server.signIn("alice");
  expect(await third.read(computer, "diary")).toBe("dear diary");

  const stored = ["", "-wal"].map((suffix) => readFileSync(server.world + suffix, "latin1")).join("");
  for (const token of [first.token, third.token, server.adminToken]) expect(stored + server.log).not.toContain(token);

  const kept = await admin.create();
  await admin.request("share", { computer: kept, user: "alice", access: "control" });
  await server.user("remove", "alice");
  expect((await third.client.closed).code).toBe(CLOSE.unauthorised);
  const { stdout } = await moonrack(["computers", "--json", "--world", server.world]);
  expect(JSON.parse(stdout).map(({ id }) => id)).toEqual([kept]);
  server.tokens.delete("alice");
  expect((await server.signIn("alice")).welcome.computers).toEqual([]);

  const [, invite] = (await server.user("invite", "--group", "red")).split(`${server.url}/#invite=`);
  for (const name of ["ALICE", "Admin", "two words"]) {
    await expect(server.connect({ invite, name }).welcome).rejects.toMatchObject({ code: CLOSE.forbidden });
  }
  const { user } = await server.connect({ invite, name: "carol" }).welcome;
  expect(user).toMatchObject({ name: "carol", admin: false, networks: ["public", "private", "red"] });
  await expect(server.connect({ invite, name: "dave" }).welcome).rejects.toThrow("invite is not valid");
});
