/**
 * Shows V8 the runtime's common paths before it optimises them.
 *
 * V8 leaves out of optimised code every path that has not run, and every change to a field that it has not seen. On
 * meeting one it throws the code away, so a large program would have the interpreter optimised ten times over. Once the
 * process has a large source or a hot function, `primer.lua` therefore runs on a machine of its own, a little at a time.
 */
import { platform } from "../../base/platform.js";
import type { Task } from "../machine.js";
import { LuaMachine } from "../runtime/lua-machine.js";
import { jitEngine } from "./engine.js";
import source from "./primer.lua";
import { tuning } from "./tiers.js";

/** About two milliseconds, in code that is not optimised. */
const STEP = { fuel: 2000 };

let hasStarted = false;
let task: Task | undefined;

/** Until it yields it gets no links. V8 optimises the interpreter after a thousand, which must take every path. */
let hasYielded = false;

export function startPrimer(): void {
  if (hasStarted) return;
  hasStarted = true;
  const machine = new LuaMachine(jitEngine, { seed: 0, limits: { memory: 1 } });
  task = machine.start(machine.load(source, "=primer"));
}

export function advancePrimer(): void {
  const running = task;
  if (running === undefined) return;
  // Its own tolls come here too.
  task = undefined;
  const { warm } = tuning;
  if (!hasYielded) tuning.warm = 2 ** 29;
  const { status } = running.run(STEP);
  tuning.warm = warm;
  hasYielded ||= status === "yielded";
  if (status === "paused" || status === "yielded") task = running;
}

/** For when a script is about to wait for its source to be compiled. */
export function primeMeanwhile(): void {
  if (hasStarted) return;
  platform.nextTurn(function advance() {
    startPrimer();
    advancePrimer();
    if (task !== undefined) platform.nextTurn(advance);
  });
}

/** For a process that holds nobody else up. V8 then optimises the interpreter while the parser works. */
export function primeNow(): void {
  startPrimer();
  while (task !== undefined) advancePrimer();
}
