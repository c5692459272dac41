/**
 * Shows V8 the runtime's common paths before it optimises them.
 *
 * V8 leaves out of optimised code every path that has not run, and every change to a field that it has not seen. On
 * meeting one it throws the code away, so a large program would have the interpreter optimised ten times over. Once the
 * process has a hot function, `primer.lua` therefore runs on a machine of its own, a little at each toll that refuels.
 */
import type { Task } from "../machine.js";
import { LuaMachine } from "../runtime/lua-machine.js";
import { jitEngine } from "./engine.js";
import source from "./primer.lua";

/** About two milliseconds, in code that is not optimised. */
const STEP = { fuel: 2000 };

let hasStarted = false;
let task: Task | undefined;

export function startPrimer(): void {
  if (hasStarted) return;
  hasStarted = true;
  const machine = new LuaMachine(jitEngine, { seed: 0 });
  task = machine.start(machine.load(source, "=primer"));
}

export function advancePrimer(): void {
  const running = task;
  if (running === undefined) return;
  // Its own tolls come here too.
  task = undefined;
  if (running.run(STEP).status === "paused") task = running;
}
