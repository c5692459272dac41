/**
 * How long an idle computer takes to see an event while greedy scripts run beside it, on the real clock.
 * Each delay runs from when the event was due, so time that the whole process spent stalled is counted.
 */
import { execFileSync } from "node:child_process";
import { PerformanceObserver } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { type Computer, Owner, Scheduler } from "../../src/computer/index.js";
import type { EngineName } from "../../src/lua/index.js";
import { COLLECTOR_OPTIONS, tuneCollector, tuneRunningCollector } from "../../src/node/collector.js";
import { Delays } from "../../src/server/worker/delays.js";
import { HeapBudget } from "../../src/server/worker/heap-budget.js";
import { UserMemory } from "../../src/server/worker/user-memory.js";
import { startComputer } from "../computers.js";
import { percentile, printTable } from "../report.js";

const EVENTS = 1500;
const INTERVAL_MS = 5;

/** Each kind of host sets V8's collector up in its own way, so each is measured in a process of its own. */
const HOSTS = {
  worker: { name: "A server's worker", options: COLLECTOR_OPTIONS, tune: tuneCollector },
  terminal: { name: "The terminal interface", options: [], tune: tuneRunningCollector },
  library: { name: "Node's own settings", options: [], tune: () => {} },
};

const BUSY_LOOP = "while true do end";
const SCENARIOS: readonly (readonly [name: string, count: number, program: string])[] = [
  ["nothing", 0, ""],
  ["1 busy loop", 1, BUSY_LOOP],
  ["20 busy loops", 20, BUSY_LOOP],
  ["a backtracking pattern", 1, `string.find(("a"):rep(500), ("a*"):rep(30) .. "b")`],
  [
    "4 that load large sources",
    4,
    `local body = ("do local a = f(b.c, 'd') if a then return a + 1 end end "):rep(8000)
    while true do load(body .. "return " .. math.random()) end`,
  ],
  [
    "a memory hog",
    1,
    `while true do
      pcall(function()
        local kept = {}
        while true do kept[#kept + 1] = { ("x"):rep(100) .. #kept } end
      end)
    end`,
  ],
];

interface Span {
  readonly start: number;
  readonly end: number;
}

const engine = (process.argv[2] ?? "jit") as EngineName;
const host = process.argv[3] as keyof typeof HOSTS | undefined;
if (host !== undefined) HOSTS[host].tune();

const settings = { ...DEFAULT_SETTINGS, yieldLimit: 0 };

const collections: Span[] = [];
new PerformanceObserver((list) => {
  for (const { startTime, duration } of list.getEntries())
    collections.push({ start: startTime, end: startTime + duration });
}).observe({ entryTypes: ["gc"] });

const collectingDuring = (span: Span): number =>
  collections.reduce(
    (sum, { start, end }) => sum + Math.max(0, Math.min(end, span.end) - Math.max(start, span.start)),
    0,
  );

async function measure(count: number, program: string): Promise<Span[]> {
  const scheduler = new Scheduler();
  const seen: number[] = [];
  const owner = new Owner();
  const delays = new Delays(owner);
  const idle = startComputer(scheduler, {
    engine,
    owner,
    program: `while true do os.pullEvent("ping") bench.mark() end`,
    onMark: () => void seen.push(performance.now()),
  });
  const heap = new HeapBudget({
    limitBytes: Infinity,
    freeSome: async () => false,
    nextToSleep: () => undefined,
    recount() {},
  });
  const worker = { heap, computers: () => greedy, users: () => 2, isNeighbourDelayed: () => delays.isDelayed };
  const memoryPool = host === "worker" ? new UserMemory(settings, worker) : undefined;
  const greedy: Computer[] = Array.from({ length: count }, () =>
    startComputer(scheduler, { engine, settings, memoryPool, program: `os.pullEvent("go") ${program}` }),
  );
  await scheduler.idle();
  for (const computer of greedy) computer.queueEvent("go");
  await sleep(300);

  const start = performance.now();
  const due = Array.from({ length: EVENTS }, (_, index) => start + (index + 1) * INTERVAL_MS);
  const ping = (): void => {
    delays.noteInput();
    idle.queueEvent("ping");
  };
  for (const time of due) scheduler.clock.after(time - performance.now(), ping);
  while (seen.length < EVENTS) await sleep(100);
  if (greedy.some((computer) => !computer.isOn)) throw new Error("A greedy script stopped before the end");
  for (const computer of [idle, ...greedy]) computer.shutdown();
  heap.close();
  return due.map((time, index) => ({ start: time, end: seen[index] }));
}

async function rowFor([name, count, program]: (typeof SCENARIOS)[number]): Promise<string[]> {
  const spans = await measure(count, program);
  const delays = spans.map(({ start, end }) => end - start);
  const withoutCollection = spans.map((span, index) => delays[index] - collectingDuring(span));
  const whole = { start: spans[0].start, end: spans[EVENTS - 1].end };
  const figures = [...[0.5, 0.99, 1].map((share) => percentile(delays, share)), percentile(withoutCollection, 0.99)];
  const share = (100 * collectingDuring(whole)) / (whole.end - whole.start);
  return [name, ...figures.map((figure) => figure.toFixed(1)), `${share.toFixed(1)}%`];
}

if (host === undefined) {
  const rows = [["Host", "Beside", "Median (ms)", "p99 (ms)", "Worst (ms)", "p99 without GC (ms)", "Time in GC"]];
  for (const [key, { name, options }] of Object.entries(HOSTS)) {
    const printed = execFileSync(process.execPath, [...options, process.argv[1], engine, key], { encoding: "utf8" });
    for (const row of JSON.parse(printed) as string[][]) rows.push([name, ...row]);
  }
  printTable(rows);
  console.log("Target: p99 at most 10 ms. Each delay includes up to 1 ms of rounding by Node's timers.");
} else {
  // Only the hog makes the collector's settings matter.
  const rows: string[][] = [];
  for (const scenario of host === "worker" ? SCENARIOS : SCENARIOS.slice(-1)) rows.push(await rowFor(scenario));
  console.log(JSON.stringify(rows));
}
