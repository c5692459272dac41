/**
 * A server under load. The part `crowd` has 1,000 computers, 200 clients that type at their shells, and 20 greedy scripts
 * of 20 users. The others are `world` and `spreading`.
 * `npm run bench -- server [PART] [SECONDS [OPTION…]]` sets how long a load lasts, and passes options to `moonrack serve`.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { percentile, printTable } from "../report.js";
import { BenchServer, install, type User, until } from "../server/harness.js";
import { betweenLinks, betweenWorkers, type Throughput } from "../server/rednet.js";
import { measureSharedWorld } from "../server/shared-world.js";
import { measureSpreading } from "../server/spreading.js";
import { type } from "../server/typist.js";

const CLIENTS = 200;
const COMPUTERS_EACH = 5;
const GREEDY_SCRIPTS = 20;
const WARM_UP_MS = 5000;
/** Beside the greedy scripts a hosted computer has only its user's share of the CPU, so it is given less to send. */
const CROWDED_MESSAGES = 30_000;
const MEMORY_PARTS = 5;
const MEMORY_INTERVAL_MS = 2000;

const yielding = (work: string): string => `while true do ${work} os.queueEvent("again") os.pullEvent("again") end`;

/** They yield now and then, or `yieldLimit` would end them and the load with them. */
const GREEDY = [
  yielding("for _ = 1, 1e7 do end"),
  yielding(`string.find(("a"):rep(60), "a*a*a*a*b")`),
  yielding(`local kept = {} for index = 1, 2e4 do kept[index] = { "item " .. index } end`),
  yielding("for line = 1, 100 do print(line) end"),
];

const PARTS: Record<string, () => Promise<void>> = {
  crowd: measureCrowd,
  world: () => measureSharedWorld(seconds, serveOptions),
  spreading: () => measureSpreading(serveOptions),
};

const args = process.argv.slice(2);
const parts = Object.hasOwn(PARTS, args[0]) ? args.splice(0, 1) : Object.keys(PARTS);
const [duration = "30", ...serveOptions] = args;
const seconds = Number(duration);
if (!(seconds >= 1 && seconds <= 3600)) throw new Error("Give the length of the run in seconds, from 1 to 3600.");

/** Resident memory rises and falls with each collection, so each part of the run shows its lowest and highest. */
async function sampleMemory(server: BenchServer, start: number): Promise<string[][]> {
  const rows = [["Until", "Server, MiB", "Workers, MiB"]];
  await sleep(start - performance.now());
  for (let part = 1; part <= MEMORY_PARTS; part++) {
    const elapsed = (seconds * part) / MEMORY_PARTS;
    const samples: number[][] = [[], []];
    do {
      samples[0].push(await server.metric("process_resident_memory_bytes"));
      samples[1].push(await server.metric("moonrack_worker_memory_bytes"));
      await sleep(MEMORY_INTERVAL_MS);
    } while (performance.now() < start + 1000 * elapsed);
    const range = (bytes: number[]): string =>
      [Math.min(...bytes), Math.max(...bytes)].map((count) => Math.round(count / 2 ** 20)).join(" to ");
    rows.push([`${elapsed} s`, ...samples.map(range)]);
  }
  return rows;
}

/** The load goes on after it has been timed, for as long as `meanwhile` takes. */
async function measureLoad(server: BenchServer, users: readonly User[], meanwhile: () => Promise<void>): Promise<void> {
  const greedy = users.slice(0, GREEDY_SCRIPTS);
  for (const { client, computers } of users) await client.request("watch", { computer: computers[0] });
  // Neighbours in the list are in different workers, so each kind goes to two of them.
  for (const [index, user] of greedy.entries())
    await install(user, user.computers[1], GREEDY[(index >> 1) % GREEDY.length]);
  const start = performance.now() + WARM_UP_MS;
  const over = new AbortController();
  const typing = Promise.all(users.map((user) => type(user, start, start + 1000 * seconds, over.signal)));
  const memory = await sampleMemory(server, start);
  const elapsedMs = performance.now() - start + WARM_UP_MS;
  const { computers } = await server.admin.request("overview", {});
  const greedyMs = greedy.reduce(
    (sum, user) => sum + (computers.find(({ id }) => id === user.computers[1])?.cpuMs ?? 0),
    0,
  );
  await meanwhile();
  over.abort();
  const typed = await typing;
  for (const { client, computers } of greedy) await client.request("power", { computer: computers[1], action: "off" });

  const cores = (greedyMs / elapsedMs).toFixed(2);
  const running = computers.filter(({ on }) => on).length;
  console.log(`${running} computers, ${users.length} clients, ${greedy.length} greedy scripts on ${cores} cores.\n`);
  const row = (typists: string, delays: readonly number[]): string[] => [
    typists,
    `${delays.length}`,
    ...[0.5, 0.99, 1].map((fraction) => `${percentile(delays, fraction).toFixed(1)} ms`),
  ];
  printTable([
    ["Typists", "Keys", "Key to echo, median", "p99", "Longest"],
    row("all", typed.flat()),
    row("those with no greedy script", typed.slice(GREEDY_SCRIPTS).flat()),
    row("those with one", typed.slice(0, GREEDY_SCRIPTS).flat()),
  ]);
  printTable(memory);
}

const throughputRow = (name: string, load: string, { sent, received, perSecond }: Throughput): string[] => [
  name,
  load,
  `${Math.round(perSecond)}`,
  `${received} of ${sent}`,
];

async function measureCrowd(): Promise<void> {
  // Rednet between workers would be measured within one if its users were moved.
  const server = await BenchServer.start(["--set", "rebalanceAfter=0", ...serveOptions]);
  try {
    const users: User[] = [];
    while (users.length < CLIENTS) users.push(await server.addUser(`user${users.length}`, COMPUTERS_EACH));
    let cpuSeconds = -1;
    await until("the computers to boot", async () => {
      const before = cpuSeconds;
      await sleep(1000);
      cpuSeconds = await server.metric("moonrack_cpu_seconds_total");
      return cpuSeconds === before;
    });
    const rows = [["Rednet between", "Typists and greedy scripts", "Messages a second", "Arrived in order"]];
    await measureLoad(server, users, async () => {
      const [from, to] = [await server.addUser("sender", 1), await server.addUser("receiver", 1)];
      rows.push(throughputRow("two links", "running", await betweenLinks(server, from, to)));
      rows.push(throughputRow("two workers", "running", await betweenWorkers(from, to, CROWDED_MESSAGES)));
    });
    rows.push(throughputRow("two links", "stopped", await betweenLinks(server, users[2], users[3])));
    rows.push(throughputRow("two workers", "stopped", await betweenWorkers(users[0], users[1])));
    printTable(rows);
  } finally {
    await server.close();
  }
}

for (const part of parts) await PARTS[part]();
