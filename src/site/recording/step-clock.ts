import { type Appointment, type Clock, DrivenClock } from "../../base/clock.js";

/** A clock that moves only between steps, and can be stopped. While it goes, it keeps pace with another. */
export class StepClock extends DrivenClock {
  /** How far it is ahead of the other. Nothing while it is stopped. */
  private lead: number | undefined;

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

  protected book(time: number): Appointment | undefined {
    if (this.lead === undefined) return undefined;
    const keep = (): void => {
      // Adding the lead again may round to just before the appointment.
      this.time = Math.max(this.time, time);
      this.onDue();
    };
    return this.pace.inPassing(time - this.lead, keep, () => this.hasAppointments);
  }
}
