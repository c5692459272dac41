import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { FileSystem, finish, MemoryMount } from "../../src/computer/fs/index.js";
import { FolderMount } from "../../src/node/folder-mount.js";
import { allowedPath } from "../../src/node/host-paths.js";
import { temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";

const space = { capacity: 1e6, now: () => 0 };
const direct = (folder) => new FileSystem(new FolderMount(folder, space));
const overlay = (folder) => new FileSystem(new MemoryMount(space, new FolderMount(folder)));

/** A folder to mount, with links in it to a sibling whose name starts the same. */
function linkedFolder() {
  const base = temporaryFolder({ "root/real/file": "inside", "root-private/secret": "secret" });
  const [root, outside] = [join(base, "root"), join(base, "root-private")];
  symlinkSync(outside, join(root, "out"));
  symlinkSync("../root-private/secret", join(root, "secret"));
  symlinkSync(join(outside, "new"), join(root, "dangling"));
  symlinkSync("loop", join(root, "loop"));
  symlinkSync("real", join(root, "alias"));
  return { root, outside };
}

describe.each([
  ["a folder", direct],
  ["an overlay", overlay],
])("%s", (_, mount) => {
  test("follows links that stay inside, and hides those that leave", () => {
    const files = mount(linkedFolder().root);
    expect(files.list("")).toEqual(["alias", "real"]);
    expect(files.readFile("alias/file")).toBe("inside");
    for (const path of ["out/secret", "secret", "loop"]) expect(() => files.readFile(path)).toThrow("No such file");
  });

  test("deleting a link leaves what it points to", () => {
    const files = mount(linkedFolder().root);
    files.readFile("alias/file");
    finish(files.deleting("alias"));
    expect([files.list(""), files.readFile("real/file")]).toEqual([["real"], "inside"]);
  });

  test.runIf(needs("mkfifo"))("does not show or open a pipe", () => {
    const root = temporaryFolder();
    execFileSync("mkfifo", [join(root, "pipe")]);
    expect(mount(root).list("")).toEqual([]);
    expect(() => mount(root).open("pipe", "r")).toThrow("/pipe: No such file");
    expect(() => new FolderMount(root).open("pipe", false)).toThrow("Not a file");
  });

  test("finds an accented name in UTF-8 and as the keyboard types it", () => {
    const files = mount(temporaryFolder({ "déjà/été.txt": "found" }));
    expect(files.list("")).toEqual(["d\xc3\xa9j\xc3\xa0"]);
    expect(files.readFile("d\xc3\xa9j\xc3\xa0/\xc3\xa9t\xc3\xa9.txt")).toBe("found");
    expect(files.readFile("d\xe9j\xe0/\xe9t\xe9.txt")).toBe("found");
  });

  test("shows what an editor saves later", () => {
    const root = temporaryFolder({ file: "old" });
    const files = mount(root);
    files.readFile("file");
    writeFileSync(join(root, "file"), "newer");
    expect([files.stat("file").size, files.readFile("file")]).toEqual([5, "newer"]);
  });
});

test("nothing is written through a link that leaves the folder", () => {
  const { root, outside } = linkedFolder();
  const files = direct(root);
  for (const path of ["out/new", "out/deep/new", "secret", "dangling"]) {
    expect(() => files.writeFile(path, "x")).toThrow("Access denied");
    expect(() => finish(files.moving("real/file", path))).toThrow("Access denied");
  }
  finish(files.deleting("out/secret"));
  expect([readdirSync(outside), readFileSync(join(outside, "secret"), "utf8")]).toEqual([["secret"], "secret"]);
});

test("a file that the host has locked is read-only", () => {
  const root = temporaryFolder({ file: "kept" });
  chmodSync(join(root, "file"), 0o444);
  expect(direct(root).at("file").isReadOnly()).toBe(true);
  expect(() => direct(root).open("file", "w")).toThrow("/file: Access denied");
});

test("a folder that is missing, or is a file, is named in the error", () => {
  const root = temporaryFolder({ file: "" });
  expect(() => new FolderMount(join(root, "ghost"))).toThrow(/ghost does not exist/);
  expect(() => new FolderMount(join(root, "file"))).toThrow(/file is not a folder/);
});

test("an overlay changes what scripts see, and leaves the folder alone", () => {
  const page = "x".repeat(20_000);
  const root = temporaryFolder({ "dir/moved": "m", "dir/gone": "g", "old/inner": "i", log: page });
  const files = overlay(root);
  finish(files.moving("dir", "renamed"));
  finish(files.deleting("renamed/gone"));
  finish(files.deleting("old"));
  files.makeDirectory("old");
  files.at("log").withFile("a", (file) => file.write(file.size, "end"));

  expect(finish(files.finding("*/*"))).toEqual(["renamed/moved"]);
  expect([files.readFile("renamed/moved"), files.readFile("log")]).toEqual(["m", `${page}end`]);
  expect(finish(direct(root).finding("*/*"))).toEqual(["dir/gone", "dir/moved", "old/inner"]);
  expect(direct(root).readFile("log")).toBe(page);
});

test("an overlay lists nothing to start, read or write", () => {
  const lower = new FolderMount(temporaryFolder({ "a/file": "x" }));
  const list = vi.spyOn(lower, "list");
  const files = new FileSystem(new MemoryMount(space, lower));
  files.writeFile("a/copy", files.readFile("a/file"));
  expect(list).not.toHaveBeenCalled();
});

test("a host path is allowed only if it really lies in an allowed folder", () => {
  const { root, outside } = linkedFolder();
  expect(allowedPath(join(root, "alias/new/file"), [root])).toBe(join(root, "real/new/file"));
  for (const path of [outside, `${root}/..`, `${root}/out/new`, `${root}/dangling`, `${root}/\0`]) {
    expect(allowedPath(path, [root])).toBeUndefined();
  }
});
