/** Where computers get the time. Nothing else below the front ends reads the real clock. */

import { Heap, type HeapItem } from "./heap.js";
import { LONGEST_TIMER_MS, platform } from "./platform.js";

/** Real milliseconds, for measuring how long something ran. Scripts never see it. */
export const stopwatch = (): number => platform.now();

/** A callback that is waiting for its time. */
export interface Appointment {
  cancel(): void;
}

class Entry implements Appointment, HeapItem {
  position = -1;

  constructor(
    readonly key: number,
    readonly callback: () => void,
    private readonly onCancel: (entry: Entry) => void,
  ) {}

  cancel(): void {
    this.onCancel(this);
  }
}

export abstract class Clock {
  protected readonly agenda = new Heap<Entry>();

  /** The appointments that somebody may be waiting for or not, with a function that says which. */
  private readonly optional = new Map<Appointment, () => boolean>();

  /** Milliseconds since the clock was made. It never goes back. */
  abstract now(): number;

  /** Milliseconds since 1970. */
  abstract date(): number;

  /** Called when the first appointment is no longer the same one. */
  protected abstract agendaChanged(): void;

  /** Whether there is any that somebody waits for. */
  get hasAppointments(): boolean {
    return this.agenda.size > this.optional.size || [...this.optional.values()].some((isAwaited) => isAwaited());
  }

  /** Calls back once `now()` has reached `time`. Appointments for one time are kept in the order they were made. */
  at(time: number, callback: () => void): Appointment {
    const entry = new Entry(time, callback, this.remove);
    this.agenda.push(entry);
    if (entry.position === 0) this.agendaChanged();
    return entry;
  }

  /** Like `at`, for work that goes on while time passes, but is no reason for time to pass unless `isAwaited`. */
  inPassing(time: number, callback: () => void, isAwaited: () => boolean): Appointment {
    const appointment = this.at(time, () => {
      this.optional.delete(appointment);
      callback();
    });
    this.optional.set(appointment, isAwaited);
    return {
      cancel: () => {
        this.optional.delete(appointment);
        appointment.cancel();
      },
    };
  }

  after(milliseconds: number, callback: () => void): Appointment {
    return this.at(this.now() + milliseconds, callback);
  }

  private readonly remove = (entry: Entry): void => {
    const wasFirst = entry.position === 0;
    this.agenda.remove(entry);
    if (wasFirst) this.agendaChanged();
  };

  protected keepAppointments(): void {
    const now = this.now();
    while ((this.agenda.peek()?.key ?? Infinity) <= now) this.agenda.pop()?.callback();
  }
}

/** A clock that something else moves. It has one booking with that, for its first appointment. */
export abstract class DrivenClock extends Clock {
  private booking: Appointment | undefined;

  /** Sees to it that `tick` is called at a time of this clock. Gives nothing while the clock stands still. */
  protected abstract book(time: number): Appointment | undefined;

  tick(): void {
    this.keepAppointments();
    this.agendaChanged();
  }

  protected agendaChanged(): void {
    this.booking?.cancel();
    const first = this.agenda.peek();
    this.booking = first && this.book(first.key);
  }
}

export class RealClock extends DrivenClock {
  private readonly origin = stopwatch();

  now(): number {
    return stopwatch() - this.origin;
  }

  date(): number {
    return platform.date();
  }

  protected book(time: number): Appointment {
    const delay = Math.min(LONGEST_TIMER_MS, Math.max(0, Math.ceil(time - this.now())));
    return { cancel: platform.setTimer(delay, () => this.tick()) };
  }
}

export interface VirtualClockOptions {
  /**
   * Makes every run the same: the date starts at 1 January 2024, and no computer runs while any machine waits for
   * the compiler or the host, since how long that takes must not decide who goes first.
   */
  readonly repeatable?: boolean;
  /** The time beyond which the clock does not jump. By default there is none. */
  readonly horizon?: number;
}

const REPEATABLE_START = Date.UTC(2024, 0, 1);

/** Time that only its scheduler moves: by the fuel that computers use, and in a jump when they are all asleep. */
export class VirtualClock extends Clock {
  readonly repeatable: boolean;
  /** For the scheduler: called when a jump may have become possible. */
  onChange: () => void = () => {};
  private readonly start: number;
  private horizon: number;
  private time = 0;
  private holds = 0;

  constructor({ repeatable = false, horizon = Infinity }: VirtualClockOptions = {}) {
    super();
    this.repeatable = repeatable;
    this.horizon = horizon;
    this.start = repeatable ? REPEATABLE_START : platform.date();
  }

  now(): number {
    return this.time;
  }

  date(): number {
    return this.start + Math.floor(this.time);
  }

  setHorizon(time: number): void {
    this.horizon = time;
    this.onChange();
  }

  /** Stops time, for work that takes real time and should seem to take none, until `release` is called. */
  hold(): void {
    this.holds++;
  }

  release(): void {
    this.holds--;
    this.onChange();
  }

  /** Lets some time pass, unless the clock is held. */
  advance(milliseconds: number): void {
    if (this.holds > 0) return;
    this.time += milliseconds;
    this.keepAppointments();
  }

  /** Goes to the next appointment or the horizon, whichever is nearer. Answers false if it cannot. */
  jump(): boolean {
    const next = this.agenda.peek()?.key ?? Infinity;
    const target = Math.min(next, this.horizon);
    if (this.holds > 0 || target === Infinity || (next > this.time && target <= this.time)) return false;
    if (this.horizon === Infinity && !this.hasAppointments) return false;
    this.time = Math.max(this.time, target);
    this.keepAppointments();
    return true;
  }

  protected agendaChanged(): void {
    this.onChange();
  }
}
