import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLOSE } from "../../src/protocol/index.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";

const COUNT_BOOTS = `local file = fs.open("boots", "a") file.write("x") file.close() print("boot " .. fs.getSize("boots"))`;

/** It prints a number only once the file with that number is closed. */
const WRITER = `for number = 1, math.huge do
  local file = fs.open("file" .. number % 500, "w") file.write(("%08d"):format(number):rep(100)) file.close()
  term.setCursorPos(1, 1) term.write("wrote " .. number .. " ")
  os.queueEvent("next") os.pullEvent("next")
end`;

const writtenBy = (user, id) => Number(/wrote (\d+) /.exec(user.screen(id))?.[1] ?? 0);

async function expectWritten(user, id, last) {
  for (let number = last - 50; number <= last; number++) {
    const contents = await user.read(id, `file${number % 500}`);
    expect(contents).toBe(contents.slice(0, 8).repeat(100));
    expect(Number(contents.slice(0, 8))).toBeGreaterThanOrEqual(number);
  }
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0) && !readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z");
  } catch {
    return false;
  }
}

test("when a worker dies or hangs its computers restart, and the rest notice nothing", async () => {
  const server = await startServer({ workers: 2, settings: { workerTimeout: 3 } });
  const [admin, alice, bob] = [await server.signIn("admin"), await server.signIn("alice"), await server.signIn("bob")];
  const [victim, bystander] = [await alice.create(), await bob.create()];
  await alice.write(victim, "startup.lua", `${COUNT_BOOTS} rednet.open("back") rednet.send(${bystander}, "back")`);
  await bob.start(bystander, `rednet.open("back") for count = 0, 9 do print("heard " .. count) rednet.receive() end`);
  await bob.see(bystander, "heard 0");

  for (const [index, signal] of ["SIGKILL", "SIGSTOP"].entries()) {
    const { workers } = await admin.request("overview");
    process.kill(workers.find(({ users }) => users.includes("alice")).pid, signal);
    await alice.see(victim, `boot ${index + 1}`);
    await bob.see(bystander, `heard ${index + 1}`);
  }
  expect(server.log).toContain("(limit: workerTimeout)");
});

test("computers outlast their owner's session and a clean restart", async () => {
  const server = await startServer();
  const before = await server.signIn("alice");
  const [on, off] = [await before.create({ kind: "turtle" }), await before.create()];
  await before.request("attach", { computer: on, device: { type: "monitor" } });
  await before.request("power", { computer: off, action: "off" });
  await before.run(
    on,
    `turtle.up() os.setComputerLabel("digger") _G.file = fs.open("open", "w") file.write("unflushed")`,
  );
  const second = await moonrack(["serve", "--world", server.world, "--port", "0"]);
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining("already in use") });

  const { workers } = await (await server.signIn("admin")).request("overview");
  expect(await server.stop("SIGTERM")).toBe(0);
  expect((await before.client.closed).code).toBe(CLOSE.goingAway);
  expect(workers.filter(({ pid }) => isRunning(pid))).toEqual([]);
  for (const line of server.log.trim().split("\n")) expect(JSON.parse(line)).toMatchObject({ level: 30 });

  await server.start();
  expect(server.stdout.match(/#token=/g)).toHaveLength(1);
  const after = await server.signIn("alice");
  expect(after.welcome.computers).toMatchObject([
    { id: on, on: true, label: "digger" },
    { id: off, on: false },
  ]);
  await after.see(on, "0, 65, 0", "map");
  expect(await after.read(on, "open")).toBe("unflushed");
  expect(await after.run(on, `return peripheral.getType("top")`)).toBe("monitor");
});

test("under write load, a backup is whole, and so is every closed file after kill -9", async () => {
  const server = await startServer({ workers: 2 });
  const writers = [];
  for (const name of ["alice", "bob"]) {
    const user = await server.signIn(name);
    writers.push({ name, user, id: await user.create() });
  }
  for (const { user, id } of writers) await user.start(id, WRITER);
  for (const { user, id } of writers) await eventually(() => expect(writtenBy(user, id)).toBeGreaterThan(100));

  const backedUp = writers.map(({ user, id }) => writtenBy(user, id));
  const backup = join(dirname(server.world), "backup.db");
  expect((await moonrack(["backup", backup, "--world", server.world])).status).toBe(0);
  expect(statSync(backup).mode & 0o077).toBe(0);
  const { workers } = await (await server.signIn("admin")).request("overview");
  await server.stop("SIGKILL");
  await eventually(() => expect(workers.filter(({ pid }) => isRunning(pid))).toEqual([]));
  const killed = writers.map(({ user, id }) => writtenBy(user, id));

  for (const [world, counts] of [
    [server.world, killed],
    [backup, backedUp],
  ]) {
    server.world = world;
    await server.restart();
    for (const [index, { name, id }] of writers.entries())
      await expectWritten(await server.signIn(name), id, counts[index]);
  }
});

test.skipIf(!needs("openssl"))("with TLS, clients and `top` reach the server, and `top` stops a computer", async () => {
  const folder = temporaryFolder();
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(folder, name));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=moonrack.test";
  execFileSync("openssl", [...request.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
  const server = await startServer({ args: ["--tls-cert", cert, "--tls-key", key], claimsAdmin: false });
  expect(server.url).toMatch(/^https:\/\/127\.0\.0\.1:/);
  await expect(server.claimAdmin()).rejects.toThrow("self-signed");
  server.socketOptions = { ca: readFileSync(cert), servername: "moonrack.test" };
  await server.claimAdmin();
  const alice = await server.signIn("alice");
  const id = await alice.create({ label: "hog" });

  const { stdout } = await moonrack(["top", "--world", server.world]);
  expect(stdout).toMatch(new RegExp(`^alice +1 on .*\n +${id} +on .* MiB +0 +hog$`, "m"));
  expect((await moonrack(["top", "--world", server.world, "--stop", `${id}`])).status).toBe(0);
  await eventually(() => expect(alice.computers.get(id).on).toBe(false));
});
