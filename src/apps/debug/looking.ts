/** Evaluates a user's expressions without changing what they are about. */
import {
  type Call,
  callsOf,
  chainOf,
  EvaluationError,
  environmentOf,
  lookAt,
  performIn,
  type Setting,
  type Value,
  WouldChange,
} from "../../lua/index.js";
import type { Course, Subject } from "./course.js";
import { allCalls } from "./stack.js";
import type { Focus, IsShown } from "./stepping.js";

export function settingOf(subject: Subject, focus: Focus | undefined, isShown: IsShown): Setting {
  const { machine, globals, onlyReads, run } = subject;
  if (!machine || !globals) throw new EvaluationError(`${subject.name} is not running.`);
  const calls = focus ? chainOf(focus.thread).flatMap(callsOf) : [];
  const outward = calls.slice(calls.indexOf(focus?.call as Call)).filter(({ fn }) => isShown(fn.prototype));
  return { machine, onlyReads, run, call: focus?.call, environment: environmentOf(outward) ?? globals };
}

export class Looking {
  /** The fuel that looking has taken, which no machine is charged. Whoever reads it may reset it. */
  spent = 0;

  constructor(
    private readonly course: Course,
    private readonly isShown: IsShown,
    readonly fuel: number,
  ) {}

  /** One that would change something is run on a copy, where the course can make one. Throws `EvaluationError`. */
  valuesOf(expression: string, subject: Subject, focus: Focus | undefined): readonly Value[] {
    const { course, isShown, fuel } = this;
    try {
      return lookAt(expression, settingOf(subject, focus, isShown), fuel, (used) => {
        this.spent += used;
      });
    } catch (error) {
      if (!(error instanceof WouldChange) || !course.past?.copyOf) throw error;
      const index = allCalls(subject, isShown).findIndex(({ call }) => call === focus?.call);
      const copy = course.past.copyOf(subject.id);
      return performIn(`return ${expression}`, settingOf(copy, allCalls(copy, isShown)[index], isShown), fuel);
    }
  }
}
