import { expect, test } from "vitest";
import { CLOSE } from "../../src/protocol/index.js";
import { startServer } from "../support/server.js";

const BOT = "function onTick() bot:setThrust(1, 0) end";

test("a user who is given the name of a removed one inherits nothing", async () => {
  const server = await startServer();
  const [removed, other] = [await server.signIn("player1"), await server.signIn("player2")];
  const { bot } = await removed.request("submitBot", { name: "Mine", source: `-- private plan\n${BOT}` });
  const turtle = await removed.create({ kind: "turtle" });
  await removed.run(turtle, "assert(turtle.digDown())");
  const shared = await other.create();
  await other.request("share", { computer: shared, user: "player1", access: "control" });
  await server.stop();
  await server.user("remove", "player1");
  server.tokens.set("player1", await server.user("add", "player1"));
  await server.start();

  const heir = await server.signIn("player1");
  expect(heir.welcome.computers).toEqual([]);
  await expect(heir.request("readBot", { bot })).rejects.toMatchObject({ code: "not_found" });
  expect((await heir.request("ladder")).bots.filter(({ owner }) => owner === "player1")).toEqual([]);
  expect(await heir.run(await heir.create({ kind: "turtle" }), "return turtle.detectDown()")).toBe(true);
});

test("the first admin's link works once, and each start replaces it until it has been used", async () => {
  const server = await startServer({ claimsAdmin: false });
  const replaced = server.linkToken;
  await server.restart();
  const { linkToken: token } = server;
  const metrics = (token) => fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
  await expect(server.connect({ token: replaced }).welcome).rejects.toMatchObject({ code: CLOSE.unauthorised });
  expect((await metrics(token)).status).toBe(401);

  const outcomes = await Promise.allSettled([1, 2, 3].map(() => server.connect({ token }).welcome));
  const welcomes = outcomes.flatMap(({ value }) => value ?? []);
  expect(welcomes).toMatchObject([{ user: { name: "admin", admin: true } }]);
  await server.restart();
  expect(server.linkToken).toBeUndefined();
  expect((await metrics(welcomes[0].token)).status).toBe(200);
  expect(server.stdout + server.log).not.toContain(welcomes[0].token);
});
