/** What computers ask of the outside and get an answer to at once: files, seeds, whether a socket is open. */
import { UsageError } from "../../base/errors.js";
import { FileSystemError } from "../../computer/fs/index.js";
import { LuaError, spendFuel, Values, values } from "../../lua/index.js";
import { isSame } from "../spec.js";
import type { Reply } from "./log.js";
import type { Timeline } from "./timeline.js";

export const NOT_RECORDED = "Not in the recording";

const ERRORS = { FileSystemError, LuaError, UsageError };

/** A promise is a delay, and a replay has none of those. */
function replyOf(result: unknown): Reply {
  if (result instanceof Values) return { value: { results: result.list } };
  return { value: result instanceof Promise ? undefined : result };
}

/** Nothing, for what is not the outside's doing. */
function refusalOf(error: unknown): Reply | undefined {
  const [name] = Object.entries(ERRORS).find(([, kind]) => error instanceof kind) ?? [];
  return name === undefined ? undefined : { error: { name, message: (error as Error).message } };
}

function resultOf({ value, error }: Reply): unknown {
  if (error) throw new ERRORS[error.name as keyof typeof ERRORS](error.message);
  return value instanceof Object && "results" in value ? values(...(value.results as unknown[])) : value;
}

const isSameReply = (one: Reply, other: Reply): boolean =>
  one.fuel === other.fuel &&
  one.error?.message === other.error?.message &&
  (one.value === other.value || (typeof one.value === "object" && isSame(one.value, other.value)));

export class Questions {
  /** How often the step in progress has asked each. */
  readonly asked = new Map<string, number>();

  constructor(readonly timeline: Pick<Timeline, "log" | "index" | "isLive" | "isInside" | "openTurn">) {}

  /** Asks the outside, or in a replay the log. Equal questions mostly get equal answers, and only changes are kept. */
  ask<Result>(question: string, work: () => Result): Result {
    const { log, index, isLive, isInside, openTurn } = this.timeline;
    const nth = isInside ? (this.asked.get(question) ?? 0) + 1 : 0;
    const known = log.replyTo(question, index, nth);
    if (isInside) this.asked.set(question, nth);
    if (known && !isLive) {
      if (known.fuel && isInside) spendFuel(known.fuel);
      return resultOf(known) as Result;
    }
    // Outside a step, a first answer is kept for setting the site up again.
    if (!isLive || (known && !isInside)) return work();
    const machine = openTurn?.processor.machine;
    const before = machine?.fuelUsed ?? 0;
    const note = (partial: Reply): void => {
      const fuel = (machine?.fuelUsed ?? 0) - before;
      const reply = fuel === 0 ? partial : { ...partial, fuel };
      if (!known || !isSameReply(known, reply)) log.add({ type: "answer", question, step: index, nth, reply });
    };
    try {
      const result = work();
      note(replyOf(result));
      return result;
    } catch (error) {
      const refusal = refusalOf(error);
      if (refusal) note(refusal);
      // Otherwise it will be asked again, after a count of the memory.
      else if (isInside) this.asked.set(question, nth - 1);
      throw error;
    }
  }

  /** What the outside last said, for a new future that has no outside. */
  recall<Result>(question: string): Result {
    const known = this.timeline.log.replyTo(question, this.timeline.index, Infinity);
    if (!known) throw new FileSystemError(NOT_RECORDED);
    return resultOf(known) as Result;
  }

  endStep(): void {
    if (this.asked.size > 0) this.asked.clear();
  }
}
