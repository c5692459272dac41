import { type Appointment, Clock } from "./clock.js";

/** A clock that goes at some multiple of another's speed, or stands still. */
export class PacedClock extends Clock {
  private rate = 1;
  /** The two clocks' times when the speed was last set. */
  private since = { own: 0, other: 0 };
  private booking: Appointment | undefined;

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

  protected agendaChanged(): void {
    this.booking?.cancel();
    const first = this.agenda.peek();
    if (first === undefined || this.rate === 0) return;
    const { own, other } = this.since;
    // Rounding must not make the booking early, or it would be made again and again for the same moment.
    this.booking = this.other.at(other + (first.key - own) / this.rate + 1e-6, () => {
      this.keepAppointments();
      this.agendaChanged();
    });
  }

  private timeAt(other: number): number {
    return this.since.own + (other - this.since.other) * this.rate;
  }
}
