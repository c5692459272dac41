/**
 * How long a unit of fuel takes in every native function and operator, over a plain loop's, at small and huge sizes.
 * Arguments narrow it down to the operations whose names contain them: `npm run bench -- fuel string.`.
 */
import { createMachine, type Machine, type Task } from "../../src/lua/index.js";
import { explore, Workbench } from "../operations/index.js";
import { PLAIN_LOOP, PROGRAMS } from "../operations/programs.js";
import { percentile, printTable } from "../report.js";

const TARGET = 20;
const SIZES = [8, 1000, 500_000];
const TRIES = 250;
const ROWS = 15;

/** The fuel of each run. The best counts, since the first ones pay for compiling, and the machine may be shared. */
const RUNS = [5000, 10_000, 10_000, 20_000, 20_000, ...Array(16).fill(50_000)];
const LONG_RUNS = Array(8).fill(1e6);

/** A call that is this far below the target is measured no further. */
const GOOD_ENOUGH = TARGET * 0.6;

/** Nanoseconds for each unit of fuel. A task that ends or waits is done with. */
function timePerUnit(machine: Machine, task: Task, runs: readonly number[], enough = 0): number {
  let best = Infinity;
  for (const fuel of runs) {
    const [fuelBefore, start] = [machine.fuelUsed, performance.now()];
    const { status } = task.run({ fuel });
    if (status !== "paused") break;
    best = Math.min(best, ((performance.now() - start) * 1e6) / (machine.fuelUsed - fuelBefore));
    if (best < enough) break;
  }
  task.abort("measured");
  return best === Infinity ? 0 : best;
}

function timeProgram(source: string, runs: readonly number[]): number {
  const machine = createMachine({ seed: 1 });
  const task = machine.start(machine.load(source, "=program"));
  task.run({ fuel: 3e6 });
  return timePerUnit(machine, task, runs);
}

const filters = process.argv.slice(2);
const isChosen = (name: string): boolean => filters.length === 0 || filters.some((filter) => name.includes(filter));

/** A shared machine's speed drifts, so the plain loop is timed again beside each operation. */
function timePlainLoop(): number {
  const machine = createMachine({ seed: 1 });
  const time = timePerUnit(machine, machine.start(machine.load(PLAIN_LOOP, "=program")), Array(5).fill(200_000));
  plainTimes.push(time);
  return time;
}

const plainTimes: number[] = [];
timeProgram(PLAIN_LOOP, Array(50).fill(200_000));
const results: { name: string; ratio: number }[] = [];
let calls = 0;

for (const operation of new Workbench().names("operations").filter(isChosen)) {
  let worst = { name: operation, ratio: 0 };
  const bench = new Workbench();
  const plain = timePlainLoop();
  for (const kinds of explore(operation, 1, TRIES)) {
    for (const size of SIZES) {
      bench.call(Infinity, "prepare", size, ...kinds);
      const enough = Math.max(GOOD_ENOUGH, worst.ratio) * plain;
      const ratio = timePerUnit(bench.machine, bench.start("spin", operation), RUNS, enough) / plain;
      if (ratio > worst.ratio) worst = { name: `${operation}: ${kinds.join(", ")}; size ${size}`, ratio };
      calls++;
    }
  }
  results.push(worst);
}
const operations = results.length;
for (const [name, source] of Object.entries(PROGRAMS)) {
  if (isChosen(name)) results.push({ name, ratio: timeProgram(source, LONG_RUNS) / timePlainLoop() });
}

results.sort((a, b) => b.ratio - a.ratio);
console.log(`${operations} operations in ${calls} calls, and ${results.length - operations} programs.`);
const plain = percentile(plainTimes, 0.5);
console.log(`A plain loop takes ${plain.toFixed(1)} ns for each unit of fuel. The target is ${TARGET} times that.\n`);
printTable([
  ["Slowest for its fuel", "Over a plain loop"],
  ...results.slice(0, ROWS).map(({ name, ratio }) => [name, ratio.toFixed(1)]),
]);
// Some operations have set timers, which would keep the process alive.
process.exit();
