/** The calls that a stopped subject shows: those of the coroutines that are running, and then those of the others. */
import { type Call, callsOf, chainOf, objectsOf, Thread } from "../../lua/index.js";
import type { Subject } from "./course.js";
import type { Focus, IsShown } from "./stepping.js";

/** Coroutines are looked for among this many of the nearest objects. */
const MOST_OBJECTS = 200_000;

/** Innermost first. It has no calls if they are all hidden. */
export function runningCalls({ thread: innermost }: Subject, isShown: IsShown): Focus[] {
  const chain = innermost ? chainOf(innermost) : [];
  return chain.flatMap((thread) => shownCalls(thread, isShown));
}

export const shownCalls = (thread: Thread, isShown: IsShown): Focus[] =>
  callsOf(thread).flatMap((call: Call) => (isShown(call.fn.prototype) ? [{ thread, call }] : []));

/** The stacks of the coroutines that are waiting. Those that only wait for `parallel` come last. */
export function waitingStacks({ machine, thread: innermost }: Subject, isShown: IsShown): Focus[][] {
  const running = new Set(innermost ? chainOf(innermost) : []);
  const threads = machine ? objectsOf(machine, Thread, MOST_OBJECTS) : [];
  const waiting = threads.filter((thread) => !running.has(thread) && thread.status !== "dead");
  const stacks = waiting.map((thread) => shownCalls(thread, isShown)).filter((stack) => stack.length > 0);
  const runsOthers = ([{ thread }]: readonly Focus[]): number =>
    Number(callsOf(thread).some(({ fn }) => fn.prototype.chunk.name.endsWith("/parallel.lua")));
  return stacks.sort((one, other) => runsOthers(one) - runsOthers(other));
}

export const allCalls = (subject: Subject, isShown: IsShown): Focus[] => [
  ...runningCalls(subject, isShown),
  ...waitingStacks(subject, isShown).flat(),
];

export const focusOf = (subject: Subject, isShown: IsShown): Focus | undefined =>
  runningCalls(subject, isShown)[0] ?? waitingStacks(subject, isShown)[0]?.[0];
