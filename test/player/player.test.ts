import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { VirtualClock } from "../../src/base/clock.js";
import { PacedClock } from "../../src/base/paced-clock.js";
import { packagePath } from "../../src/node/paths.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";
import { bootStation } from "../support/site.js";
import { openFolder, PROMPT } from "../tui/support.js";

test("a spec acts as the player", async () => {
  const peripherals = { left: { type: "drive" }, store: { type: "chest" } };
  const cwd = temporaryFolder({
    "moonrack.json": JSON.stringify({
      terrain: { kind: "plain" },
      computers: [
        { folder: "own", position: [0, 64, 0], peripherals },
        { kind: "turtle", label: "Turtle", position: [0, 64, 5] },
      ],
    }),
    "own/player_spec.lua": readFileSync(packagePath("test/player/player_spec.lua")),
  });
  expect(await moonrack(["test"], { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining("8 passed") });
});

test("the reactor's specs pass", async () => {
  const outcome = await moonrack(["test", "--timeout", "100"], { cwd: packagePath("computers/reactor") });
  expect(outcome).toMatchObject({ status: 0, stdout: expect.stringContaining("3 passed") });
});

test("a paced clock keeps its appointments at its speed, and none while it stands", () => {
  const real = new VirtualClock({ repeatable: true });
  const clock = new PacedClock(real);
  const kept = [];
  for (const time of [100, 500]) clock.at(time, () => kept.push([Math.round(real.now()), Math.round(clock.now())]));
  real.jump();
  clock.speed = 0;
  real.advance(1000);
  clock.speed = 4;
  real.jump();
  expect(kept).toEqual([
    [100, 100],
    [1200, 500],
  ]);
  expect(clock.date() - real.date()).toBe(-700);
});

test("a view is sent blocks, then only what changes, with a turtle's trail", async () => {
  const turtle = await bootStation({ id: 0, kind: "turtle" }, { terrain: "plain" });
  const view = (since) => turtle.site.send({ type: "viewChanges", computer: 0, since });
  const { palette, runs } = await turtle.site.send({ type: "viewChunk", computer: 0, at: [0, 48, 0] });
  expect([palette[runs.at(-2)].name, runs.at(-1)]).toEqual(["minecraft:grass_block", 256]);

  const first = view();
  const done = turtle.run("turtle.digDown() turtle.down() turtle.turnRight()");
  await turtle.advance({ seconds: 2 });
  await done;
  const second = view(first.cursor);
  expect(second).toMatchObject({ isReset: false, computers: [{ facing: "east", trail: [[0, 63, 0]] }] });
  expect(second.blocks).toContainEqual([[0, 63, 0], 0]);
  expect(view(second.cursor)).toMatchObject({ blocks: [], computers: [{ trail: [] }] });
  expect(view([1, 1])).toMatchObject({
    isReset: true,
    computers: [
      {
        trail: [
          [0, 64, 0],
          [0, 63, 0],
        ],
      },
    ],
  });
});

test("in a world that others play in, every deed needs permission, and creative ones an admin", async () => {
  const { site } = await bootStation({ id: 0 }, { terrain: "plain", scope: "shared" });
  site.add({ id: 1, kind: "turtle" }, { modems: { user: "player1" } });
  site.add({ id: 2, kind: "pocket" }, { modems: { user: "player1" } });
  const [at, free] = [
    [5, 64, 0],
    [5, 64, 1],
  ];
  site.world.placeChest(at, "chest", [{ name: "coal", count: 1 }]);
  site.world.setBlock([6, 64, 0], "lever[face=floor]");
  const send = (command) => () => site.send({ computer: 1, ...command });
  const creative = [
    { type: "give", at, name: "coal", count: 1 },
    { type: "take", at },
    { type: "setFuel", fuel: 1 },
    { type: "placeBlock", at: free, block: "stone" },
    { type: "breakBlock", at },
    { type: "useBlock", at: [9, 63, 0], item: "iron_hoe" },
    { type: "carry", computer: 2, to: free },
  ];
  for (const command of creative) expect(send(command)).toThrow("only an admin");
  expect(send({ type: "setSpeed", speed: 0 })).toThrow("keeps real time");

  site.world.permits = ({ user }) => user !== "player1";
  for (const command of [...creative, { type: "useBlock", at: [6, 64, 0] }]) {
    expect(send({ ...command, isAdmin: true })).toThrow(/protected/);
  }
  expect(send({ type: "inspect", at })()).toMatchObject({ name: "minecraft:chest", slots: undefined });
  expect(site.world.inventoryAt(at).stacks).toEqual([{ name: "minecraft:coal", count: 1 }]);
});

test("a server's user plays in their own world, at their own speed, and a guest reaches only the turtle", async () => {
  const server = await startServer();
  const [owner, guest] = [(await server.signIn("player1")).client, (await server.signIn("player2")).client];
  const { id: computer } = await owner.request("create", { kind: "turtle" });
  const { id: other } = await guest.request("create", {});
  const at = [0, 200, 0];
  await owner.request("placeBlock", { computer, at, block: "furnace" });
  await owner.request("give", { computer, name: "coal", count: 3 });
  await owner.request("setSpeed", { computer, speed: 0 });
  await owner.request("give", { computer, at, name: "sand", count: 20, slot: 1 });
  await owner.request("give", { computer, at, name: "coal", count: 3, slot: 2 });
  expect((await guest.request("viewChanges", { computer: other })).speed).toBe(1);
  await owner.request("setSpeed", { computer, speed: 64 });
  // At the usual speed this takes longer than the test may.
  await eventually(async () => expect((await owner.request("inspect", { computer, at })).slots[2]?.count).toBe(20));

  await expect(guest.request("inspect", { computer })).rejects.toThrow();
  await owner.request("share", { computer, user: "player2", access: "view" });
  expect((await guest.request("inspect", { computer })).slots[0]).toEqual({ name: "minecraft:coal", count: 3 });
  for (const [type, fields] of [
    ["take", {}],
    ["inspect", { at }],
    ["viewChunk", { at }],
    ["setSpeed", { speed: 1 }],
  ]) {
    await expect(guest.request(type, { computer, ...fields, isAdmin: true })).rejects.toMatchObject({
      code: "forbidden",
    });
  }
});

test("without userCreative a user cannot give, but can pause even a program that never waits", async () => {
  const server = await startServer({ settings: { yieldLimit: 0, userCreative: false } });
  const user = await server.signIn("player1");
  const computer = await user.create({ kind: "turtle" });
  await user.write(computer, "startup.lua", `while true do local f = fs.open("log", "a") f.write(".") f.close() end`);
  await user.request("power", { computer, action: "reboot" });
  const size = async () => (await user.request("statFile", { computer, path: "log" }))?.size;
  await eventually(async () => expect(await size()).toBeGreaterThan(0));
  await user.request("setSpeed", { computer, speed: 0 });
  const paused = await size();
  const advice = new Promise((resolve) => user.client.on("advice", resolve));
  await user.request("watch", { computer });
  user.client.send("input", { computer, input: { type: "key", key: 65 } });
  expect((await advice).message).toMatch("paused");
  expect(await size()).toBe(paused);
  await user.request("setSpeed", { computer, speed: 1 });
  await eventually(async () => expect(await size()).toBeGreaterThan(paused));

  const give = user.request("give", { computer, name: "coal", count: 1, isAdmin: true });
  await expect(give).rejects.toMatchObject({ code: "forbidden" });
});

test("in a shared world a member sees everything, but opens only their own, and makes nothing", async () => {
  const server = await startServer();
  const [admin, member] = [await server.signIn("admin"), await server.signIn("player1")];
  await admin.request("addWorld", { name: "town", terrain: "plain" });
  const own = await admin.create({ kind: "turtle", world: "town" });
  const computer = await member.create({ kind: "turtle", world: "town" });
  const at = [3, 70, 3];
  await admin.request("placeBlock", { computer: own, at, block: "chest" });
  await admin.request("give", { computer: own, at, name: "diamond", count: 1 });

  expect(await member.request("inspect", { computer, at })).not.toHaveProperty("slots");
  const { palette } = await member.request("viewChunk", { computer, at: [0, 64, 0] });
  expect(palette.map(({ name }) => name)).toContain("minecraft:chest");
  const { computers, speed } = await member.request("viewChanges", { computer });
  expect([computers.map(({ id }) => id), speed]).toEqual([[own, computer], undefined]);
  for (const [type, fields] of [
    ["give", { name: "diamond", count: 1 }],
    ["breakBlock", { at }],
    ["setSpeed", { speed: 0 }],
  ]) {
    await expect(member.request(type, { computer, ...fields })).rejects.toMatchObject({ code: "forbidden" });
  }
});

describe.runIf(needs("tmux"))("the terminal interface", () => {
  test("has a command line for the player", async () => {
    const terminal = openFolder({}, { args: ["--turtle"] });
    await terminal.find(PROMPT);
    terminal.press("F3", "a");
    await terminal.find("─ Player ─");
    terminal.type("place chest ~ ~1 ~\n");
    await terminal.find("Done.");
    terminal.type("give Coal 70 to 0 65 0\n");
    await terminal.find("Gave 70.");
    terminal.type("look top\n");
    await terminal.find("1: 64 coal, 2: 6 coal");
    terminal.type("giev coal\n");
    await terminal.find(/cannot giev.*give/);
  });
});
