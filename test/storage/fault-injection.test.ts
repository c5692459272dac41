/**
 * Kills a server and fills its disk, at seeded points under a load of writers, and then looks for every write that was
 * confirmed. `MOONRACK_FAULT_SEED` and `MOONRACK_FAULT_ROUNDS` choose other points, and more of them.
 */
import { describe, expect, test } from "vitest";
import { startNats, TestCluster } from "../cluster/support.js";
import { Random } from "../fuzz/random.js";
import { processesOf, setDiskFull } from "../support/full-disk.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";

const { MOONRACK_FAULT_SEED: SEED = "12", MOONRACK_FAULT_ROUNDS: ROUNDS = "3" } = process.env;

/** Sizes on both sides of what an open file keeps in memory. */
const contentsOf = (version) => `${version} `.repeat(1 + ((version * 7919) % 5) ** 2 * 1500);
const versionIn = (text) => Number.parseInt(text, 10) || 0;

/** Rewrites one file in two steps and adds to another, and prints each version once both are closed. */
const PROGRAM = `
  local function save(path, mode, ...)
    local file = assert(fs.open(path, mode))
    for _, text in ipairs { ... } do file.write(text) os.queueEvent("turn") os.pullEvent("turn") end
    file.close()
  end
  local file = fs.open("saved", "r")
  local version = file and tonumber(file.readAll():match("%d+")) or 0
  while true do
    version = version + 1
    local text = (version .. " "):rep(1 + (version * 7919 % 5) ^ 2 * 1500)
    if pcall(save, "saved", "w", text:sub(1, #text / 2), text:sub(math.floor(#text / 2) + 1))
      and pcall(save, "log", "a", version .. "\\n") then
      print("confirmed " .. version .. ".")
    else
      print("refused")
    end
    sleep(0)
  end`;

/** A user with two writers: a program, and a client that uploads the same two files to another computer. */
class Writers {
  confirmed = { program: new Set(), client: new Set() };
  refusals = new Set();
  version = 0;

  constructor(name) {
    this.name = name;
  }

  async setUp(server) {
    const user = await server.signIn(this.name);
    this.ids = { program: await user.create(), client: await user.create() };
    await user.write(this.ids.program, "writer.lua", PROGRAM);
  }

  /** Writes until its session ends. */
  async start() {
    const { ids, confirmed, refusals } = this;
    const user = this.user;
    user.client.on("screen", () => {
      const screen = user.screen(ids.program);
      for (const [, version] of screen.matchAll(/confirmed (\d+)\./g)) confirmed.program.add(Number(version));
      if (screen.includes("refused")) refusals.add("program");
    });
    await user.request("power", { computer: ids.program, action: "reboot" });
    await user.see(ids.program, /^>/m);
    user.type(ids.program, "writer\n");
    this.uploading = this.upload(user);
  }

  async upload(user) {
    for (const computer = this.ids.client; ; ) {
      const version = ++this.version;
      try {
        await user.write(computer, "saved", contentsOf(version));
        await user.client.diskOf(computer).write("log", Buffer.from(`${version}\n`), true);
        this.confirmed.client.add(version);
      } catch (error) {
        if (!/disk is full/.test(error.message)) return;
        this.refusals.add("client");
      }
    }
  }

  /** Signs in, and expects each file to be one whole version, and no older than the last that was confirmed. */
  async check(server) {
    await this.uploading;
    this.user = await server.signIn(this.name);
    for (const [writer, computer] of Object.entries(this.ids)) {
      await eventually(() => this.user.request("power", { computer, action: "off" }));
      const confirmed = [...this.confirmed[writer]];
      if (confirmed.length === 0) continue;
      const saved = await this.user.read(computer, "saved");
      expect(saved === contentsOf(versionIn(saved)), `${writer}'s file is whole`).toBe(true);
      expect(versionIn(saved)).toBeGreaterThanOrEqual(Math.max(...confirmed));
      const log = await this.user.read(computer, "log");
      expect(log).toMatch(/^(\d+\n)*$/);
      expect(log.split("\n").map(Number)).toEqual(expect.arrayContaining(confirmed));
    }
  }
}

/** Waits until every writer has had so many more writes confirmed. */
async function awaitWrites(users, count) {
  const sets = users.flatMap(({ confirmed }) => Object.values(confirmed));
  const goals = sets.map(({ size }) => size + count);
  await eventually(() => expect(sets.every(({ size }, index) => size >= goals[index])).toBe(true));
}

/** `next` gives the server that takes over from one that was killed. */
async function injectFaults(first, rounds, next) {
  const random = new Random(Number(SEED));
  const users = ["player1", "player2"].map((name) => new Writers(name));
  let server = first;
  for (const user of users) await user.setUp(server);
  for (let round = 0; round < rounds; round++) {
    await Promise.all(users.map((user) => user.check(server).then(() => user.start())));
    const processes = await processesOf(server);
    await awaitWrites(users, random.between(1, 5));
    if (round % 3 !== 2) {
      for (const { refusals } of users) refusals.clear();
      setDiskFull(processes, true);
      await eventually(() => expect(users.map(({ refusals }) => refusals.size)).toEqual([2, 2]));
    }
    if (round % 3 === 0) {
      setDiskFull(processes, false);
      await awaitWrites(users, random.between(1, 5));
    }
    for (const pid of processes.reverse()) process.kill(pid, "SIGKILL");
    await server.exited;
    server = await next(server);
  }
  for (const user of users) await user.check(server);
}

describe.runIf(needs("prlimit"))("every confirmed write is found after kills and full disks", () => {
  test("on a server alone", { timeout: Number(ROUNDS) * 100_000 }, async () => {
    await injectFaults(await startServer(), Number(ROUNDS), (server) => server.start().then(() => server));
  });

  test.runIf(needs("nats-server"))("in a cluster", { timeout: Number(ROUNDS) * 100_000 }, async () => {
    const cluster = new TestCluster(await startNats(), { leaseTime: 5, checkpointEvery: 0.3 });
    await injectFaults(await cluster.addNode(), Math.ceil(Number(ROUNDS) / 3), () => cluster.addNode());
  });
});
