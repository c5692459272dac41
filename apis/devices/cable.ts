import type { Peripheral } from "../../src/computer/index.js";
import { Medium } from "../../src/world/medium.js";
import type { WiredModem } from "./wired-modem.js";

/** A wired network. Its medium is its own, so its traffic never reaches a bridge. */
export class Cable {
  readonly peripherals = new Map<string, Peripheral>();
  readonly modems = new Set<WiredModem>();

  constructor(
    readonly name: string,
    readonly medium = new Medium(),
  ) {}

  add(name: string, peripheral: Peripheral): void {
    this.peripherals.set(name, peripheral);
    for (const modem of this.modems) modem.gain(name, peripheral);
  }

  remove(name: string): void {
    this.peripherals.delete(name);
    for (const modem of this.modems) modem.lose(name);
  }
}
