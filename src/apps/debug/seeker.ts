/** The things that a run looks out for: breakpoints, the end of a step, a position. */
import {
  type Call,
  chainOf,
  type Halt,
  type Interest,
  innermostCall,
  type Prototype,
  Stop,
  type Thread,
} from "../../lua/index.js";
import type { Course, Position, Subject } from "./course.js";

/** A halt, with all that is known of it. */
export interface Place extends Halt {
  readonly subject: Subject;
  readonly call: Call | undefined;
  readonly position: Position;
}

/** Why a run stops, in the protocol's words. */
export interface Finding {
  readonly reason: string;
  readonly text?: string;
  readonly breakpoints?: readonly number[];
  /** The instruction to show as the present one, if that is the one just done. */
  readonly shown?: { readonly call: Call; readonly pc: number };
}

/** The trap asks the cheap questions of `Interest`, and then every seeker is shown every halt. */
export interface Seeker extends Partial<Interest> {
  /** The only subject that it concerns. */
  readonly subject?: number;
  halted(place: Place): Finding | undefined;
}

export function combine(seekers: readonly Seeker[]): Interest {
  const wide = seekers.filter(({ everywhere }) => everywhere !== undefined);
  return {
    everywhere: (thread) => wide.some((seeker) => seeker.everywhere?.(thread)),
    frames: new Set(seekers.flatMap(({ frames = [] }) => [...frames])),
    errors: seekers.some(({ errors }) => errors),
    keys: seekers.flatMap(({ keys = [] }) => keys),
    at(prototype, pc, stop, call) {
      for (const seeker of seekers) if (seeker.at?.(prototype, pc, stop, call)) return true;
      return false;
    },
    wrote: (write) => seekers.some((seeker) => seeker.wrote?.(write)),
  };
}

export function placeOf(halt: Halt, subject: Subject, { step, fuel }: Course): Place {
  const call = innermostCall(halt.thread);
  const depth = chainOf(halt.thread).reduce((sum, thread) => sum + thread.depth, 0);
  const [prototype, isError] = [call?.fn.prototype, halt.error !== undefined];
  const within = { subject: subject.id, fuel, prototype, pc: call?.pc ?? -1, depth, isError };
  return { ...halt, subject, call, position: { step, within } };
}

/** Code may have been loaded again since a position was taken. */
export const isSameCode = (one: Prototype | undefined, other: Prototype | undefined): boolean =>
  one === other ||
  (one?.chunk.name === other?.chunk.name &&
    one?.firstLine === other?.firstLine &&
    one?.code.length === other?.code.length);

export function isSamePosition({ step, within: one }: Position, { step: otherStep, within: other }: Position): boolean {
  if (step !== otherStep || !one || !other) return step === otherStep && one === other;
  const fields = ["subject", "fuel", "pc", "depth", "isError"] as const;
  return fields.every((field) => one[field] === other[field]) && isSameCode(one.prototype, other.prototype);
}

export const isAtLine = ({ stop, error }: Place): boolean => stop >= Stop.Line && error === undefined;

export const isWithin = (thread: Thread, ancestor: Thread): boolean =>
  thread === ancestor || (thread.parent !== undefined && isWithin(thread.parent, ancestor));
