/** Starts and resumes frames, and passes each from tier to tier until it returns or suspends. */
import { save, signal } from "../runtime/frames.js";
import { type Result, type Returned, SUSPEND } from "../runtime/values.js";
import { Signal, vm } from "../runtime/vm.js";
import { Awaiting, type LuaFrame } from "./frame.js";
import { Kind, PC, STRIDE } from "./instructions.js";
import { INTERPRETER_WORDS, interpret } from "./interpreter.js";
import { linkAt } from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { giveBack } from "./spare-frames.js";
import { complete, stepToLoop } from "./step.js";
import { isLinked, noteResumption, regionAt } from "./tiers.js";

/** Runs a frame that is not on a thread yet, or saves it if the JavaScript stack is full. */
export function startFrame(frame: LuaFrame): Result {
  if (vm.stack >= INTERPRETER_WORDS + frame.fn.routine.words) return run(frame, frame.ip > 0);
  signal(Signal.Deepen);
  return save(frame);
}

export function resumeFrame(frame: LuaFrame, result: Returned): Result {
  if (frame.awaiting !== Awaiting.Result) return run(frame, false);
  const { ip } = frame;
  const { routine } = frame.fn;
  const { sequels } = routine;
  const sequel = ip < sequels.length ? sequels[ip] : undefined;
  if (sequel === undefined || isWatched(frame)) return resumeSlowly(frame, result);
  frame.awaiting = Awaiting.Nothing;
  const { stack } = vm;
  vm.stack = stack - INTERPRETER_WORDS - routine.words;
  const outcome = sequel(frame, result);
  vm.stack = stack;
  return outcome === LEFT ? run(frame, true) : outcome;
}

const isWatched = (frame: LuaFrame): boolean =>
  vm.thread.hook !== undefined || vm.universe.watcher?.traces(frame) === true;

function resumeSlowly(frame: LuaFrame, result: Returned): Result {
  const { ip } = frame;
  const { routine } = frame.fn;
  const { code } = routine.lowered;
  const kind = code[ip * STRIDE];
  if (kind === Kind.TailCall && vm.thread.hook === undefined) return result;
  if (kind === Kind.Call && !isWatched(frame)) noteResumption(routine, ip);
  frame.awaiting = Awaiting.Nothing;
  frame.isInTailCall = false;
  if (kind !== Kind.Toll) frame.hookedPc = code[ip * STRIDE + PC];
  frame.ip = complete(frame, ip, result);
  return run(frame, kind === Kind.Iterate);
}

/** Goes from tier to tier. `mayEnter` says whether the first instruction can start a region. */
export function run(frame: LuaFrame, mayEnter: boolean): Result {
  const { stack } = vm;
  const { routine } = frame.fn;
  const hooked = vm.thread.hook !== undefined;
  vm.stack = stack - INTERPRETER_WORDS - routine.words;
  let outcome: Outcome = LEFT;
  const { watcher } = vm.universe;
  if (watcher?.traces(frame)) while (outcome === LEFT) outcome = stepToLoop(frame, hooked, watcher);
  for (let enters = mayEnter; outcome === LEFT; enters = true) {
    const region = enters && !hooked ? regionAt(routine, frame.ip) : undefined;
    if (region !== undefined) outcome = region(frame);
    else if (hooked || !isLinked(routine)) outcome = stepToLoop(frame, hooked);
    else {
      frame.awaiting = Awaiting.Nothing;
      outcome = interpret(frame, linkAt(routine, frame.ip));
    }
  }
  vm.stack = stack;
  if (frame.inner !== undefined && outcome !== SUSPEND) {
    giveBack(frame.inner);
    frame.inner = undefined;
  }
  return outcome;
}
