import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { moonrack, outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";

async function setUp(files) {
  const server = await startServer({ settings: { diskSpace: 50_000 } });
  const alice = await server.signIn("alice");
  const { id } = await alice.request("create");
  const folder = join(temporaryFolder(Object.fromEntries(files.map(([path, text]) => [`app/${path}`, text]))), "app");
  const tree = async (path = "") => {
    const { entries } = await alice.request("listFiles", { computer: id, path });
    const inside = entries
      .filter(({ name }) => name !== "rom")
      .map(async ({ name, isDirectory }) => [
        name,
        await (isDirectory ? tree(`${path}/${name}`) : alice.read(id, `${path}/${name}`)),
      ]);
    return Object.fromEntries(await Promise.all(inside));
  };
  return { server, alice, id, folder, tree, args: ["sync", folder, server.url, "--token", alice.token] };
}

test("sync follows saves, renames and deletions, across a restart, and deletes nothing but what it sent", async () => {
  const { server, alice, id, folder, tree, args } = await setUp([
    ["a.lua", "one"],
    ["lib/café.lua", "\ufeffé\r\n"],
    [".env", "secret"],
  ]);
  await alice.write(id, "lib/saved.dat", "by a program");
  const outcome = outcomeOf(startMoonrack(args));
  const kept = { "saved.dat": "by a program" };
  const lib = { "caf\xc3\xa9.lua": "\xef\xbb\xbf\xc3\xa9\r\n", ...kept };
  await eventually(async () => expect(await tree()).toEqual({ "a.lua": "one", lib }));

  writeFileSync(join(folder, "a.lua~"), "two");
  renameSync(join(folder, "a.lua~"), join(folder, "a.lua"));
  rmSync(join(folder, "lib"), { recursive: true });
  mkdirSync(join(folder, "new/empty"), { recursive: true });
  await eventually(async () => expect(await tree()).toEqual({ "a.lua": "two", lib: kept, new: { empty: {} } }));

  await server.stop();
  rmSync(join(folder, "new"), { recursive: true });
  renameSync(join(folder, "a.lua"), join(folder, "b.lua"));
  await server.start();
  alice.client = (await server.signIn("alice")).client;
  await eventually(async () => expect(await tree()).toEqual({ "b.lua": "two", lib: kept }));

  renameSync(folder, `${folder}-moved`);
  writeFileSync(join(`${folder}-moved`, "b.lua"), "three");
  expect(await outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("has gone") });
  expect(await tree()).toEqual({ "b.lua": "two", lib: kept });
});

test("sync sends only what has changed in the folder, and keeps every edit made on the computer", async () => {
  const names = ["both", "deleted there", "here", "there"];
  const { alice, id, folder, tree, args } = await setUp(names.map((name) => [name, "first"]));
  const env = { HOME: temporaryFolder(), XDG_DATA_HOME: temporaryFolder() };
  const sync = (...flags) => moonrack([...args, "--once", ...flags], { env });
  await alice.write(id, "here", "older than any sync");
  expect((await sync()).stderr).toContain("kept as here.conflict");

  for (const name of ["both", "there"]) await alice.write(id, name, "the computer's");
  for (const name of ["both", "here"]) writeFileSync(join(folder, name), "second");
  await alice.request("deleteFile", { computer: id, path: "deleted there" });
  const stderr = expect.stringContaining("both was changed on the computer too");
  expect(await sync()).toEqual({ status: 0, stdout: "sent both\nsent here\n", stderr });
  const expected = {
    both: "second",
    "both.conflict": "the computer's",
    here: "second",
    "here.conflict": "older than any sync",
  };
  expect(await tree()).toEqual({ ...expected, there: "the computer's" });

  rmSync(join(folder, "there"));
  await sync("--delete");
  expect(await tree()).toEqual({ ...expected, "there.conflict": "the computer's" });
});

test("sync names each refusal, sends the rest, and with --delete clears what the folder lacks", async () => {
  const { alice, id, folder, tree, args } = await setUp([
    ["big.dat", "x".repeat(60_000)],
    ["what?.lua", ""],
    ["rom/x.lua", ""],
    ["same.lua", "same"],
    ["small.lua", "small"],
  ]);
  symlinkSync(join(folder, "small.lua"), join(folder, "link.lua"));
  const before = { "big.dat": "old", "same.lua": "same", ".hidden": "kept" };
  for (const [path, text] of Object.entries({ ...before, "stale/x": "" })) await alice.write(id, path, text);

  const { status, stdout, stderr } = await moonrack([...args, "--once", "--delete"]);
  expect([status, stdout]).toEqual([1, "deleted stale/x\ndeleted stale\nsent small.lua\n"]);
  for (const refusal of [
    /big.dat.*Out of space.*diskSpace/,
    /link.lua.*links/,
    /rom .*read-only/,
    /what\?.*cannot have/,
  ]) {
    expect(stderr).toMatch(refusal);
  }
  expect(await tree()).toEqual({ ...before, "small.lua": "small" });

  await alice.request("create", { label: "second" });
  expect(await moonrack(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(/--id.*\(second\)/) });
});
