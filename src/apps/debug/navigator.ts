/** What each of a debugger's buttons does. */
import { type Prototype, pinFunctions } from "../../lua/index.js";
import type { Breakpoints } from "./breakpoints.js";
import type { Course, Past, Position, Subject } from "./course.js";
import { type Finding, isAtLine, type Seeker } from "./seeker.js";
import { allCalls, focusOf } from "./stack.js";
import { firstLine, type IsShown, LineHistory, STEPPED, type StepKind, stepForward } from "./stepping.js";
import type { Appointment, Ending, Traveller } from "./traveller.js";
import { describeWrite, type Watch, WriteHistory, watching } from "./watches.js";

/** A step back first looks through this much fuel, and then sixteen times as much each time. */
const FIRST_STRETCH = 4000;

/** On the way there it leaves a landmark this many stretches back, from which the next steps back are short. */
const LEAD = 64;

const AT_START: Finding = { reason: "entry", text: "The start of the run" };

/** Two places in one step that have used the same fuel count as one. */
const isBefore = (one: Position, other: Position): boolean =>
  one.step < other.step || (one.step === other.step && (one.within?.fuel ?? -1) < (other.within?.fuel ?? -1));

export class Navigator {
  watches: readonly Watch[] = [];
  /** Whether the stop that the user was last shown is that of a data breakpoint. */
  isAtWrite = false;
  /** Changes that the user has made. Every replay makes them again. */
  private edits: Appointment[] = [];
  /** Where each of the latest steps forward began. */
  private trail: Position[] = [];

  constructor(
    private readonly course: Course,
    private readonly traveller: Traveller,
    private readonly breakpoints: Breakpoints,
    private readonly isShown: IsShown,
  ) {
    traveller.follow(course, breakpoints);
    traveller.standing = () => [...this.edits, ...this.watches.flatMap(({ anchor }) => anchor ?? [])];
    traveller.onRewind = () => {
      for (const watch of this.watches) watch.table = undefined;
    };
  }

  setWatches(watches: readonly Watch[]): void {
    this.watches = watches;
    this.repin();
  }

  /** Call it when the breakpoints have changed. */
  repin(): void {
    const { breakpoints, watches, course } = this;
    breakpoints.changed();
    this.traveller.refresh();
    const choice = (prototype: Prototype): boolean =>
      breakpoints.concern(prototype) || watches.some((watch) => watch.concerns(prototype));
    const machines = course.subjects().flatMap(({ machine }) => machine ?? []);
    pinFunctions(this, breakpoints.chosen.all.length + watches.length > 0 ? choice : undefined, machines);
  }

  close(): void {
    pinFunctions(this, undefined, []);
    this.course.close();
  }

  /** Makes a change here, which starts a new future. */
  edit(change: () => void): void {
    const { traveller, course } = this;
    course.past?.cut();
    this.edits = this.edits.filter((edit) => edit.position.step < traveller.here.step || traveller.kept.has(edit));
    // A table that is known only in the old future cannot be found any more.
    for (const watch of this.watches) if (!watch.table) watch.anchor = undefined;
    const edit: Appointment = { position: traveller.here, keep: () => void tryTo(change) };
    if (course.past) this.edits.push(edit);
    traveller.kept.add(edit);
    change();
  }

  enter(): Promise<Ending> {
    return this.go([firstLine(this.isShown)]);
  }

  continue(): Promise<Ending> {
    this.trail = [];
    return this.retrying(async () => this.go([], await this.findHiddenWrites()));
  }

  async step(kind: StepKind, id: number): Promise<Ending> {
    const { place } = this.traveller;
    // A write is shown on its own line, though the run has come to the start of the next.
    if (this.isAtWrite && kind !== "out" && place?.subject.id === id && isAtLine(place)) return STEPPED;
    this.trail.push(this.traveller.here);
    return this.retrying(() => {
      const subject = this.subject(id);
      return this.go([stepForward(kind, subject, focusOf(subject, this.isShown), this.isShown)]);
    });
  }

  /** Takes back the last step, or else goes to the start of the previous line, over any calls that it made. */
  stepBack(id: number, past: Past): Promise<Ending> {
    const last = this.trail.pop();
    this.anchorWatches();
    return this.retrying(async () => {
      const position = last ?? (await this.previousLine(id, past));
      await this.traveller.seek(position ?? { step: past.first });
      return position ? STEPPED : this.toFirstLine();
    });
  }

  reverseContinue(past: Past): Promise<Ending> {
    this.trail = [];
    this.anchorWatches();
    return this.retrying(async () => {
      let end = this.traveller.here;
      for (let landmarks = 1; end.within || end.step > past.first; landmarks *= 2) {
        let start = end.within ? end.step + 1 : end.step;
        for (let count = 0; count < landmarks && start > past.first; count++) start = past.landmark(start - 1);
        const found = await this.lastStop(start, end);
        if (found) return found;
        end = { step: start };
      }
      await this.traveller.seek({ step: past.first });
      return this.toFirstLine();
    });
  }

  private subject(id: number): Subject {
    const subjects = this.course.subjects();
    return subjects.find((subject) => subject.id === id) ?? subjects[0];
  }

  private go(seekers: readonly Seeker[], appointments: readonly Appointment[] = []): Promise<Ending> {
    const watchers = this.watches.map((watch) => watching(watch, this.breakpoints));
    this.course.show?.();
    return this.traveller.travel({ manner: "going", seekers: [...watchers, ...seekers], appointments });
  }

  /** At the very start there is nothing to see, so it goes on to the first line. */
  private async toFirstLine(): Promise<Ending> {
    const { course, isShown } = this;
    if (course.subjects().some((subject) => focusOf(subject, isShown))) return AT_START;
    const ending = await this.traveller.travel({ manner: "counting", seekers: [firstLine(isShown)] });
    return typeof ending === "string" ? ending : AT_START;
  }

  /** A landmark that does not lead to what was recorded is given up, and the move is made again. */
  private async retrying(move: () => Promise<Ending>): Promise<Ending> {
    const { here } = this.traveller;
    for (let isAgain = false; ; isAgain = true) {
      try {
        if (isAgain) {
          this.traveller.rewind(here.step);
          await this.traveller.seek(here);
        }
        return await move();
      } catch (error) {
        if (!this.course.past?.recover?.(error)) throw error;
      }
    }
  }

  private anchorWatches(): void {
    for (const watch of this.watches) watch.anchorAt(this.traveller.here, this.course);
  }

  /** Runs on to the last anchor that is ahead, so that every watch knows its table. */
  private async passAnchors(seekers: readonly Seeker[]): Promise<void> {
    for (const { anchor } of this.watches) {
      if (!anchor || this.traveller.kept.has(anchor)) continue;
      await this.traveller.travel({
        manner: "scanning",
        seekers,
        to: anchor.position,
        includesEnd: true,
        collect() {},
      });
    }
  }

  /** Finds the next write to each table that is known only further on, and comes back. */
  private async findHiddenWrites(): Promise<Appointment[]> {
    const { traveller, breakpoints } = this;
    const { here } = traveller;
    const histories = this.watches.flatMap((watch) =>
      watch.table || !watch.anchor ? [] : [new WriteHistory(watch, breakpoints)],
    );
    if (histories.length === 0) return [];
    this.anchorWatches();
    await this.passAnchors(histories);
    const firsts = histories.flatMap(({ watch, found }) => (found ? [{ watch, position: found.first }] : []));
    await traveller.seek(here);
    return firsts.map(({ watch, position }) => ({ position, keep: () => this.noteWrite(watch) }));
  }

  private noteWrite(watch: Watch): Finding | undefined {
    const write = this.traveller.place?.writes.find(({ key }) => key === watch.key);
    if (!write) return undefined;
    watch.table = write.table;
    return describeWrite(write, watch.breakpoint ? [watch.breakpoint.id] : []);
  }

  /** Goes to the last place at which a run from `start` would have stopped before `end`, if there is one. */
  private async lastStop(start: number, end: Position): Promise<Finding | undefined> {
    const { traveller, breakpoints } = this;
    const histories = this.watches.map((watch) => new WriteHistory(watch, breakpoints));
    let last: { readonly position: Position; readonly finding?: Finding; readonly watch?: Watch } | undefined;
    traveller.rewind(start);
    const collect = (finding: Finding, position: Position): void => {
      last = { finding, position };
    };
    await traveller.travel({ manner: "scanning", seekers: histories, to: end, includesEnd: !this.isAtWrite, collect });
    await this.passAnchors([]);
    for (const { watch, found } of histories) {
      if (found && !(last && isBefore(found.last, last.position))) last = { watch, position: found.last };
    }
    if (!last) return undefined;
    const { position, finding, watch } = last;
    await traveller.seek(position, watch ? [{ keys: [watch.key], halted: () => undefined }] : []);
    return finding ?? this.noteWrite(watch as Watch) ?? STEPPED;
  }

  private async previousLine(id: number, past: Past): Promise<Position | undefined> {
    const { traveller, course, isShown } = this;
    const { here } = traveller;
    const subject = this.subject(id);
    const calls = allCalls(subject, isShown);
    const code = calls.length > 0 ? calls.map(({ call }) => call.fn.prototype) : undefined;
    for (let fuel = FIRST_STRETCH; ; fuel *= 16) {
      const from = past.before(here, subject.id, fuel);
      const history = new LineHistory(subject, code, isShown, course, from);
      const { step: ahead } = past.before(here, subject.id, fuel * LEAD);
      if (past.landmark(from.step) < ahead) await traveller.seek({ step: ahead });
      await traveller.seek({ step: from.step });
      await traveller.travel({ manner: "counting", seekers: [history], to: here });
      const isComplete = from.step === past.first && from.fuel <= 0;
      const position = history.before(focusOf(this.subject(id), isShown), isComplete);
      if (position || isComplete) return position;
    }
  }
}

/** An edit that failed part of the way through does so again. */
function tryTo(change: () => void): void {
  try {
    change();
  } catch {
    // The user was told the first time.
  }
}
