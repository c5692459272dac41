/** What it costs to cross nodes, to keep checkpoints and to drain. Every process runs on this machine, on loopback. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { NatsClient } from "../../src/server/cluster/nats-client.js";
import { NatsStore } from "../../src/server/cluster/nats-store.js";
import { STREAM } from "../../src/server/cluster/part-store.js";
import { NatsServer } from "../../test/support/nats.js";
import { findProgram } from "../../test/support/needs.js";
import { percentile, printTable } from "../report.js";
import { awaitFile, BenchServer, install, type User } from "../server/harness.js";
import { betweenWorkers } from "../server/rednet.js";

const ROUND_TRIPS = 2000;
const USERS = 50;
const CHECKPOINT_MS = 5000;

const ECHO = `rednet.open("back") while true do rednet.send(rednet.receive("echo")) end`;

/** Lua's clock counts whole milliseconds, which is enough for the slowest trips, and for the mean of many. */
const pinger = (echo: number): string => `
  rednet.open("back")
  repeat rednet.send(${echo}, 0, "echo") until rednet.receive("echo", 0.5)
  local delays = {}
  for trip = 1, ${ROUND_TRIPS} do
    local sent = os.epoch("utc")
    rednet.send(${echo}, trip, "echo")
    repeat until select(2, rednet.receive("echo")) == trip
    delays[trip] = os.epoch("utc") - sent
  end
  local file = fs.open("delays", "w") file.write(textutils.serializeJSON(delays)) file.close()`;

/** Its memory and its disk have changed by each checkpoint. */
const RESTLESS = `
  for count = 1, math.huge do
    local file = fs.open("count", "w") file.write(count) file.close()
    sleep(0.1)
  end`;

const SAVES = 1000;
const SAVER = `
  local start = os.epoch("utc")
  for line = 1, ${SAVES} do
    local file = fs.open("log", "a") file.writeLine(line) file.close()
  end
  local took = os.epoch("utc") - start
  local file = fs.open("took", "w") file.write(took) file.close()`;

/** Starts a node, or with `alone` a server that stands alone. */
type Start = (options: { workers: number; alone?: boolean; args?: readonly string[] }) => Promise<BenchServer>;

async function withCluster<Result>(use: (start: Start, nats: NatsServer) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
  const nats = await new NatsServer(folder).start();
  const servers: BenchServer[] = [];
  try {
    return await use(async ({ workers, alone = false, args = [] }) => {
      const options = ["--workers", `${workers}`, ...(alone ? [] : ["--nats", nats.url]), ...args];
      servers.push(await BenchServer.start(options, servers[0]));
      return servers[servers.length - 1];
    }, nats);
  } finally {
    await Promise.all(servers.map((server) => server.close()));
    await nats.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Resolves once the user's computer is running, which in a cluster is on the node that has fewest users. */
async function addUser(server: BenchServer, name: string): Promise<User> {
  const user = await server.addUser(name, 1);
  await user.client.request("statFile", { computer: user.computers[0], path: "rom" });
  return user;
}

async function measureRednet(name: string, servers: readonly BenchServer[]): Promise<string[]> {
  const [from, to] = [await addUser(servers[0], "from"), await addUser(servers[0], "to")];
  const overviews = await Promise.all(servers.map(({ admin }) => admin.request("overview", {})));
  if (overviews.some(({ workers }) => workers.some(({ users }) => users.length !== 1))) {
    throw new Error("The two users are not in different workers.");
  }
  const { perSecond, received, sent } = await betweenWorkers(from, to);
  await install(to, to.computers[0], ECHO);
  await install(from, from.computers[0], pinger(to.computers[0]));
  const delays: number[] = JSON.parse(await awaitFile(from, "delays"));
  const mean = delays.reduce((sum, delay) => sum + delay) / delays.length;
  return [
    name,
    perSecond.toFixed(0),
    `${received} of ${sent}`,
    `${mean.toFixed(2)} ms`,
    `${percentile(delays, 0.99)} ms`,
  ];
}

async function measureSaves(start: Start): Promise<string[][]> {
  const timeOn = async (server: BenchServer): Promise<number> => {
    const user = await addUser(server, "saver");
    await install(user, user.computers[0], SAVER);
    return Number(await awaitFile(user, "took")) / SAVES;
  };
  const clustered = await timeOn(await start({ workers: 1 }));
  const alone = await withCluster(async (startOther) => timeOn(await startOther({ workers: 1, alone: true })));
  return [
    ["Adding a line to a file and closing it", "Mean", "Ratio"],
    ["on a server alone", `${alone.toFixed(2)} ms`, "1"],
    ["in a cluster, confirmed by NATS", `${clustered.toFixed(2)} ms`, (clustered / alone).toFixed(1)],
  ];
}

async function measureCheckpoints(start: Start, nats: NatsServer): Promise<string[][]> {
  // The worker is asked for more checkpoints than it can make.
  const first = await start({ workers: 1, args: ["--set", "checkpointEvery=0.1"] });
  for (let number = 0; number < USERS; number++) {
    const user = await addUser(first, `user${number}`);
    await install(user, user.computers[0], RESTLESS);
  }
  await sleep(CHECKPOINT_MS);
  const store = await NatsStore.open(await NatsClient.connect(nats.url), "bench");
  try {
    let checkpoints = 0;
    store.claims.on("change", () => checkpoints++);
    await sleep(CHECKPOINT_MS);
    const perSecond = (1000 * checkpoints) / CHECKPOINT_MS;
    await start({ workers: 1 });
    const before = performance.now();
    const { users } = await first.admin.request("drain", {});
    const drainMs = performance.now() - before;
    const { streams } = store.client.manager;
    const { state } = await streams.info(STREAM, { subjects_filter: ">" });
    const snapshot = Object.keys(state.subjects ?? {}).find((subject) => subject.endsWith("-snapshot")) ?? "";
    const sent = (await streams.getMessage(STREAM, { last_by_subj: snapshot }))?.data.length ?? Number.NaN;
    return [
      ["Checkpoints a second from one worker", perSecond.toFixed(0)],
      ["The snapshot that each sends", `${(sent / 1024).toFixed(0)} KiB`],
      ["What NATS keeps of each computer", `${(state.bytes / USERS / 1024).toFixed(0)} KiB`],
      ["Users that a drain moves in a second", ((1000 * users) / drainMs).toFixed(0)],
    ];
  } finally {
    await store.close();
  }
}

if (findProgram("nats-server")) {
  console.log("All nodes and NATS share this machine's cores, and talk over loopback.\n");
  const layouts: Record<string, (start: Start) => Promise<BenchServer[]>> = {
    "two workers of a server alone": async (start) => [await start({ workers: 2, alone: true })],
    "two workers of one node": async (start) => [await start({ workers: 2 })],
    "two nodes": async (start) => [await start({ workers: 1 }), await start({ workers: 1 })],
  };
  const rows = [["Rednet between", "Messages a second", "Arrived in order", "Round trip, mean", "p99"]];
  for (const [name, layout] of Object.entries(layouts)) {
    rows.push(await withCluster(async (start) => measureRednet(name, await layout(start))));
  }
  printTable(rows);
  printTable(await withCluster(measureSaves));
  printTable([[`${USERS} users, each with a small program`, "Measured"], ...(await withCluster(measureCheckpoints))]);
} else console.log("Skipped: nats-server is not installed.");
