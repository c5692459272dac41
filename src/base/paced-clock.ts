import { type Appointment, type Clock, DrivenClock } from "./clock.js";

/** A clock that goes at some multiple of another's speed, or stands still. */
export class PacedClock extends DrivenClock {
  private rate = 1;
  /** The two clocks' times when the speed was last set. */
  private since = { own: 0, other: 0 };

  constructor(private readonly other: Clock) {
    super();
  }

  get speed(): number {
    return this.rate;
  }

  set speed(speed: number) {
    const other = this.other.now();
    this.since = { own: this.timeAt(other), other };
    this.rate = speed;
    this.agendaChanged();
  }

  now(): number {
    return this.timeAt(this.other.now());
  }

  date(): number {
    const other = this.other.now();
    return this.other.date() + Math.round(this.timeAt(other) - other);
  }

  protected book(time: number): Appointment | undefined {
    if (this.rate === 0) return undefined;
    const { own, other } = this.since;
    // Rounding must not make the booking early, or it would be made again and again for the same moment.
    return this.other.at(other + (time - own) / this.rate + 1e-6, () => this.tick());
  }

  private timeAt(other: number): number {
    return this.since.own + (other - this.since.other) * this.rate;
  }
}
