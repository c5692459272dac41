import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";
import { openTmux } from "../support/tmux.js";

test("`user add` makes the world and prints only a token, and imported computers go to the admin", async () => {
  const folder = temporaryFolder({ "disk/hello.txt": "imported" });
  const world = join(folder, "new/world.db");
  const added = await moonrack(["user", "add", "alice", "--world", world, "--grant", "router", "--disk", "5000"]);
  expect(added).toEqual({ status: 0, stdout: expect.stringMatching(/^\S+\n$/), stderr: "" });
  await moonrack(["import", join(folder, "disk"), "--world", world]);

  const server = await startServer({ world });
  const { user, limits } = await server.connect({ token: added.stdout.trim() }).welcome;
  expect([user.grants, limits.userDisk]).toEqual([["router"], 5000]);
  expect(await (await server.signIn("admin")).read(0, "hello.txt")).toBe("imported");
  await server.user("set", "alice", "--revoke", "router", "--unset", "userDisk", "--cpu", "2");
  expect(JSON.parse(await server.user("list", "--json"))[1]).toEqual({
    id: expect.stringMatching(/^alice\+/),
    name: "alice",
    admin: false,
    suspended: false,
    grants: [],
    groups: [],
    settings: { userCpu: 2 },
    computers: [],
  });

  for (const [args, message] of [
    [["user", "add", "alice"], "already a user named alice"],
    [["user", "reset", "nobody"], "no user named nobody"],
    [["backup", world, "--force"], "a world in use"],
    [["backup", join(folder, "disk/hello.txt")], "Add --force"],
  ]) {
    expect(await moonrack([...args, "--world", world])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  }
  expect(readFileSync(join(folder, "disk/hello.txt"), "utf8")).toBe("imported");
  const clash = await moonrack(["serve", "--world", join(folder, "other.db"), "--port", `${server.port}`]);
  expect(clash).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("port is already in use") });
  for (const file of [world, `${world}-wal`, join(folder, "other.db")]) expect(statSync(file).mode & 0o077).toBe(0);
});

test.each([
  ["user add ../x", "A user's name is"],
  ["user add bob --grant root", "no grant named root"],
  ["user add bob --http-requests many", "--http-requests: userHttpRequests must be"],
  ["user add bob --disk 50MB", "--disk: userDisk must be a whole number"],
  ["user add bob --set workerMemory=100", "the same for all users"],
  ["serve --tls-cert only.pem", "both --tls-cert and --tls-key"],
  ["serve --plugin missing.js", "missing.js"],
])("`%s` is refused before a world is made", async (command, message) => {
  const world = join(temporaryFolder(), "world.db");
  const outcome = await moonrack([...command.split(" "), "--world", world]);
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(world)).toBe(false);
});

test("a plugin that does not load stops the server, with the reason", async () => {
  const plugin = join(temporaryFolder({ "bad.mjs": "export default (" }), "bad.mjs");
  await expect(startServer({ args: ["--plugin", plugin] })).rejects.toThrow(/Cannot load the plugin .*bad\.mjs/);
  const wide = join(
    temporaryFolder({ "wide.mjs": Buffer.from("\ufeffexport default () => {}", "utf16le") }),
    "wide.mjs",
  );
  await expect(startServer({ args: ["--plugin", wide] })).rejects.toThrow(/wide\.mjs: It is UTF-16/);
});

test.skipIf(!needs("tmux"))(
  "`top` shows computers in a terminal, and asks before it stops the chosen one",
  async () => {
    const server = await startServer();
    const alice = await server.signIn("alice");
    const id = await alice.create({ label: "the hog" });
    const terminal = openTmux({ width: 100, height: 20 });
    terminal.moonrack("top", server.url, "--token", server.adminToken);
    await terminal.find("the hog");
    const other = await alice.create({ label: "busier" });
    await terminal.find("busier");
    terminal.type("s");
    await terminal.find(`Stop computer ${id} (the hog) of alice?`);
    terminal.type("n");
    await terminal.gone("Stop computer");
    expect(alice.computers.get(id).on).toBe(true);
    await alice.start(other, "while true do os.queueEvent('x') os.pullEvent() end");
    terminal.type("s");
    await terminal.find("Stop computer");
    terminal.type("y");
    await terminal.find(`Stopped computer ${id}.`);
    await eventually(() => expect(alice.computers.get(id).on).toBe(false));
    expect(alice.computers.get(other).on).toBe(true);
    const shares = [];
    alice.client.on("usage", ({ computer, cpuPercent }) => computer === other && shares.push(cpuPercent));
    await eventually(() => expect(shares.length).toBeGreaterThan(2));
    // The first second may have begun before the load did.
    expect(shares.slice(1).filter((share) => !(share > 0 && share <= 100))).toEqual([]);
    terminal.type("q");
    await terminal.gone("the hog");
  },
);
