import { type Appointment, Clock } from "../../base/clock.js";

/** A clock that moves only between steps, and can be stopped. While it goes, it keeps pace with another. */
export class StepClock extends Clock {
  /** How far it is ahead of the other. Nothing while it is stopped. */
  private lead: number | undefined;
  private booking: Appointment | undefined;

  /**
   * @param origin The date when `time` was 0.
   * @param onDue Called, while it goes, when `tick` has something to do.
   */
  constructor(
    private readonly pace: Clock,
    public time: number,
    readonly origin: number,
    private readonly onDue: () => void,
  ) {
    super();
  }

  now(): number {
    return this.time;
  }

  date(): number {
    return this.origin + Math.floor(this.time);
  }

  /** The time for a step that starts now. */
  read(): number {
    return this.lead === undefined ? this.time : Math.max(this.time, this.pace.now() + this.lead);
  }

  go(): void {
    this.lead ??= this.time - this.pace.now();
    this.agendaChanged();
  }

  stop(): void {
    this.lead = undefined;
    this.agendaChanged();
  }

  tick(): void {
    this.keepAppointments();
    this.agendaChanged();
  }

  protected agendaChanged(): void {
    this.booking?.cancel();
    const first = this.agenda.peek();
    if (first === undefined || this.lead === undefined) return;
    const keep = (): void => {
      // Adding the lead again may round to just before the appointment.
      this.time = Math.max(this.time, first.key);
      this.onDue();
    };
    this.booking = this.pace.inPassing(first.key - this.lead, keep, () => this.hasAppointments);
  }
}
