/** What a computer costs: to start, to keep, and to give an event. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Scheduler } from "../../src/computer/index.js";
import { packagePath } from "../../src/node/paths.js";
import { liveBytes, startComputer } from "../computers.js";
import { percentile, printTable } from "../report.js";

const FLEETS = (process.argv[2] ?? "500,1000,5000").split(",").map(Number);
const EVENTS_PER_FLEET = 50_000;
const EVENTS_UNDER_SHELL = 500_000;
const STARTS = 11;

async function time(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The two commands take turns, so that a busy moment on the machine slows both. */
async function measureStart(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
  const file = join(folder, "hello.lua");
  writeFileSync(file, 'print("hello")');
  const run = (args: string[], expected: string): Promise<number> =>
    time(() => {
      const { stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
      if (stdout !== expected) throw new Error(`${args.join(" ")} printed ${JSON.stringify(stdout)}`);
    });
  const times: number[][] = [];
  for (let round = 0; round < STARTS; round++) {
    times.push([await run([packagePath("bin/moonrack"), "run", file], "hello\n"), await run(["-e", "0"], "")]);
  }
  rmSync(folder, { recursive: true });
  const [ours, bare] = [0, 1].map((column) =>
    percentile(
      times.map((pair) => pair[column]),
      0.5,
    ),
  );
  return `${(ours / bare).toFixed(1)} (${ours.toFixed(0)} ms over ${bare.toFixed(0)} ms)`;
}

async function measureEventRate(): Promise<string> {
  const scheduler = new Scheduler();
  const marks: number[] = [];
  const program = `
    bench.mark()
    for _ = 1, ${EVENTS_UNDER_SHELL} do os.queueEvent("ping") os.pullEvent("ping") end
    bench.mark()`;
  const computer = startComputer(scheduler, { program, onMark: () => void marks.push(performance.now()) });
  await scheduler.idle();
  computer.shutdown();
  return Math.round((EVENTS_UNDER_SHELL * 1000) / (marks[1] - marks[0])).toLocaleString("en");
}

/** Boots computers to the prompt, then sends them all events in turn, which reach the shell's `read`. */
async function measureFleet(count: number): Promise<string[]> {
  const scheduler = new Scheduler();
  const before = liveBytes();
  const start = performance.now();
  const fleet = Array.from({ length: count }, (_, id) => startComputer(scheduler, { id }));
  await scheduler.idle();
  const bootMs = (performance.now() - start) / count;
  const kibibytes = (liveBytes() - before) / count / 1024;

  const rounds = Math.ceil(EVENTS_PER_FLEET / count);
  const eventsMs = await time(async () => {
    for (let round = 0; round < rounds; round++) {
      for (const computer of fleet) computer.queueEvent("ping");
      await scheduler.idle();
    }
  });
  if (fleet.some(({ terminal, isOn }) => !isOn || !terminal.cursorBlink))
    throw new Error("A computer is not at its prompt");
  for (const computer of fleet) computer.shutdown();
  return [String(count), bootMs.toFixed(2), kibibytes.toFixed(0), ((eventsMs * 1000) / (rounds * count)).toFixed(1)];
}

printTable([
  ["Measure", "Result", "Target"],
  ["`moonrack run` of one `print`, over `node -e 0`", await measureStart(), "at most 3"],
  ["Events a second through a program under the shell", await measureEventRate(), "twice that of 35fe13c"],
]);

// The first boots compile the ROM and warm up V8, which a process does once.
await measureFleet(100);
const rows = [["Computers", "Each boot (ms)", "Heap each, idle (KiB)", "Each event (µs)"]];
for (const count of FLEETS) rows.push(await measureFleet(count));
printTable(rows);
console.log("Targets: a boot at most 2 ms; at most 128 KiB each; every column flat.");
