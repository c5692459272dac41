import type { PacedClock } from "../../base/paced-clock.js";
import type { Computer } from "../../computer/index.js";

/** Speeds a site up, or pauses it. A pause stops its programs too, since one that never waits needs no clock. */
export class Pace {
  private readonly computers = new Map<Computer, (() => void) | undefined>();

  constructor(private readonly clock: PacedClock) {}

  get speed(): number {
    return this.clock.speed;
  }

  set speed(speed: number) {
    this.clock.speed = speed;
    for (const computer of this.computers.keys()) this.add(computer);
  }

  add(computer: Computer): void {
    this.computers.get(computer)?.();
    this.computers.set(computer, this.speed === 0 ? computer.pause() : undefined);
  }

  delete(computer: Computer): void {
    this.computers.delete(computer);
  }
}
