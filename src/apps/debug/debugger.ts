/** One run under the debugger: where it stands, and what can be seen and changed there. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { decodeUtf8, encodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import {
  checkSyntax,
  followPath,
  functionNameOf,
  isExpression,
  lineOf,
  type Machine,
  type Prototype,
  pathTo,
  performIn,
  type Setting,
  showValue,
  Table,
  type Value,
} from "../../lua/index.js";
import { Breakpoints } from "./breakpoints.js";
import type { Choices } from "./choices.js";
import type { Course, Subject } from "./course.js";
import { Looking, settingOf } from "./looking.js";
import { Navigator } from "./navigator.js";
import type { Finding } from "./seeker.js";
import type { Sources } from "./sources.js";
import { allCalls, runningCalls, waitingStacks } from "./stack.js";
import type { Focus } from "./stepping.js";
import type { Traveller } from "./traveller.js";
import { type Container, Variables } from "./variables.js";
import { Watch } from "./watches.js";

/** A run, and how it is to be debugged. */
export interface Opened {
  readonly course: Course;
  readonly evaluationFuel: number;
  readonly isReadOnly?: boolean;
  readonly stopOnEntry?: boolean;
  readonly stopAtEnd?: boolean;
  readonly stepIntoRom?: boolean;
}

interface Frame {
  readonly subject: Subject;
  readonly focus: Focus | undefined;
}

type Described = Omit<DebugProtocol.Variable, "name">;

export class Debugger {
  readonly course: Course;
  readonly navigator: Navigator;
  readonly variables: Variables;
  /** Why it has stopped. */
  finding: Finding | undefined;
  private readonly looking: Looking;
  /** A part of the ROM that a breakpoint has stopped in. */
  private revealed: string | undefined;
  private readonly isShown = (prototype: Prototype): boolean => this.shows(prototype, this.revealed);
  private readonly frames = new Map<number, Frame>();
  private lastFrame = 0;
  private lastWatch = 0;
  private readonly watches = new Map<string, Watch>();

  constructor(
    readonly opened: Opened,
    private readonly traveller: Traveller,
    private readonly choices: Choices,
    private readonly sources: Sources,
    print: (text: string) => void,
  ) {
    const { course, evaluationFuel } = opened;
    this.course = course;
    this.looking = new Looking(course, this.isShown, evaluationFuel);
    this.variables = new Variables(course, this.isShown);
    const breakpoints = new Breakpoints(choices, course, this.isShown, this.looking, print);
    this.navigator = new Navigator(course, traveller, breakpoints, this.isShown);
    this.navigator.repin();
  }

  /** The one that has halted, or else the first that has any code of the user's under way. */
  get current(): Subject | undefined {
    const subjects = this.course.subjects();
    return (
      this.traveller.place?.subject ??
      subjects.find((each) => runningCalls(each, this.isShown).length > 0) ??
      subjects[0]
    );
  }

  /** Forgets what was shown, because the run is about to move. */
  leave(): void {
    this.frames.clear();
    this.variables.reset();
    for (const [id, watch] of this.watches) if (!this.navigator.watches.includes(watch)) this.watches.delete(id);
  }

  stopFor(finding: Finding): void {
    const { chunk } = this.traveller.place?.call?.fn.prototype ?? {};
    this.finding = finding;
    this.navigator.isAtWrite = finding.shown !== undefined;
    if (finding.reason !== "step")
      this.revealed = finding.breakpoints && !this.current?.isConfined ? chunk?.name : undefined;
    this.course.show?.();
  }

  stackOf(id: number): DebugProtocol.StackFrame[] {
    const subject = this.subjectWith(id);
    const stacks = [runningCalls(subject, this.isShown), ...waitingStacks(subject, this.isShown)];
    const label = (name: string): DebugProtocol.StackFrame => ({
      ...{ id: this.frameId({ subject, focus: undefined }), name, line: 0, column: 0 },
      presentationHint: "label",
    });
    const frames = stacks
      .filter((stack) => stack.length > 0)
      .flatMap((stack, index) => [
        ...(index > 0 ? [label("(a waiting coroutine)")] : []),
        ...stack.map((focus) => this.describeFrame(subject, focus)),
      ]);
    return frames.length > 0 ? frames : [label("(no program is running)")];
  }

  scopesOf(frameId: number): DebugProtocol.Scope[] {
    const { subject, focus } = this.frameWith(frameId);
    return this.variables.scopesOf(subject, focus);
  }

  /** Only statements change anything, and only if `mayChange`. */
  evaluate(
    text: string,
    frameId: number | undefined,
    mayChange: boolean,
  ): Described & { readonly hasChanged: boolean } {
    const { subject, focus } = this.frameWith(frameId);
    const code = encodeUtf8(text);
    const hasChanged = mayChange && subject.machine !== undefined && !isExpression(code, subject.machine);
    const values = hasChanged
      ? this.change(subject, focus, (setting) => performIn(code, setting, this.looking.fuel), code)
      : this.looking.valuesOf(code, subject, focus);
    if (values.length === 1) return { ...this.variables.describe(values[0], subject), hasChanged };
    return { value: values.map((value) => showValue(value)).join(", "), variablesReference: 0, hasChanged };
  }

  setVariable(reference: number, name: string, text: string): Described {
    const container = this.variables.containerAt(reference);
    const { subject } = container;
    if (!this.variables.memberNamed(container, name).set) throw new UsageError(`${name} cannot be changed.`);
    const code = `return ${encodeUtf8(text)}`;
    const path = "object" in container ? pathTo(subject.machine as Machine, container.object) : undefined;
    if ("object" in container && !path) throw new UsageError(`${name} is no part of the program.`);
    const focus = "locals" in container ? container.locals : allCalls(subject, this.isShown)[0];
    const assign: Parameters<Debugger["change"]>[2] = (setting, now, locals) => {
      const values = performIn(code, setting, this.looking.fuel);
      const object = path && followPath(setting.machine, path);
      const there = (path ? { ...container, subject: now, object } : { subject: now, locals }) as Container;
      setting.machine.within(() => this.variables.memberNamed(there, name).set?.(values[0]));
      return values;
    };
    return this.variables.describe(this.change(subject, focus, assign, code)[0], subject);
  }

  /** Gives an id for a data breakpoint on a table's field, or nothing if it is not one. */
  offerWatch(reference: number | undefined, name: string, frameId: number | undefined): string | undefined {
    const field = reference === undefined ? this.fieldNamed(name, frameId) : this.fieldAt(reference, name);
    if (!field) return undefined;
    const watch = new Watch(field.subject.id, field.table, field.key);
    const id = String(++this.lastWatch);
    this.watches.set(id, watch);
    return id;
  }

  setWatches(wanted: readonly DebugProtocol.DataBreakpoint[]): DebugProtocol.Breakpoint[] {
    const chosen: Watch[] = [];
    const answers = wanted.map(({ dataId, condition }) => {
      const watch = this.watches.get(dataId);
      if (!watch) return { verified: false, message: "Set it again: it is from another moment." };
      return this.choices.make({ condition }, [], (breakpoint) => chosen.push(Object.assign(watch, { breakpoint })));
    });
    this.navigator.setWatches(chosen);
    return answers;
  }

  private shows({ chunk: { name } }: Prototype, revealed: string | undefined): boolean {
    return this.opened.stepIntoRom || this.course.isOwn(name) || name === revealed;
  }

  private subjectWith(id: number): Subject {
    const subject = this.course.subjects().find((each) => each.id === id);
    if (!subject) throw new UsageError("That thread does not exist at this moment.");
    return subject;
  }

  private frameId(frame: Frame): number {
    this.frames.set(++this.lastFrame, frame);
    return this.lastFrame;
  }

  private frameWith(id: number | undefined): Frame {
    const subject = id === undefined ? this.current : undefined;
    const frame = subject ? { subject, focus: allCalls(subject, this.isShown)[0] } : this.frames.get(id as number);
    if (!frame) throw new UsageError("That frame is from before the program last moved.");
    return frame;
  }

  private describeFrame(subject: Subject, focus: Focus): DebugProtocol.StackFrame {
    const { call } = focus;
    const { prototype } = call.fn;
    const { name } = prototype.chunk;
    const { shown } = this.finding ?? {};
    return {
      id: this.frameId({ subject, focus }),
      name: decodeUtf8(functionNameOf(prototype) ?? `function at line ${prototype.firstLine}`),
      source: this.sources.describe(subject.originOf(name), this.course.isOwn(name)),
      line: lineOf(prototype, shown?.call === call ? shown.pc : call.pc),
      column: 1,
    };
  }

  /** Every replay does it again, on the objects that it has then. */
  private change(
    { id, machine }: Subject,
    focus: Focus | undefined,
    work: (setting: Setting, subject: Subject, focus: Focus) => readonly Value[],
    code: string,
  ): readonly Value[] {
    if (this.opened.isReadOnly) throw new UsageError("This game lets you look, but not change anything.");
    // A slip of the keyboard must not cost the future.
    checkSyntax(code, machine as Machine);
    const { revealed } = this;
    const isShown = (prototype: Prototype): boolean => this.shows(prototype, revealed);
    const index = allCalls(this.subjectWith(id), isShown).findIndex(({ call }) => call === focus?.call);
    let values: readonly Value[] = [];
    this.navigator.edit(() => {
      const subject = this.subjectWith(id);
      const there = allCalls(subject, isShown)[index];
      values = work(settingOf(subject, there, isShown), subject, there);
    });
    return values;
  }

  private fieldAt(reference: number, name: string): Field | undefined {
    const container = this.variables.containerAt(reference);
    if (!("object" in container && container.object instanceof Table)) return undefined;
    return fieldOf(container.subject, container.object, this.variables.memberNamed(container, name).key);
  }

  /** `stock.iron`, `list[3]`, or a global's name. */
  private fieldNamed(expression: string, frameId: number | undefined): Field | undefined {
    const { subject, focus } = this.frameWith(frameId);
    const [, table = "_ENV", name, key = `"${name}"`] =
      /^(.+?)??(?:(?:^|\.)(\w+)|\[([^[\]]+)\])$/.exec(expression.trim()) ?? [];
    const [object, value] = this.looking.valuesOf(encodeUtf8(`${table}, ${key}`), subject, focus);
    return object instanceof Table ? fieldOf(subject, object, value) : undefined;
  }
}

interface Field {
  readonly subject: Subject;
  readonly table: Table;
  readonly key: Value;
}

/** A key that is an object would be another after going back. */
const fieldOf = (subject: Subject, table: Table, key: Value): Field | undefined =>
  key === undefined || typeof key === "object" ? undefined : { subject, table, key };
