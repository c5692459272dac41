import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { FileSystem } from "../../src/computer/fs/index.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { moonrack, temporaryFolder } from "../support/cli.js";

function setUp(files) {
  const folder = temporaryFolder(files);
  const open = (options) => {
    const world = WorldFile.open(join(folder, "world.db"), { now: () => 0, create: true, ...options });
    onTestFinished(() => world.close());
    return world;
  };
  return { folder, open, command: (...args) => moonrack([...args, "--world", "world.db"], { cwd: folder }) };
}

const diskOf = (world, kind, id) => new FileSystem(world.disks.mount(kind, id, { capacity: 1e6 }));

test("a folder goes into a world and comes out the same, and what is skipped is said", async () => {
  const binary = Buffer.from(Array.from({ length: 100_000 }, (_, index) => index % 251));
  const { folder, command } = setUp({ "in/lib/é.bin": binary, "in/.settings": "{}", secret: "" });
  symlinkSync(join(folder, "secret"), join(folder, "in/link"));
  expect(await command("import", "in")).toEqual({
    status: 0,
    stdout: "Imported 2 files to computer 0.\n",
    stderr: expect.stringMatching(/Skipped .*link/),
  });
  expect((await command("export", "0", "out")).status).toBe(0);
  expect(readdirSync(join(folder, "out"))).toEqual([".settings", "lib"]);
  expect(readFileSync(join(folder, "out/lib/é.bin")).equals(binary)).toBe(true);
  expect(await command("export", "0", "out")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--overwrite/),
  });
  expect((await command("export", "0", "secret")).stderr).toMatch(/secret is a file, not a folder/);
  expect((await command("export", "9", "none")).stderr).toMatch(/has no computer 9/);
  expect(existsSync(join(folder, "none"))).toBe(false);
});

test("a Minecraft save keeps its ids and its spelling of names, both ways", async () => {
  const { folder, command, open } = setUp({
    "save/computercraft/computer/7/café": "seven",
    "save/computercraft/disk/2/song": "la",
    "other/level.dat": "",
  });
  expect((await command("import", "save")).stdout).toBe(
    "Imported 1 file to computer 7.\nImported 1 file to floppy 2.\n",
  );
  expect((await command("import", "save/computercraft/computer/7", "--replace")).stdout).toMatch(/computer 7/);
  expect(diskOf(open(), "computer", 7).list("")).toEqual(["caf\xe9"]);
  await command("export", "7", "other");
  expect(readFileSync(join(folder, "other/computercraft/computer/7/café"), "utf8")).toBe("seven");
});

test("the folders between a save and its disks stand for the disks in them", async () => {
  const { folder, command } = setUp({
    "save/computercraft/computer/7/startup.lua": "seven",
    "save/computercraft/disk/2/song": "la",
    "mine/computercraft/startup.lua": "a project",
  });
  const imported = async (path) => (await command("import", path, "--replace")).stdout.match(/\w+ \d+(?=\.)/g);
  expect(await imported("save/computercraft")).toEqual(["computer 7", "floppy 2"]);
  expect(await imported("save/computercraft/computer/")).toEqual(["computer 7"]);
  expect(await imported("save/computercraft/disk")).toEqual(["floppy 2"]);
  expect(await imported("mine/computercraft")).toEqual(["computer 8"]);
  await command("export", "8", "save/computercraft/computer");
  expect(readFileSync(join(folder, "save/computercraft/computer/8/startup.lua"), "utf8")).toBe("a project");
});

test("a refused import loses nothing", async () => {
  const { command, open } = setUp({ "big/file": "x".repeat(5000) });
  const runner = open({ run: true });
  diskOf(runner, "computer", runner.computers.create().id).writeFile("work", "precious");
  expect((await command("import", "big", "0", "--replace")).stderr).toMatch(/already in use/);
  runner.close();
  expect((await command("import", ".")).stderr).toMatch(/is itself in that folder/);
  expect((await command("import", "big", "0")).stderr).toMatch(/already has files/);
  expect(await command("import", "big", "0", "--replace", "--set", "diskSpace=2000")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Nothing was imported: \/file: Out of space \(limit: diskSpace\)/),
  });
  const files = diskOf(open(), "computer", 0);
  expect([files.list(""), files.readFile("work")]).toEqual([["work"], "precious"]);
});

test("computers lists a running world, and a label cannot control the terminal", async () => {
  const { command, open } = setUp();
  const world = open({ run: true });
  world.computers.create({ id: 12, kind: "turtle", label: "\x1b[2Jdig", on: true });
  diskOf(world, "computer", 12).writeFile("file", "");
  const { stdout } = await command("computers");
  expect(stdout).toMatch(/^ID +KIND +POWER +BYTES +LABEL\n12 +turtle +on +500 +.\[2Jdig\n$/);
  expect(stdout).not.toContain("\x1b");
});
