/** The contract that every mount keeps, checked through the file system that scripts use. */
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { WriteJob } from "../../src/computer/fs/handle.js";
import { FileSystem, finish, MemoryMount, ROM } from "../../src/computer/fs/index.js";
import { FolderMount } from "../../src/node/folder-mount.js";
import { packagePath } from "../../src/node/paths.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { temporaryFolder } from "../support/cli.js";

const now = () => 1_700_000_000_000;
const EVERY_BYTE = String.fromCharCode(...Array(256).keys());

function worldDisk(capacity) {
  const world = WorldFile.open(":memory:", { now });
  onTestFinished(() => world.close());
  return world.disks.mount("computer", 0, { capacity });
}

const WRITABLE = {
  memory: (capacity) => new MemoryMount({ capacity, now }),
  overlay: (capacity) => new MemoryMount({ capacity, now }, new FolderMount(temporaryFolder())),
  folder: (capacity) => new FolderMount(temporaryFolder(), { capacity }),
  SQLite: worldDisk,
};

const MOTD = readFileSync(packagePath("rom/motd.txt"), "latin1");
const SAMPLE = { "motd.txt": Buffer.from(MOTD, "latin1"), "programs/hello.lua": "print(1)" };

function filled(mount) {
  const files = new FileSystem(mount);
  for (const [path, bytes] of Object.entries(SAMPLE)) files.writeFile(path, bytes.toString("latin1"));
  return mount;
}

const READABLE = {
  ...Object.fromEntries(Object.entries(WRITABLE).map(([name, make]) => [name, () => filled(make(1e6))])),
  "overlay, unchanged": () => new MemoryMount({ capacity: 0, now }, new FolderMount(temporaryFolder(SAMPLE))),
  "read-only folder": () => new FolderMount(temporaryFolder(SAMPLE)),
  ROM: () => ROM,
};

const write = (handle, bytes) => finish(new WriteJob(handle, bytes));

describe.each(Object.keys(READABLE))("reading a %s mount", (kind) => {
  test("files and directories are found, listed and read", () => {
    const files = new FileSystem(READABLE[kind]());
    expect(files.list("/")).toEqual(expect.arrayContaining(["motd.txt", "programs"]));
    expect(files.stat("")).toMatchObject({ isDirectory: true, size: 0 });
    expect(files.stat("programs")).toMatchObject({ isDirectory: true, size: 0 });
    expect(files.stat("motd.txt")).toMatchObject({ isDirectory: false, size: MOTD.length });
    expect(files.readFile("programs/../motd.txt")).toBe(MOTD);
    const handle = files.open("motd.txt", "r");
    handle.position = MOTD.length - 2;
    expect([handle.read(5), handle.read(5)]).toEqual([MOTD.slice(-2), ""]);
    handle.close();
  });

  test("what is missing or of the wrong kind is refused in the game's words", () => {
    const files = new FileSystem(READABLE[kind]());
    for (const path of ["ghost", "ghost/x", "motd.txt/x", "..", "__proto__"]) expect(files.exists(path)).toBe(false);
    expect(() => files.list("ghost")).toThrow("/ghost: No such file");
    expect(() => files.list("motd.txt")).toThrow("/motd.txt: Not a directory");
    expect(() => files.open("programs", "r")).toThrow("/programs: Not a file");
    expect(() => files.open("../motd.txt", "r")).toThrow("/../motd.txt: Invalid Path");
  });
});

describe.each(["read-only folder", "ROM"])("a %s mount", (kind) => {
  test("refuses every change", () => {
    const files = new FileSystem(READABLE[kind]());
    expect(() => files.open("motd.txt", "r+")).toThrow("/motd.txt: Access denied");
    expect(() => files.makeDirectory("new")).toThrow("/new: Access denied");
    expect(() => files.deleting("motd.txt")).toThrow("/motd.txt: Access denied");
    expect(() => files.moving("motd.txt", "new")).toThrow("Access denied");
  });
});

test("the ROM shows everything in its folder but the bios", () => {
  const expected = readdirSync(packagePath("rom")).filter((name) => name !== "bios.lua");
  expect(new FileSystem(ROM).list("")).toEqual(expected.sort());
  expect(ROM.stat("bios.lua")).toBeUndefined();
});

describe.each(Object.keys(WRITABLE))("writing a %s mount", (kind) => {
  function setUp(capacity = 1e7) {
    const mount = WRITABLE[kind](capacity);
    const files = new FileSystem(mount);
    onTestFinished(() => files.closeAll());
    return { files, quota: mount.quota };
  }

  test("every byte comes back, and missing parents are made", () => {
    const { files } = setUp();
    files.writeFile("a/b/c", EVERY_BYTE.repeat(300));
    expect(files.readFile("a/b/c")).toBe(EVERY_BYTE.repeat(300));
    files.writeFile("a/b/c", "short");
    expect(files.readFile("a/b/c")).toBe("short");
  });

  test("names with accents, in either encoding, are listed as they were written", () => {
    const { files } = setUp();
    const names = ["__proto__", "caf\xe9", "voil\xc3\xa0"];
    for (const name of names) files.writeFile(name, name);
    expect(files.list("")).toEqual(names);
    expect(names.map((name) => files.readFile(name))).toEqual(names);
  });

  test("a file cannot stand where a directory must, nor the reverse", () => {
    const { files } = setUp();
    files.writeFile("dir/file", "kept");
    expect(() => files.open("dir", "w")).toThrow("/dir: Cannot write to directory");
    expect(() => files.makeDirectory("dir/file")).toThrow("/dir/file: File exists");
    expect(() => files.open("dir/file/x", "w")).toThrow("/dir/file: File exists");
    expect(() => files.makeDirectory("dir/file/x/y")).toThrow("/dir/file/x/y: Access denied");
    expect(() => files.deleting("/")).toThrow("/: Access denied");
    expect(files.readFile("dir/file")).toBe("kept");
  });

  test("writes at any position leave what a plain buffer would hold", () => {
    const { files } = setUp();
    const edit = fc.tuple(fc.nat(70_000), fc.integer({ min: 1, max: 40_000 }), fc.boolean());
    const property = fc.property(fc.array(edit, { maxLength: 6 }), (edits) => {
      let expected = "";
      const handle = files.open("file", "w+");
      for (const [index, [position, length, flush]] of edits.entries()) {
        const bytes = `${index}`.repeat(length);
        handle.position = position;
        write(handle, bytes);
        if (flush) handle.file.flush();
        expected = expected.slice(0, position).padEnd(position, "\0") + bytes + expected.slice(position + length);
        expect(files.readFile("file") === expected).toBe(true);
      }
      handle.close();
      expect(files.readFile("file") === expected).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test("an open file follows a move, sees a rewrite, and outlives its deletion", () => {
    const { files, quota } = setUp();
    const log = files.open("log", "a");
    write(log, "one");
    finish(files.moving("log", "old"));
    write(log, "two");
    expect(files.stat("old").size).toBe(6);
    files.writeFile("old", "new");
    write(log, "three");
    const reader = files.open("old", "r");
    finish(files.deleting("old"));
    files.writeFile("other", "x");
    expect(reader.read(100)).toBe("newthree");
    files.closeAll();
    expect(files.list("")).toEqual(["other"]);
    expect(quota.used).toBe(500);
  });

  test("space is charged with a minimum for each entry, and given back", () => {
    const { files, quota } = setUp(10_000);
    files.writeFile("a/small", "x");
    files.writeFile("a/big", "x".repeat(3000));
    expect(quota.free).toBe(6000);
    files.writeFile("a/big", "");
    expect(quota.free).toBe(8500);
    finish(files.deleting("a"));
    expect(quota.free).toBe(10_000);
  });

  test("what does not fit is refused whole, naming the setting", () => {
    const { files, quota } = setUp(100_000);
    const handle = files.open("file", "w");
    write(handle, "kept");
    expect(() => write(handle, "x".repeat(200_000))).toThrow("Out of space (limit: diskSpace)");
    handle.position = 2 ** 50;
    expect(() => write(handle, "x")).toThrow("Out of space");
    expect(() => files.makeDirectory("d/".repeat(300))).toThrow("Out of space");
    expect([files.list(""), files.readFile("file"), quota.used]).toEqual([["file"], "kept", 500]);
  });

  test("trees are copied, moved and deleted, on one mount and between two", () => {
    const { files } = setUp();
    files.mount("disk", WRITABLE.memory(1e7), "left");
    files.writeFile("tree/deep/big", EVERY_BYTE.repeat(1000));
    files.writeFile("tree/empty", "");
    files.makeDirectory("tree/bare");
    finish(files.copying("tree", "copies/one"));
    finish(files.moving("copies/one", "disk/two"));
    finish(files.moving("disk/two", "three"));
    finish(files.deleting("tree"));
    expect(finish(files.finding("*/*"))).toEqual(["three/bare", "three/deep", "three/empty"]);
    expect(files.readFile("three/deep/big") === EVERY_BYTE.repeat(1000)).toBe(true);
  });

  test("a tree nested deeper than any path can reach is still deleted", () => {
    const { files, quota } = setUp();
    const long = Array(4).fill("n".repeat(200)).join("/");
    files.makeDirectory("a");
    for (let round = 0; round < 10; round++) {
      finish(files.moving("a", `b/${long}`));
      finish(files.moving("b", "a"));
    }
    finish(files.deleting("a"));
    expect([files.list(""), quota.used]).toEqual([[], 0]);
  });
});

describe("what a disk in memory takes from the host", () => {
  test.each([
    [1e6, 500],
    [2 ** 28, 4096],
    [2 ** 32, 4096],
  ])("with a capacity of %d, a tiny file costs %d", (capacity, cost) => {
    const mount = new MemoryMount({ capacity, now });
    new FileSystem(mount).writeFile("tiny", "x");
    expect(mount.quota.used).toBe(cost);
  });

  test("a closed file keeps no room to grow", () => {
    const mount = new MemoryMount({ capacity: 1e6, now });
    mount.makeFile("log");
    const file = mount.open("log");
    file.write(0, "x".repeat(8000));
    file.write(8000, "y");
    file.close();
    expect(String.fromCharCode(...mount.save().children.get("log").pages.get(0))).toBe(`${"x".repeat(8000)}y`);
  });
});
