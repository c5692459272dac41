/** How long an idle computer takes to see an event while its worker saves or loads another user's 60 MiB computer. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import type { Addon, Computer } from "../../src/computer/index.js";
import { defineApi, luaMethod } from "../../src/lua/index.js";
import { COLLECTOR_OPTIONS, tuneCollector } from "../../src/node/collector.js";
import { WorldFile } from "../../src/node/storage/index.js";
import type { Hosted } from "../../src/server/worker/hosted.js";
import { Worker } from "../../src/server/worker/worker.js";
import { percentile, printTable } from "../report.js";

const INTERVAL_MS = 5;
const ROUNDS = 5;

/** Each adds one item to `kept`. Random bytes do not compress, so their snapshot is as large as the heap. */
const CONTENTS: Record<string, string> = {
  "small tables": `{ x = #kept, y = math.random(1000), name = "item " .. #kept }`,
  "random bytes": `(("."):rep(4096):gsub(".", function() return string.char(math.random(0, 255)) end))`,
};

const fill = (item: string): string => `
  local kept = {}
  repeat
    repeat for _ = 1, 100 do kept[#kept + 1] = ${item} end until collectgarbage("count") > 61 * 1024
    collectgarbage()
  until collectgarbage("count") > 60 * 1024
  while kept do os.setComputerLabel("" .. os.epoch("utc")) os.pullEvent("wake") end`;

const benchApi = defineApi<() => void>("bench", { mark: luaMethod([], (onMark) => onMark()) });
const settings = { ...DEFAULT_SETTINGS, yieldLimit: 0 };

function place(worker: Worker, id: number, owner: string): Computer {
  const account = { id: owner, grants: [], groups: [], suspended: false, settings };
  const looks = { kind: "computer", colour: true, label: "", network: "public", devices: [], shares: [] } as const;
  worker.handle({ type: "place", record: { ...looks, id, owner, on: false }, account });
  return (worker.hosted.get(id) as Hosted).computer;
}

function start(worker: Worker, id: number, owner: string, program: string, addons: Addon[] = []): Computer {
  worker.world.computers.put({ id, kind: "advanced", label: undefined, on: true });
  const computer = place(worker, id, owner);
  computer.fileSystem.writeFile("startup.lua", program);
  computer.addons.push(...addons);
  computer.turnOn();
  return computer;
}

async function wake(computer: Computer): Promise<void> {
  computer.queueEvent("wake");
  await new Promise<void>((resolve) => computer.once("label", resolve));
}

/** Takes a checkpoint, and reads it as the server would. */
async function capture(worker: Worker, site: string): Promise<void> {
  await worker.handle({ type: "capture", site });
  while (worker.sites.get(site)?.checkpointer.read()) await nextTurn();
}

async function measure(item: string, world: string): Promise<string[][]> {
  WorldFile.open(world, { now: Date.now, create: true }).close();
  const setup = { world, settings, engine: "jit", plugins: [], clustered: false } as const;
  const ignore = async (): Promise<void> => {};
  const worker = new Worker(setup, { forComputers: [], game: undefined }, ignore, ignore);
  const seen: number[] = [];
  const bench = benchApi.bind(() => void seen.push(performance.now()));
  const idle = start(worker, 0, "player1", `while true do os.pullEvent("ping") bench.mark() end`, [
    { start: () => ({ bench }) },
  ]);
  let large = start(worker, 1, "player2", fill(item));
  await new Promise<void>((resolve) => large.once("label", resolve));
  // What filling it left behind is collected first, as it would be in the minutes before a computer sleeps.
  globalThis.gc?.();
  await sleep(200);

  const results = new Map<string, { seconds: number; delays: number[] }>();
  async function during(name: string, work: () => unknown): Promise<void> {
    const began = performance.now();
    const due: number[] = [];
    const ping = (): void => {
      while (began + due.length * INTERVAL_MS <= performance.now()) {
        due.push(began + due.length * INTERVAL_MS);
        idle.queueEvent("ping");
      }
    };
    const timer = setInterval(ping, 1);
    await work();
    const seconds = (performance.now() - began) / 1000;
    clearInterval(timer);
    ping();
    while (seen.length < due.length) await sleep(10);
    const before = results.get(name) ?? { seconds: 0, delays: [] };
    const delays = before.delays.concat(seen.splice(0).map((time, index) => time - due[index]));
    results.set(name, { seconds: before.seconds + seconds / ROUNDS, delays });
  }

  for (let round = 0; round < ROUNDS; round++) {
    await during("a checkpoint", () => capture(worker, "player2"));
    await during("going to sleep", () => worker.idleSaver.sleepEarly());
    if (!large.isAsleep) throw new Error("The large computer did not go to sleep");
    await during("waking", () => wake(large));
    await during("leaving the worker", () => worker.handle({ type: "release", site: "player2" }));
    large = place(worker, 1, "player2");
    await wake(large);
  }
  if (!(await worker.close())) throw new Error("A computer was not saved");
  return [...results].map(([name, { seconds, delays }]) => [
    name,
    ...[seconds, ...[0.5, 0.99, 1].map((share) => percentile(delays, share))].map((figure) => figure.toFixed(1)),
  ]);
}

const [contents] = process.argv.slice(2);
if (contents === undefined) {
  const rows = [["60 MiB of", "During", "Seconds", "Median (ms)", "p99 (ms)", "Worst (ms)"]];
  for (const name of Object.keys(CONTENTS)) {
    const args = [...COLLECTOR_OPTIONS, "--expose-gc", process.argv[1], name];
    for (const row of JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }))) rows.push([name, ...row]);
  }
  printTable(rows);
  console.log("Target: p99 at most 10 ms. Each delay includes up to 1 ms of rounding by Node's timers.");
} else {
  tuneCollector();
  const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
  try {
    console.log(JSON.stringify(await measure(CONTENTS[contents], join(folder, "world.db"))));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
