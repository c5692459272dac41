import type { Appointment } from "../../../src/base/clock.js";
import { nextTick } from "../../../src/computer/ticks.js";
import type { DeviceSite } from "../define.js";
import type { LuaPeripheral } from "./index.js";

/** One tick of a site has the fuel of this many calls. The peripherals that it does not reach go first in the next. */
const CALLS_A_TICK = 5;

/** Ticks a site's Lua peripherals in turn. It costs nothing while none of them wants it. */
export class Ticker {
  private readonly waiting = new Set<LuaPeripheral>();
  private isBehind = false;
  private appointment: Appointment | undefined;

  constructor(private readonly site: DeviceSite) {}

  /** Asks for one tick. */
  add(peripheral: LuaPeripheral): void {
    this.waiting.add(peripheral);
    this.book();
  }

  delete(peripheral: LuaPeripheral): void {
    this.waiting.delete(peripheral);
    if (this.waiting.size > 0) return;
    this.appointment?.cancel();
    this.appointment = undefined;
  }

  private book(): void {
    const { clock } = this.site;
    this.appointment ??= clock.at(nextTick(clock), () => this.tick());
  }

  private tick(): void {
    let fuel = CALLS_A_TICK * this.site.settings.peripheralFuel;
    const due = [...this.waiting];
    // A site that is restored must tick them in the same order, and does not know which of them asked first.
    if (!this.isBehind) due.sort((one, other) => (one.key < other.key ? -1 : 1));
    for (const peripheral of due) {
      this.isBehind = fuel <= 0;
      if (this.isBehind) break;
      this.waiting.delete(peripheral);
      fuel -= peripheral.tick();
    }
    // Booked only now, so that a tick that took long is not followed by another at once.
    this.appointment = undefined;
    if (this.waiting.size > 0) this.book();
  }
}
