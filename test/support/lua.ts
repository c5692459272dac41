import { arg, createMachine, defineApi, luaMethod } from "../../src/lua/index.js";

const printing = defineApi("test.print", {
  print: luaMethod([arg.rest(arg.text)], (output, parts) => void output.push(parts.join("\t"))),
});

/** A bare machine with a `print` whose lines collect in `output`. */
export function testMachine(options = {}) {
  const machine = createMachine({ seed: 1, ...options });
  const output = [];
  machine.setGlobal("print", printing.bind(output).member("print"));
  return { machine, output };
}

/**
 * Runs a task until it finishes or fails, answering each yield with nothing.
 * `slice` is the fuel for each run, or a function that chooses it; `maxFuel` gives up with the status "paused".
 */
export async function finishTask(machine, task, { slice = 1_000_000, maxFuel = Number.POSITIVE_INFINITY } = {}) {
  for (let slices = 1; ; slices++) {
    const outcome = task.run({ fuel: typeof slice === "function" ? slice() : slice });
    if (outcome.status === "waiting") await outcome.ready;
    else if (outcome.status === "finished" || outcome.status === "failed" || machine.fuelUsed > maxFuel) {
      return { ...outcome, slices };
    }
  }
}

/**
 * Runs source on a fresh machine, and returns the last outcome with `output`, `fuel`, `slices` and `machine`.
 * Takes the options of `createMachine` and `finishTask`, a chunk `name`, and `globals` to set.
 */
export async function runLua(source, { name = "=test", globals = {}, slice, maxFuel, ...options } = {}) {
  const { machine, output } = testMachine(options);
  for (const [key, value] of Object.entries(globals)) machine.setGlobal(key, value);
  const outcome = await finishTask(machine, machine.start(machine.load(source, name)), { slice, maxFuel });
  return { ...outcome, output, fuel: machine.fuelUsed, machine };
}

/** The values that source returns. Throws its error, with the traceback, if it fails. */
export async function evaluate(source, options = {}) {
  const { status, values, failure } = await runLua(source, options);
  if (status !== "finished") throw new Error(failure ? `${failure.message}\n${failure.traceback}` : status);
  return values;
}

/** Source of `count` pieces, each made from its number. */
export const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join(" ");
