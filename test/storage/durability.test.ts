/** What a crash or a full disk leaves of a file. */
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { WriteJob } from "../../src/computer/fs/handle.js";
import { FileSystem, finish } from "../../src/computer/fs/index.js";
import { FolderMount } from "../../src/node/folder-mount.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { startMoonrack, temporaryFolder } from "../support/cli.js";

const SPACE = { capacity: 1e7 };
const write = (handle, bytes) => finish(new WriteJob(handle, bytes));

function openWorld(file = join(temporaryFolder(), "world.db")) {
  const world = WorldFile.open(file, { now: () => 0, create: true });
  onTestFinished(() => world.close());
  return world;
}

const diskOf = (world, space = SPACE) => new FileSystem(world.disks.mount("computer", 0, space));

/** Each gives a disk, and a way to read a file as another process would if this one died now. */
const DISKS = {
  world() {
    const world = openWorld();
    const other = openWorld(world.database.name);
    return { files: diskOf(world), afterCrash: (path) => diskOf(other).readFile(path) };
  },
  folder() {
    const folder = temporaryFolder();
    const afterCrash = (path) => readFileSync(join(folder, path), "latin1");
    return { files: new FileSystem(new FolderMount(folder, SPACE)), afterCrash };
  },
};

describe.each(Object.keys(DISKS))("a file in a %s", (kind) => {
  test("holds what it held at its last flush, whatever has been written or read since", () => {
    const { files, afterCrash } = DISKS[kind]();
    const edit = fc.tuple(fc.nat(150_000), fc.integer({ min: 1, max: 90_000 }), fc.boolean());
    const session = fc.tuple(fc.constantFrom("w", "a", "r+"), fc.array(edit, { maxLength: 4 }));
    const property = fc.property(fc.array(session, { maxLength: 3 }), (sessions) => {
      let flushed = "old";
      files.writeFile("file", flushed);
      for (const [mode, edits] of sessions) {
        const handle = files.open("file", mode);
        let written = mode === "w" ? "" : flushed;
        for (const [index, [wanted, length, flush]] of edits.entries()) {
          const [position, bytes] = [mode === "a" ? written.length : wanted, `${index}`.repeat(length)];
          handle.position = position;
          write(handle, bytes);
          written = written.slice(0, position).padEnd(position, "\0") + bytes + written.slice(position + length);
          if (flush) handle.file.flush();
          if (flush) flushed = written;
          expect([files.readFile("file") === written, afterCrash("file") === flushed]).toEqual([true, true]);
        }
        handle.close();
        flushed = written;
        expect(afterCrash("file") === flushed).toBe(true);
      }
      expect([files.list(""), files.mountAt("").quota.used]).toEqual([["file"], Math.max(flushed.length, 500)]);
    });
    fc.assert(property, { seed: 12, numRuns: 40 });
  });

  test("is saved where it has been moved to, and can take another's place", () => {
    const { files, afterCrash } = DISKS[kind]();
    files.writeFile("a/file", "old");
    files.writeFile("other", "replaced");
    const handle = files.open("a/file", "w");
    write(handle, "n".repeat(100_000));
    finish(files.moving("a", "b"));
    finish(files.replacing("b/file", "other"));
    finish(files.deleting("b"));
    expect(afterCrash("other")).toBe("old");
    handle.close();
    expect([files.list(""), afterCrash("other").length, files.mountAt("").quota.used]).toEqual([["other"], 1e5, 1e5]);
  });
});

test("a rewrite in a folder keeps the file's permissions, and a link to it", () => {
  const folder = temporaryFolder({ script: "old" });
  chmodSync(join(folder, "script"), 0o751);
  symlinkSync("script", join(folder, "link"));
  new FileSystem(new FolderMount(folder, SPACE)).writeFile("link", "new");
  expect(readFileSync(join(folder, "script"), "utf8")).toBe("new");
  expect([statSync(join(folder, "script")).mode & 0o777, readdirSync(folder)]).toEqual([0o751, ["link", "script"]]);
});

test("what a crash left past the end of a file does not show when the file grows", () => {
  const world = openWorld();
  diskOf(world).writeFile("log", "kept");
  write(diskOf(world).open("log", "a"), "x".repeat(100_000));
  const restarted = diskOf(openWorld(world.database.name));
  restarted.at("log").withFile("r+", (file) => file.write(99_999, "!"));
  expect(restarted.readFile("log") === `${"kept".padEnd(99_999, "\0")}!`).toBe(true);
});

test("files that are being rewritten cannot keep many times a disk's capacity on the host", () => {
  const world = openWorld();
  const files = diskOf(world, { capacity: 200_000 });
  for (let index = 0; index < 30; index++) {
    files.writeFile(`file${index}`, "x".repeat(150_000));
    files.open(`file${index}`, "w");
  }
  expect(world.disks.used("computer", 0)).toBeLessThan(3 * 200_000);
});

test("on a full disk a save says so, keeps the old contents and its quota, and works once there is room", () => {
  const world = openWorld();
  const files = diskOf(world);
  const { quota } = files.mountAt("");
  for (const name of ["large", "small", "log"]) files.writeFile(name, "old");
  const log = files.open("log", "a");
  world.database.pragma("max_page_count = 1");

  const large = files.open("large", "w");
  expect(() => write(large, "x".repeat(500_000))).toThrow("the host's disk is full");
  expect(() => files.writeFile("small", "x".repeat(30_000))).toThrow("the host's disk is full");
  expect(() => write(log, "x".repeat(60_000))).toThrow("the host's disk is full");
  expect(() => world.records.set("key", "x".repeat(60_000))).toThrow("The disk that holds the world is full");
  expect(quota.used).toBe(1500);

  world.database.pragma("max_page_count = 100000");
  write(log, ", new");
  files.closeAll();
  expect(["large", "small", "log"].map((name) => files.readFile(name))).toEqual(["old", "old", "old, new"]);
});

test.each(["world", "folder"])("kill -9 in the middle of a save leaves a file in a %s as it was", async (kind) => {
  const cwd = temporaryFolder({
    "save.lua": `
      local file = fs.open("data", "wb") file.write("old contents") file.close()
      fs.open("data", "wb").write(("n"):rep(3e6))
      print("half saved") os.pullEvent("never")`,
  });
  const args = kind === "world" ? ["--headless", "--world", "world.db", "--script"] : ["run", "--write"];
  const child = startMoonrack([...args, "save.lua"], { cwd });
  let printed = "";
  for await (const text of child.stdout) {
    printed += text;
    if (printed.includes("half saved")) child.kill("SIGKILL");
  }
  expect(printed).toContain("half saved");
  if (kind === "world") expect(diskOf(openWorld(join(cwd, "world.db"))).readFile("data")).toBe("old contents");
  else
    expect([readFileSync(join(cwd, "data"), "utf8"), readdirSync(cwd)]).toEqual(["old contents", ["data", "save.lua"]]);
});

test("a large delete needs no temporary file", () => {
  const world = openWorld();
  world.computers.create();
  diskOf(world).writeFile("large", "x".repeat(4e6));
  const descriptors = () => readdirSync("/dev/fd").length;
  const before = descriptors();
  world.transaction(() => {
    world.computers.remove(0);
    expect(descriptors()).toBe(before);
  });
});
