/** Runs coroutines: resumes their saved frames one by one, and acts on the signals that concern only one of them. */
import { dispatch } from "./calls.js";
import { continueIn, NEAREST_LUA, Raised, raise, StepFrame, signal, step } from "./frames.js";
import { noHook } from "./hooks.js";
import { describeRaised, overflowMessage } from "./messages.js";
import { catchError, withStatus } from "./protect.js";
import type { Table } from "./table.js";
import { Thread } from "./thread.js";
import { first, listOf, NOTHING, type Result, type Returned, SUSPEND, type Value } from "./values.js";
import { FRAME_WORDS, isSliceOver, SAFE_OVERDRAFT, Signal, STACK_WORDS, spend, vm } from "./vm.js";

/** Calls that an error handler may make beyond the limit, so that it can report a stack overflow. */
const HANDLER_DEPTH = 200;

/** With less stack than this, a coroutine is run from the top and not from inside its resumer. */
const MIN_STACK_TO_NEST = 4096;
const RESUME_WORDS = 6 * FRAME_WORDS;

/** The most calls that the JavaScript stack can hold. */
const STACK_CALLS = Math.ceil(STACK_WORDS / FRAME_WORDS);

/** A long run of returns has no loop or call that would look at the clock. */
const RETURNS_PER_LOOK = 256;

/** Raising an error saves and drops frames, which takes as long as about this many instructions. */
const RAISE_FUEL = 200;

const begin = step<Value>("begin", (body, args) => dispatch(body, listOf(args)));

const raiseAgain = step<Value>("raiseAgain", (error) => {
  spend(-RAISE_FUEL);
  return raise(error);
});

export function createThread(body: Value, globals?: Table): Thread {
  const thread = new Thread();
  thread.hook = noHook();
  thread.globals = globals;
  thread.push(new StepFrame(begin, body));
  return thread;
}

/** How many more calls may start on top of a thread's saved frames. */
function callsLeft(thread: Thread): number {
  // The frames of running coroutines are not charged as memory, so a chain of them may have only twice the limit.
  const { callDepth } = vm.universe.limits;
  const allowed = thread.depthBelow > callDepth ? 2 * callDepth - thread.depthBelow : callDepth;
  return allowed + (thread.handlers > 0 ? HANDLER_DEPTH : 0) - thread.depth;
}

/**
 * Hands `input` to the running thread and runs it until it yields, returns or fails; its status then says which, and
 * the result is its values or its error. Returns `SUSPEND` if the whole machine has to stop first.
 */
export function runThread(thread: Thread, input: Returned, insideResumer: boolean): Result {
  const { stack, universe } = vm;
  // Up to this depth no call could pass the limit before the JavaScript stack is full.
  const safeDepth = universe.limits.callDepth - STACK_CALLS - thread.depthBelow;
  let value = input;
  for (let returns = 1; ; returns++) {
    let frame = thread.take();
    // V8 tests a field for `true` in a fraction of the time that it tests one for truth.
    while (frame !== undefined && frame.passesOn === true && thread.hook === undefined) {
      thread.depth--;
      frame = thread.take();
    }
    const left = thread.depth < safeDepth ? STACK_CALLS + 1 : callsLeft(thread);
    // Near the limit, the calls that its resumers still have on the JavaScript stack must be counted too.
    const mustRegroup =
      (((returns & (RETURNS_PER_LOOK - 1)) === 0 || (vm.fuel < -SAFE_OVERDRAFT && returns > 1)) && isSliceOver()) ||
      (left < STACK_CALLS && insideResumer);
    if (frame !== undefined) thread.depth -= frame.size;
    if (mustRegroup) {
      if (frame !== undefined) thread.push(frame);
      thread.pending = value;
      return signal(Signal.Regroup);
    }
    if (frame === undefined) {
      thread.status = "dead";
      thread.trim();
      return value;
    }
    // Calls are not counted as they are made. Each takes some stack, so the stack is cut short enough that it fills
    // before the limit is passed. With none at all, every call comes back here, where hooks can see it.
    if (thread.hook !== undefined || universe.watcher?.seesAll === true) vm.stack = 0;
    else if (left <= STACK_CALLS) vm.stack = Math.min(stack, (left - 1) * FRAME_WORDS);
    let result = frame.resume(value);
    vm.stack = stack;
    if (result === SUSPEND) {
      thread.takeUnwound();
      if (vm.signal === Signal.Yield) {
        thread.stop("suspended");
        return takePayload() as Returned;
      }
      result = actOnSignal(thread);
      if (result === SUSPEND || thread.failed) return result;
    }
    value = result;
  }
}

/** Gives what to hand the thread's innermost frame, or its error if it has failed, or `SUSPEND` to stop the machine. */
function actOnSignal(thread: Thread): Result {
  if (vm.signal === Signal.Deepen && callsLeft(thread) < 0) {
    signal(Signal.Raise, new Raised(overflowMessage("callDepth"), NEAREST_LUA));
  }
  if (vm.signal !== Signal.Raise) return vm.signal === Signal.Unwind || vm.signal === Signal.Deepen ? NOTHING : SUSPEND;
  spend(RAISE_FUEL);
  const error = describeRaised(thread, takePayload() as Raised);
  if (vm.universe.watcher?.haltsOn(thread, error)) {
    thread.push(new StepFrame(raiseAgain, error));
    return signal(Signal.Halt);
  }
  const caught = catchError(thread, error);
  if (caught !== SUSPEND) return caught;
  thread.stop("dead");
  thread.failed = true;
  return error;
}

export function takePayload(): unknown {
  const { payload } = vm;
  vm.payload = undefined;
  return payload;
}

/** Makes the resumer of a coroutine that has stopped the running thread again. */
export function returnToParent(thread: Thread): Thread {
  const parent = thread.parent as Thread;
  thread.parent = undefined;
  parent.status = "running";
  vm.thread = parent;
  return parent;
}

/** What the resumer gets: a status and values from `coroutine.resume`, or values or the error from a wrapper. */
function report(succeeded: boolean, result: Returned, wrapped: boolean): Result {
  if (wrapped === false) return withStatus(succeeded, result);
  return succeeded ? result : raise(first(result));
}

const afterResume = step<{ thread: Thread; wrapped: boolean }>("resume", ({ thread, wrapped }, result) =>
  report(!thread.failed, result, wrapped),
);

function refusal(thread: Thread): string | undefined {
  if (thread.status !== "suspended") return `cannot resume ${thread.status} coroutine`;
  return vm.thread.nesting < vm.universe.limits.resumeDepth ? undefined : overflowMessage("resumeDepth");
}

export function resumeThread(thread: Thread, args: Returned, wrapped: boolean): Result {
  const refused = refusal(thread);
  if (refused !== undefined) return wrapped ? raise(refused, NEAREST_LUA) : [false, refused];
  const { stack, thread: parent } = vm;
  parent.status = "normal";
  thread.status = "running";
  thread.parent = parent;
  thread.nesting = parent.nesting + 1;
  thread.depthBelow = parent.depthBelow + parent.depth;
  vm.thread = thread;

  let result: Result;
  if (stack < MIN_STACK_TO_NEST) {
    thread.pending = args;
    result = signal(Signal.Regroup);
  } else {
    vm.stack = stack - RESUME_WORDS;
    result = runThread(thread, args, true);
    vm.stack = stack;
  }
  if (result === SUSPEND) return continueIn(afterResume, { thread, wrapped });
  returnToParent(thread);
  return report(thread.failed === false, result, wrapped);
}
