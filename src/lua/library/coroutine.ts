import { createThread, resumeThread } from "../runtime/driver.js";
import { signal } from "../runtime/frames.js";
import { fixed, type Library, Native, variadic } from "../runtime/native.js";
import { Thread, type ThreadStatus } from "../runtime/thread.js";
import { listFrom, prepend, type Result, type Value } from "../runtime/values.js";
import { Signal, spend, vm } from "../runtime/vm.js";
import { checkFunction, wrongType } from "./check.js";

/** Switching coroutines saves and restores frames, which takes as long as about this many instructions. */
export const SWITCH_FUEL = 16;

export function checkThread(value: Value): Thread {
  if (value instanceof Thread) return value;
  throw wrongType(value, "thread");
}

/** Only a task's own coroutine runs without having been resumed. */
const isMain = (thread: Thread): boolean =>
  thread.parent === undefined && thread.nesting === 0 && thread.status !== "suspended";

const wrapped = variadic<Thread>("wrapped", (args, thread) => {
  spend(SWITCH_FUEL);
  return resumeThread(thread, args, true);
});

export const resume = variadic("resume", (args) => {
  spend(SWITCH_FUEL);
  return resumeThread(checkThread(args[0]), args.length === 2 ? args[1] : listFrom(args, 1), false);
});

/** A call of `resume` whose values are a list already, as when an event is passed on. It need not be copied. */
export function resumeWithList(native: Native, thread: Value, values: readonly Value[]): Result {
  try {
    spend(SWITCH_FUEL);
    return native.settle(resumeThread(checkThread(thread), values.length === 1 ? values[0] : values, false));
  } catch (thrown) {
    return native.recover(thrown, prepend(thread, values));
  }
}

export const yieldNative = variadic("yield", (args) => signal(Signal.Yield, args));

export function yieldList(native: Native, values: readonly Value[]): Result {
  signal(Signal.Yield, values);
  return native.suspend();
}

/** The innermost coroutine of another task, which is paused, still thinks that it is running. */
export const statusOf = (thread: Thread): ThreadStatus =>
  thread.status === "running" && thread !== vm.thread ? "normal" : thread.status;

export const coroutineLibrary: Library = {
  name: "coroutine",
  functions: [
    fixed("create", (body) => createThread(checkFunction(body), vm.thread.globals)),
    fixed("wrap", (body) => new Native(wrapped, createThread(checkFunction(body), vm.thread.globals))),
    fixed("running", () => [vm.thread, isMain(vm.thread)]),
    fixed("isyieldable", (thread) => !isMain(thread === undefined ? vm.thread : checkThread(thread))),
    yieldNative,
    fixed("status", (value) => statusOf(checkThread(value))),
    resume,
  ],
};
