import type { Appointment, Clock } from "../base/clock.js";
import { Heap, type HeapItem } from "../base/heap.js";

export type TimerKind = "timer" | "alarm";

/** Its `key` is the time at which it fires. */
interface Timer extends HeapItem {
  readonly kind: TimerKind;
  readonly id: number;
}

export interface SavedTimers {
  readonly nextId: Readonly<Record<TimerKind, number>>;
  readonly lastDue: number;
  readonly pending: readonly (readonly [kind: TimerKind, id: number, time: number])[];
}

export const TIMER_BYTES = 256;

/** More timers than this that are due together fire a millisecond later, so that they hold up no other computer. */
const FIRED_AT_ONCE = 1000;

/** About thirty years. A virtual clock that jumped further would lose its precision. */
const LONGEST_DELAY = 1e12;

/** The timers and alarms of one computer, from boot to shutdown. It has one appointment, for the earliest. */
export class Timers {
  private readonly queue = new Heap<Timer>();
  private readonly byId = { timer: new Map<number, Timer>(), alarm: new Map<number, Timer>() };
  private readonly nextId = { timer: 0, alarm: 0 };
  private lastDue = -Infinity;
  private appointment: Appointment | undefined;
  private unawaited: Timer | undefined;

  /** @param step Every delay is a multiple of this many milliseconds. */
  constructor(
    private readonly clock: Clock,
    private readonly step: number,
    private readonly fire: (kind: TimerKind, id: number) => void,
  ) {}

  get bytes(): number {
    return this.queue.size * TIMER_BYTES;
  }

  /** The time of the clock at which the first will fire. */
  get nextDue(): number | undefined {
    return this.queue.peek()?.key;
  }

  /** Starts a timer of at least one step, and returns its id. */
  startTimer(milliseconds: number): number {
    const now = this.clock.now();
    // Within the step in which a timer fired, count from that timer, as the game counts from the start of a tick.
    // Otherwise a loop of sleeps would lose the time of each round's work, and run slower than in the game.
    const start = now - this.lastDue < this.step ? this.lastDue : now;
    const steps = Math.max(1, Math.round(Math.min(milliseconds, LONGEST_DELAY) / this.step));
    return this.add("timer", start + steps * this.step);
  }

  /** Sets an alarm for a time of the clock, and returns its id. */
  setAlarm(time: number): number {
    return this.add("alarm", time);
  }

  cancel(kind: TimerKind, id: number): void {
    const timer = this.byId[kind].get(id);
    if (timer === undefined) return;
    const wasFirst = timer.position === 0;
    this.remove(timer);
    if (wasFirst) this.book();
  }

  /** Notes that a timer only tidies up, so that a run may end before it fires. Only one at a time can be such. */
  leaveUnawaited(id: number): void {
    this.unawaited = this.byId.timer.get(id);
    this.book();
  }

  close(): void {
    this.appointment?.cancel();
  }

  save(): SavedTimers {
    const { nextId, lastDue, queue } = this;
    return { nextId, lastDue, pending: queue.sorted().map(({ kind, id, key }) => [kind, id, key]) };
  }

  /** `shift` turns a time of the clock that they were saved under into one of this clock. */
  restore({ nextId, lastDue, pending }: SavedTimers, shift: number): void {
    Object.assign(this.nextId, nextId);
    this.lastDue = lastDue + shift;
    for (const [kind, id, time] of pending) this.add(kind, time + shift, id);
  }

  private add(kind: TimerKind, time: number, id = this.nextId[kind]++): number {
    const timer: Timer = { key: time, position: -1, kind, id };
    this.byId[kind].set(timer.id, timer);
    this.queue.push(timer);
    if (timer.position === 0) this.book();
    return timer.id;
  }

  private remove(timer: Timer): void {
    this.byId[timer.kind].delete(timer.id);
    this.queue.remove(timer);
  }

  private book(notBefore = 0): void {
    this.appointment?.cancel();
    const first = this.queue.peek();
    const time = Math.max(first?.key ?? 0, notBefore);
    const fire = (): void => this.fireDue();
    if (first === undefined || first !== this.unawaited) this.appointment = first && this.clock.at(time, fire);
    else this.appointment = this.clock.inPassing(time, fire, () => this.queue.size > 1);
  }

  private fireDue(): void {
    const now = this.clock.now();
    let fired = 0;
    for (let timer = this.queue.peek(); timer && timer.key <= now && fired < FIRED_AT_ONCE; timer = this.queue.peek()) {
      this.remove(timer);
      this.lastDue = timer.key;
      this.fire(timer.kind, timer.id);
      fired++;
    }
    this.book(fired === FIRED_AT_ONCE ? now + 1 : 0);
  }
}
