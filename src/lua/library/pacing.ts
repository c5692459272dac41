/**
 * Compiling that ends when it has been paid for, and so at the same point of every run.
 *
 * The machine pays for some effort, and then learns whether that was enough. If not, it pays for twice as much. A
 * lane usually has the answer by then. If it has none yet, the machine itself does the work that has been paid for.
 */
import { findChunk } from "../compile/cache.js";
import { parseInLane } from "../compile/lanes.js";
import type { Parsed } from "../compile/parse.js";
import type { Refused } from "../compile/supervisor.js";
import type { Translated, Translation } from "../dialect/translate.js";
import { mustPause, spend, vm } from "../runtime/vm.js";

export const FUEL_PER_BYTE = 4;

/** So the fuel for a source's bytes buys enough for ordinary code, which takes 10 to 20 steps a byte. */
const STEPS_PER_FUEL = 8;

/** Less than this is not worth a round of its own. */
const LEAST_EFFORT = 500_000;

/** What stands for a second of `compileTime`. It is low, since it bounds a stall if the lanes fall behind. */
const STEPS_PER_SECOND = 20_000_000;

/** It is plain data, so that a snapshot can hold it. */
export interface Pacing {
  readonly source: string;
  readonly name: string;
  readonly translation?: Translation;
  /** The parser's steps that have been paid for. */
  effort: number;
}

type Answer = Parsed | Translated | Refused;

/** What the lanes have said, for each job that they were given. */
const answers = new WeakMap<Pacing, Answer | undefined>();

function payFor(steps: number): void {
  const fuel = Math.ceil(steps / STEPS_PER_FUEL);
  spend(fuel);
  vm.universe.compileFuel += fuel;
}

/** `isPaid` says that the caller has been charged for the source's bytes already. */
export function startPacing(job: Omit<Pacing, "effort">, isPaid: boolean): Pacing {
  const steps = job.source.length * FUEL_PER_BYTE * STEPS_PER_FUEL;
  const effort = Math.max(steps, LEAST_EFFORT);
  payFor(isPaid ? effort - steps : effort);
  return { ...job, effort };
}

function askLane(job: Pacing): void {
  const { source, name, translation } = job;
  const { syntaxDepth, memory, compileTime } = vm.universe.limits;
  answers.set(job, undefined);
  if (translation === undefined && findChunk(source, name, { syntaxDepth, memory, effort: Infinity })) return;
  void parseInLane({ source, translation, syntaxDepth, memory, compileTime, owner: vm.universe }).then((answer) => {
    // A lane that failed or ran out of time counted no steps, and says nothing about the source.
    if (answer.status !== "gave up" && answer.steps !== undefined) answers.set(job, answer);
  });
}

/**
 * Goes on with a job, and answers nothing if the machine has to pause first.
 *
 * @param within Does the job at once, or answers nothing if that takes more effort.
 * @param accept Makes the same result of a lane's answer.
 */
export function pace<Result>(
  job: Pacing,
  within: (effort: number) => Result | undefined,
  accept: (answer: never) => Result,
): Result | undefined {
  const { compileTime } = vm.universe.limits;
  const most = compileTime * STEPS_PER_SECOND;
  while (!mustPause()) {
    const answer = answers.get(job);
    const isEnough = answer !== undefined && (answer.steps as number) <= job.effort;
    const result = isEnough ? accept(answer as never) : answer === undefined ? within(job.effort) : undefined;
    if (result !== undefined) return result;
    if (job.effort >= most) {
      const message = `took too long to compile (limit: compileTime = ${compileTime} s)`;
      return accept({ status: "refused", message } as never);
    }
    job.effort = Math.min(2 * job.effort, most);
    payFor(job.effort);
  }
  if (!answers.has(job)) askLane(job);
  return undefined;
}
