/**
 * Shows V8 the runtime's common paths before it optimises them.
 *
 * V8 leaves out of optimised code every path that has not run, and every change to a field that it has not seen. On
 * meeting one it throws the code away, so a large program would have the interpreter optimised ten times over. When the
 * process first compiles a large source, or has made many machines, `primer.lua` therefore runs on a machine of its
 * own. A small program would not repay its 50 ms, and one that has run for long would lose the code that it has.
 */
import { nextTurn } from "../../base/platform.js";
import { LuaMachine } from "../runtime/lua-machine.js";
import { runToEnd, type Sliced } from "../runtime/sliced.js";
import { runOneTurn } from "../runtime/turns.js";
import { isSeasoned } from "../runtime/workload.js";
import { jitEngine } from "./engine.js";
import source from "./primer.lua";
import { tuning } from "./tiers.js";

/** At most a few milliseconds, in code that is not optimised. */
const STEP = { fuel: 2000 };

/**
 * It yields between these. First it has a function and a loop translated. Then it runs without links, since V8
 * optimises the interpreter after a thousand, and those must take every path.
 */
const STAGES: readonly Partial<typeof tuning>[] = [{ warm: 2 ** 29, hot: 4, rise: 0 }, { warm: 2 ** 29 }, {}];

/** Settles when the primer has run. Nothing until it starts. */
let primed: Promise<void> | undefined;

/** V8 forgets a class's layout, and all code optimised for it, once no object has it. So the primer's are kept. */
const kept: unknown[] = [];

function* prime(): Sliced {
  const machine = new LuaMachine(jitEngine, { seed: 0, limits: { memory: 1 } });
  const task = machine.start(machine.load(source, "=primer"));
  kept.push(task);
  for (const changes of STAGES) {
    for (let status = "paused"; status === "paused"; yield) {
      const usual = { ...tuning };
      Object.assign(tuning, changes);
      // Not a destructuring, which once bundled makes V8 take `tuning` for a variable that changes.
      status = task.run(STEP).status;
      Object.assign(tuning, usual);
      if (status === "failed") return;
    }
  }
}

/** For a process that must not be held up. */
export function primeMeanwhile(): Promise<void> {
  primed ??= primeInTurns();
  return primed;
}

async function primeInTurns(): Promise<void> {
  const work = prime();
  do await nextTurn();
  while (!runOneTurn(work).done);
}

/** For a process that holds nobody else up. */
export function primeNow(): void {
  if (!isSeasoned()) primed ??= Promise.resolve(runToEnd(prime()));
}
