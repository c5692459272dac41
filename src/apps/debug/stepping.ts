/** Where a step ends, in either direction. A step stays in its coroutine, whichever others run meanwhile. */
import { type Call, callsOf, chainOf, type Prototype, Stop, type Thread } from "../../lua/index.js";
import type { Course, Position, Subject } from "./course.js";
import { isAtLine, isSameCode, isWithin, type Place, type Seeker } from "./seeker.js";

export type StepKind = "in" | "over" | "out";

/** The call that the user sees at the top of the stack. */
export interface Focus {
  readonly thread: Thread;
  readonly call: Call;
}

export type IsShown = (prototype: Prototype) => boolean;

export const STEPPED = { reason: "step" };

/** Stops at the first line that any subject runs. */
export const firstLine = (isShown: IsShown): Seeker => ({
  everywhere: () => true,
  at: (prototype, _, stop) => stop >= Stop.Line && isShown(prototype),
  halted: (place) =>
    isAtLine(place) && place.call && isShown(place.call.fn.prototype) ? { reason: "entry" } : undefined,
});

export function stepForward(kind: StepKind, { id }: Subject, focus: Focus | undefined, isShown: IsShown): Seeker {
  const calls = focus ? callsOf(focus.thread) : [];
  const frames = new Set(calls.slice(calls.indexOf(focus?.call as Call) + Number(kind === "out")));
  const isOver = (): boolean => focus === undefined || focus.thread.status === "dead";
  const isInside = (thread: Thread): boolean => focus !== undefined && isWithin(thread, focus.thread);
  return {
    subject: id,
    frames,
    // Its resumer is watched, since that carries on if the coroutine ends.
    everywhere: (thread) => kind === "in" || !isInside(thread),
    at: (prototype, _, stop, call) =>
      stop >= Stop.Line && (kind === "in" || isOver() || frames.has(call as Call)) && isShown(prototype),
    halted(place) {
      const { call, thread } = place;
      if (!isAtLine(place) || !call || !isShown(call.fn.prototype)) return undefined;
      return isOver() || (kind === "in" ? isInside(thread) : frames.has(call)) ? STEPPED : undefined;
    },
  };
}

/** Remembers the last line that each call in progress has run, as a stretch of the past is run again. */
export class LineHistory implements Seeker {
  readonly subject: number;
  private readonly lastLines = new WeakMap<Call, Position>();
  private lastOfAll: Position | undefined;

  /**
   * @param code That of the calls on the stack. Without it, any line will do.
   * @param from Nothing before this is looked at.
   */
  constructor(
    { id }: Subject,
    private readonly code: readonly Prototype[] | undefined,
    private readonly isShown: IsShown,
    private readonly course: Course,
    private readonly from: { readonly step: number; readonly fuel: number },
  ) {
    this.subject = id;
  }

  everywhere = (): boolean => true;

  at(prototype: Prototype, _: number, stop: Stop): boolean {
    const { course, from } = this;
    if (stop < Stop.Line || (course.step === from.step && course.fuel < from.fuel)) return false;
    return this.isShown(prototype) && (this.code?.some((other) => isSameCode(prototype, other)) ?? true);
  }

  halted(place: Place): undefined {
    const { call, position, stop } = place;
    if (!isAtLine(place) || !call || !this.at(call.fn.prototype, call.pc, stop)) return;
    this.lastLines.set(call, position);
    this.lastOfAll = position;
  }

  /** The start of the line that was last begun in a call, or else in its nearest caller. */
  before(focus: Focus | undefined, isComplete: boolean): Position | undefined {
    if (!focus) return this.lastOfAll;
    const calls = chainOf(focus.thread).flatMap(callsOf);
    const shown = calls.slice(calls.indexOf(focus.call)).filter(({ fn }) => this.isShown(fn.prototype));
    // A call that began in this stretch and has run no line is at its first. An older one needs a longer stretch.
    const known = shown.find((call) => this.lastLines.has(call));
    return known ? this.lastLines.get(known) : isComplete ? this.lastOfAll : undefined;
  }
}
