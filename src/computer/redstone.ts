import { SIDES, type Side } from "./sides.js";

type BySide = Record<Side, number>;

export type SavedRedstone = Pick<Redstone, "input" | "output" | "bundledInput" | "bundledOutput">;

const allOff = (): BySide => ({ bottom: 0, top: 0, back: 0, front: 0, right: 0, left: 0 });

/** Something with redstone on its sides: a computer or a relay. */
export interface Wired {
  readonly redstone: Redstone;
  /** The other ends of the wire on each side. */
  readonly wires: Map<Side, readonly Contact[]>;
  /** Looks again at what reaches one side. */
  refreshRedstone(side: Side): void;
}

/** One side of one such thing. */
export interface Contact {
  readonly wired: Wired;
  readonly side: Side;
}

/** The signals on six sides: a level from 0 to 15, and a mask of the colours of a bundled cable. */
export class Redstone {
  readonly input = allOff();
  readonly output = allOff();
  readonly bundledInput = allOff();
  readonly bundledOutput = allOff();

  constructor(
    private readonly onInput: () => void,
    private readonly onOutput: (side: Side) => void,
  ) {}

  setInput(side: Side, level: number): void {
    if (update(this.input, side, level)) this.onInput();
  }

  setBundledInput(side: Side, mask: number): void {
    if (update(this.bundledInput, side, mask)) this.onInput();
  }

  /** Sets a side's inputs to what some contacts emit, and to at least the level `least`. */
  receive(side: Side, contacts: readonly Contact[], least = 0): void {
    let level = least;
    let colours = 0;
    for (const { wired, side: theirs } of contacts) {
      level = Math.max(level, wired.redstone.output[theirs]);
      colours |= wired.redstone.bundledOutput[theirs];
    }
    this.setInput(side, level);
    this.setBundledInput(side, colours);
  }

  setOutput(side: Side, level: number): void {
    if (update(this.output, side, level)) this.onOutput(side);
  }

  setBundledOutput(side: Side, mask: number): void {
    if (update(this.bundledOutput, side, mask)) this.onOutput(side);
  }

  save(): SavedRedstone {
    const { input, output, bundledInput, bundledOutput } = this;
    return { input, output, bundledInput, bundledOutput };
  }

  /** The inputs go back to what the programs last saw, so that only a real change brings an event. */
  restore({ input, output, bundledInput, bundledOutput }: SavedRedstone): void {
    Object.assign(this.input, input);
    Object.assign(this.bundledInput, bundledInput);
    for (const side of SIDES) {
      this.setOutput(side, output[side]);
      this.setBundledOutput(side, bundledOutput[side]);
    }
  }

  clearOutputs(): void {
    for (const side of SIDES) {
      this.setOutput(side, 0);
      this.setBundledOutput(side, 0);
    }
  }
}

function update(signals: BySide, side: Side, value: number): boolean {
  if (signals[side] === value) return false;
  signals[side] = value;
  return true;
}
