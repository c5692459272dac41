/** Decides whether a run stops for a breakpoint on a line, a function, an error or an event. */
import { decodeUtf8, encodeUtf8 } from "../../base/bytes.js";
import {
  type Call,
  catchersOf,
  EvaluationError,
  functionNameOf,
  lineOf,
  type Prototype,
  Stop,
  showValue,
  Table,
  type Value,
} from "../../lua/index.js";
import type { Breakpoint, Choices } from "./choices.js";
import type { Course } from "./course.js";
import type { Looking } from "./looking.js";
import { type Finding, isAtLine, type Place, type Seeker } from "./seeker.js";
import { fileNameOf } from "./sources.js";
import type { IsShown } from "./stepping.js";

/** `going`: the user sees the run. `scanning`: hits are wanted, but nothing is printed. `counting`: only tallies matter. */
export type Manner = "going" | "scanning" | "counting";

const NONE: readonly Breakpoint[] = [];

export class Breakpoints implements Seeker {
  manner: Manner = "going";
  private known = new WeakMap<
    Prototype,
    { readonly lines: ReadonlySet<number>; readonly named: readonly Breakpoint[] }
  >();
  /** Calls whose first line has been seen. A loop can come back to it. */
  private readonly entered = new WeakSet<Call>();
  /** By subject: the event that it has just taken, if that is one to stop for. */
  private readonly taken = new Map<number, string>();
  private running = -1;
  private tick: number | undefined;
  private lastError: readonly [Value] | undefined;

  constructor(
    readonly chosen: Choices,
    private readonly course: Course,
    private readonly isShown: IsShown,
    private readonly looking: Looking,
    private readonly print: (text: string) => void,
  ) {}

  get errors(): boolean {
    return this.manner !== "counting" && (this.chosen.onCaught || this.chosen.onUncaught);
  }

  /** Call it when the choices have changed. */
  changed(): void {
    this.known = new WeakMap();
  }

  /** Whether a function may have any. */
  concern(prototype: Prototype): boolean {
    const { lines, named } = this.about(prototype);
    return lines.size > 0 || named.length > 0;
  }

  rewind(step: number): void {
    for (const { tally } of this.chosen.all) tally?.rewind(step);
    this.taken.clear();
    this.lastError = undefined;
  }

  turnBegins(subject: number): void {
    this.running = subject;
  }

  takes(subject: number, event: string): void {
    if (this.manner !== "counting" && this.chosen.hasEvent(event)) this.taken.set(subject, event);
    else this.taken.delete(subject);
  }

  everywhere(): boolean {
    return this.taken.size > 0 && this.taken.has(this.running);
  }

  at(prototype: Prototype, pc: number, stop: Stop): boolean {
    if (stop < Stop.Line) return false;
    const { lines, named } = this.about(prototype);
    if (lines.has(lineOf(prototype, pc)) || (stop === Stop.Entry && named.length > 0)) return true;
    return this.everywhere() && this.isShown(prototype);
  }

  halted(place: Place): Finding | undefined {
    const { call, subject, error, stop } = place;
    if (this.isTooSlow()) return { reason: "pause", text: "Conditions and log points took too long in one tick" };
    if (error) return this.errors ? this.onError(place, error[0]) : undefined;
    if (!isAtLine(place) || !call) return undefined;
    const { prototype } = call.fn;
    const { lines, named } = this.about(prototype);
    const line = lineOf(prototype, call.pc);
    const onLine = lines.has(line)
      ? this.chosen.files.get(subject.originOf(prototype.chunk.name).key)?.lines.get(line)
      : NONE;
    const isEntry = stop === Stop.Entry && !this.entered.has(call);
    if (isEntry) this.entered.add(call);
    const event = this.isShown(prototype) ? this.taken.get(subject.id) : undefined;
    if (event !== undefined) this.taken.delete(subject.id);
    const [byLine, byName] = [onLine ?? NONE, isEntry ? named : NONE].map((list) => this.hits(list, place));
    if (this.manner === "counting") return undefined;
    if (byLine.length > 0) return { reason: "breakpoint", breakpoints: byLine };
    if (byName.length > 0) return { reason: "function breakpoint", breakpoints: byName };
    return event === undefined ? undefined : { reason: "event", text: `The event ${decodeUtf8(event)}` };
  }

  /** The ids of those that are to stop. A condition that fails to run stops too, so that it is noticed. */
  hits(breakpoints: readonly Breakpoint[], place: Place): number[] {
    return breakpoints.flatMap(({ id, tally, terms: { condition, logMessage } }) => {
      if (this.manner === "counting" && !tally) return [];
      try {
        const [holds] = condition?.trim() ? this.valuesOf(condition, place) : [true];
        if (holds === undefined || holds === false || tally?.count(this.course.step) === false) return [];
      } catch (error) {
        if (!(error instanceof EvaluationError)) throw error;
        if (this.manner === "going") this.print(`The condition "${condition}" failed: ${decodeUtf8(error.message)}\n`);
      }
      if (!logMessage) return [id];
      if (this.manner === "going")
        this.print(`${logMessage.replace(/\{([^{}]+)\}/g, (_, code) => this.textOf(code, place))}\n`);
      return [];
    });
  }

  /** A halt takes about as long as a thousand instructions. */
  private isTooSlow(): boolean {
    const { course, looking } = this;
    if (course.tick !== this.tick) [this.tick, looking.spent] = [course.tick, 0];
    looking.spent += 1000;
    if (course.tick === undefined || looking.spent <= looking.fuel) return false;
    looking.spent = 0;
    return true;
  }

  private valuesOf(expression: string, { subject, thread, call }: Place): readonly Value[] {
    return this.looking.valuesOf(encodeUtf8(expression), subject, call && { thread, call });
  }

  private textOf(expression: string, place: Place): string {
    try {
      const [value] = this.valuesOf(expression, place);
      return typeof value === "string" ? decodeUtf8(value) : showValue(value);
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      return `<${decodeUtf8(error.message)}>`;
    }
  }

  private about(prototype: Prototype): { readonly lines: ReadonlySet<number>; readonly named: readonly Breakpoint[] } {
    let known = this.known.get(prototype);
    if (known) return known;
    const file = fileNameOf(decodeUtf8(prototype.chunk.name));
    const wanted = [...this.chosen.files.values()].flatMap(({ name, lines }) =>
      name === file ? [...lines.keys()] : [],
    );
    const name = this.chosen.functions.size > 0 ? functionNameOf(prototype) : undefined;
    const last = name?.replace(/^.*\./, "");
    // `rednet.send` also finds a function that rednet.lua calls `send`.
    const names = name === undefined ? [] : [name, last, `${file.replace(/\.\w+$/, "")}.${last}`];
    const isNamed = (given: string): boolean =>
      names.includes(given) && (given.includes(".") || this.isShown(prototype));
    known = {
      lines: new Set(wanted.filter((line) => prototype.lines.some((_, pc) => lineOf(prototype, pc) === line))),
      named: [...this.chosen.functions].flatMap(([given, breakpoint]) => (isNamed(given) ? [breakpoint] : [])),
    };
    this.known.set(prototype, known);
    return known;
  }

  /** The ROM catches errors to report them, or raises them again, so only the user's own `pcall` makes one caught. */
  private onError({ thread, call }: Place, error: Value): Finding | undefined {
    const isOwn = ({ fn }: Call): boolean => this.course.isOwn(fn.prototype.chunk.name);
    const isRepeat = this.lastError !== undefined && this.lastError[0] === error && !(call && isOwn(call));
    if (isRepeat || (error instanceof Table && error.meta?.get("__name") === "exit")) return undefined;
    const outward = [...catchersOf(thread)];
    const reached = outward.findIndex((each) => isOwn(each.call));
    if (reached < 0 || outward.slice(0, reached).some(({ catches }) => catches)) return undefined;
    const isCaught = outward.some((each) => each.catches && isOwn(each.call));
    this.lastError = [error];
    if (!(isCaught ? this.chosen.onCaught : this.chosen.onUncaught)) return undefined;
    return { reason: "exception", text: typeof error === "string" ? decodeUtf8(error) : showValue(error) };
  }
}
