import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { FileSystem, finish } from "../../src/computer/fs/index.js";
import { packagePath } from "../../src/node/paths.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { inspect, migrate } from "../../src/node/storage/schema.js";
import { temporaryFolder } from "../support/cli.js";

const newPath = () => join(temporaryFolder(), "world.db");

function open(file, options = {}) {
  const world = WorldFile.open(file, { now: () => 0, create: true, ...options });
  onTestFinished(() => world.close());
  return world;
}

const diskOf = (world, kind = "computer", id = 0) => new FileSystem(world.disks.mount(kind, id, { capacity: 1e8 }));

function runSql(file, sql) {
  const database = new Database(file);
  database.exec(sql);
  database.close();
}

function savedWorld(file) {
  const world = open(file);
  for (let index = 0; index < 50; index++) diskOf(world).writeFile(`file${index}`, "x".repeat(3000));
  world.close();
}

test("computers, floppies and settings are there after a restart", () => {
  const file = newPath();
  const first = open(file);
  first.computers.put({ ...first.computers.create({ kind: "turtle", label: "caf\xe9" }), on: true });
  first.disks.setLabel("floppy", first.disks.createFloppy(), "music");
  first.records.set("rack/1", { a: [1] });
  first.records.set("seed", 4);
  diskOf(first).open("left open", "w").file.write(0, "saved at close");
  first.close();

  const world = open(file);
  expect(world.computers.list()).toEqual([{ id: 0, kind: "turtle", label: "caf\xe9", on: true }]);
  expect(world.disks.getLabel("floppy", 0)).toBe("music");
  expect([...world.records.list("rack/")]).toEqual([["rack/1", { a: [1] }]]);
  expect(diskOf(world).readFile("left open")).toBe("saved at close");
  expect(diskOf(world, "floppy").list("")).toEqual([]);
  expect(world.disks.mount("computer", 0, { capacity: 600 }).quota.free).toBe(100);
});

test("a removed computer takes its disk with it, and its id is not given out again", () => {
  const world = open(newPath());
  diskOf(world, "computer", world.computers.create().id).writeFile("file", "private");
  world.computers.remove(0);
  expect(world.computers.create().id).toBe(1);
  expect(world.sql.all("SELECT * FROM pages")).toEqual([]);
});

test("a big file is deleted a little at a time, and rewriting does not grow the world", () => {
  const world = open(newPath());
  const files = diskOf(world);
  const pages = () => world.sql.get("SELECT count(*) AS count FROM pages").count;
  files.writeFile("big", "x".repeat(200 * 16_384));
  finish(files.deleting("big"));
  expect(pages()).toBeGreaterThan(100);
  for (let round = 0; round < 50; round++) files.writeFile("small", "x");
  expect(pages()).toBeLessThan(3);
});

test("a flush writes only what changed", () => {
  const world = open(newPath());
  const files = diskOf(world);
  files.writeFile("log", "x".repeat(1e6));
  const changes = () => world.sql.get("SELECT total_changes() AS count").count;
  const before = changes();
  files.at("log").withFile("a", (file) => file.write(file.size, "line"));
  expect(changes() - before).toBe(2);
});

test("a world has one runner, while others may open it", () => {
  const file = newPath();
  const runner = open(file, { run: true });
  expect(() => open(file, { run: true })).toThrow(/another Moonrack process is running its computers/);
  open(file).records.set("beside", true);
  expect(runner.records.get("beside")).toBe(true);
  runner.close();
  expect(open(file, { run: true }).records.get("beside")).toBe(true);
});

test("flushed data survives kill -9, and the run lock does not", async () => {
  const file = newPath();
  const writer = packagePath("test/storage/writer.ts");
  const child = spawn(
    process.execPath,
    ["--import", "tsx", "--import", packagePath("test/support/lua-as-text.mjs"), writer, file],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  let acknowledged = "";
  await new Promise((resolve, reject) => {
    child.on("exit", () => reject(new Error("The writer ended by itself")));
    child.stdout.on("data", (text) => {
      acknowledged += text;
      if (acknowledged.length > 1000) resolve();
    });
  });
  expect(() => open(file, { run: true })).toThrow(/already in use/);
  child.kill("SIGKILL");
  await once(child, "close");

  const files = diskOf(open(file, { run: true }));
  const rounds = acknowledged.trim().split("\n");
  expect(files.readFile("log").slice(0, acknowledged.length)).toBe(acknowledged);
  expect(rounds.map((round) => files.readFile(`closed/${round}`))).toEqual(rounds);
  expect(Number(files.readFile("counter"))).toBeGreaterThanOrEqual(rounds.length);
});

const damage = (change) => (file) => {
  savedWorld(file);
  writeFileSync(file, change(readFileSync(file)));
};

const alter = (sql) => (file) => {
  savedWorld(file);
  runSql(file, sql);
};

test.each([
  ["a text file", (file) => writeFileSync(file, "print('hello')\n".repeat(100)), /not a Moonrack world/],
  ["a file of one byte", (file) => writeFileSync(file, "\n"), /not a Moonrack world/],
  ["another program's database", (file) => runSql(file, "CREATE TABLE notes (text)"), /another program's/],
  ["a cut-off world", damage((bytes) => bytes.subarray(0, bytes.length / 2)), /corrupt/],
  ["an overwritten world", damage((bytes) => bytes.fill(0xff, 40_000, 60_000)), /corrupt/],
  ["a newer format", alter("PRAGMA user_version = 99"), /newer version/],
  ["a newer table", alter("UPDATE schemas SET version = 99 WHERE area = 'disks'"), /newer version/],
  ["an unknown area", alter("INSERT INTO schemas VALUES ('future', 1)"), /newer version/],
])("%s is refused and left as it was", (_, make, message) => {
  const file = newPath();
  make(file);
  const before = readFileSync(file);
  expect(() => open(file, { run: true })).toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
  expect(readdirSync(dirname(file))).toEqual(["world.db"]);
});

test("a world is made only when that is asked for", () => {
  const file = newPath();
  expect(() => open(file, { create: false })).toThrow(/There is no world at/);
  expect(existsSync(file)).toBe(false);
  expect(() => open(dirname(file))).toThrow(/is a folder/);
});

test("migrations run once each, and a failed upgrade leaves nothing behind", () => {
  const database = new Database(":memory:");
  const scripts = ["CREATE TABLE notes (a)", "ALTER TABLE notes ADD b", "nonsense"];
  const release = (count) => [{ area: "notes", migrations: scripts.slice(0, count) }];
  migrate(database, release(1));
  expect(() => migrate(database, release(3))).toThrow(/syntax/);
  expect(inspect(database, release(2))).toBe("older");
  migrate(database, release(2));
  expect(database.pragma("table_info(notes)").map((column) => column.name)).toEqual(["a", "b"]);
});

test("a world of format 1 still opens", () => {
  const file = newPath();
  runSql(file, readFileSync(packagePath("test/fixtures/world-format-1.sql"), "utf8"));
  const world = open(file, { run: true });
  expect(world.computers.get(3)).toEqual({ id: 3, kind: "turtle", label: "Digger", on: true });
  expect(world.records.get("greeting")).toEqual({ text: "hello" });
  const files = diskOf(world, "computer", 3);
  expect(files.list("")).toEqual(["caf\xe9", "lib"]);
  expect(files.readFile("lib/a.lua")).toBe("return 1");
  expect(files.readFile("caf\xe9")).toBe(`${"\0".repeat(16_384)}\xff`);
  expect(diskOf(world, "floppy", 0).readFile("song")).toBe("la");
});
