/** Moves a course to a position, or until something is found, and keeps each appointment on the way. */
import { type Interest, Trap } from "../../lua/index.js";
import type { Breakpoints, Manner } from "./breakpoints.js";
import type { Course, Driver, Position } from "./course.js";
import { combine, type Finding, isSameCode, isSamePosition, type Place, placeOf, type Seeker } from "./seeker.js";

/** Something to do whenever the run passes a position. */
export interface Appointment {
  readonly position: Position;
  keep(): Finding | undefined;
}

export interface Journey {
  readonly manner: Manner;
  readonly seekers?: readonly Seeker[];
  readonly appointments?: readonly Appointment[];
  /** Where it ends at the latest. Nothing is found there, and seekers see it only if `includesEnd`. */
  readonly to?: Position;
  readonly includesEnd?: boolean;
  /** Takes each finding, and the journey goes on. */
  collect?(finding: Finding, position: Position): void;
}

export type Ending = Finding | "arrived" | "interrupted" | "ended";

export class Traveller implements Driver {
  readonly trap = new Trap();
  here: Position = { step: 0 };
  /** Present if `here` is within a step. */
  place: Place | undefined;
  /** Kept on every journey. */
  standing: () => readonly Appointment[] = () => [];
  onRewind: () => void = () => {};
  private course!: Course;
  private breakpoints!: Breakpoints;
  private journey: Journey = { manner: "counting" };
  private seekers: readonly Seeker[] = [];
  /** What those seekers want of each subject. */
  private readonly interests = new Map<number, Interest>();
  private due: readonly Appointment[] = [];
  private ending: Ending | undefined;
  private running = -1;
  private isInterrupted = false;
  /** Appointments that have been kept since the course last went back. */
  readonly kept = new Set<Appointment>();

  follow(course: Course, breakpoints: Breakpoints): void {
    this.course = course;
    this.breakpoints = breakpoints;
    this.here = { step: course.step };
  }

  interrupt(): void {
    this.isInterrupted = true;
    this.course.interrupt();
  }

  /** Goes back to the landmark at or before a step. */
  rewind(step: number): void {
    const { course } = this;
    course.past?.rewind(step);
    this.kept.clear();
    this.breakpoints.rewind(course.step);
    this.onRewind();
    this.here = { step: course.step };
    this.place = undefined;
  }

  /** Goes to a position that has been passed. */
  async seek(position: Position, seekers: readonly Seeker[] = []): Promise<void> {
    const { course, here } = this;
    const isAhead = here.step < position.step || (here.step === position.step && !here.within);
    if (!isAhead) this.rewind(position.step);
    course.past?.prepareFor?.(position.step);
    await this.travel({ manner: "counting", to: position, seekers });
  }

  async travel(journey: Journey): Promise<Ending> {
    const { course } = this;
    const { to, manner } = journey;
    this.journey = journey;
    this.breakpoints.manner = manner;
    this.isInterrupted = false;
    for (;;) {
      const { step } = course;
      const ahead = [...this.standing(), ...(journey.appointments ?? [])].filter((each) => !this.kept.has(each));
      this.due = ahead.filter(({ position }) => position.step === step);
      const found = this.here.within ? undefined : this.keepAppointments();
      if (found) return found;
      // A position within a step is missed only if the step has used other fuel than before.
      if (to && (to.within ? step > to.step : step >= to.step)) return "arrived";
      const marks = [...ahead.map(({ position }) => position), ...(to ? [to] : [])];
      const targets = marks.filter((mark) => mark.step === step && mark.within);
      this.seekers = [this.breakpoints, ...(journey.seekers ?? []), ...targets.map((mark) => this.seekerOf(mark))];
      this.refresh();
      const next = Math.min(...marks.map((mark) => mark.step).filter((later) => later > step));
      const arrival = await course.advance(targets.length > 0 ? step + 1 : next);
      if (arrival === "stopped") return this.ending as Ending;
      this.here = { step: course.step };
      this.place = undefined;
      if (arrival === "ended") return arrival;
      if (this.isInterrupted && manner === "going") return "interrupted";
    }
  }

  /** Asks the seekers again what they want. */
  refresh(): void {
    this.interests.clear();
    this.turnBegins(this.running);
  }

  turnBegins(subject: number): void {
    this.running = subject;
    this.breakpoints.turnBegins(subject);
    this.trap.interest = this.interests.get(subject) ?? combine(this.seekersOf(subject));
    this.interests.set(subject, this.trap.interest);
  }

  takes(subject: number, event: string): void {
    this.breakpoints.takes(subject, event);
  }

  halted(): boolean {
    const { course, journey, running } = this;
    const subject = course.subjects().find(({ id }) => id === running);
    const halt = this.trap.takeHalt();
    if (!subject) return false;
    const place = placeOf(halt, subject, course);
    [this.here, this.place] = [place.position, place];
    const isEnd = journey.to !== undefined && isSamePosition(place.position, journey.to);
    // Breakpoints count a hit even at the end, and do so before an edit changes anything here, as they did at first.
    const seekers = isEnd && !journey.includesEnd ? [this.breakpoints] : this.seekersOf(running);
    const findings = seekers.map((seeker) => seeker.halted(place));
    const found = this.keepAppointments() ?? findings.find((each) => each?.shown) ?? findings.find(Boolean);
    if (found && !isEnd) journey.collect?.(found, place.position);
    this.ending = isEnd ? "arrived" : journey.collect ? undefined : found;
    return this.ending !== undefined;
  }

  private seekersOf(running: number): Seeker[] {
    return this.seekers.filter(({ subject = running }) => subject === running);
  }

  private keepAppointments(): Finding | undefined {
    let found: Finding | undefined;
    for (const appointment of this.due) {
      if (this.kept.has(appointment) || !isSamePosition(appointment.position, this.here)) continue;
      this.kept.add(appointment);
      found = appointment.keep() ?? found;
    }
    return found;
  }

  private seekerOf({ within }: Position): Seeker {
    const { subject, fuel, prototype: code, pc, isError } = within as NonNullable<Position["within"]>;
    const at: Seeker["at"] = (prototype, other) =>
      other === pc && this.course.fuel === fuel && isSameCode(prototype, code);
    return { subject, halted: () => undefined, ...(isError ? { errors: true } : { everywhere: () => true, at }) };
  }
}
