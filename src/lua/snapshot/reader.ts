/** Builds a graph of objects from its records, a stretch at a time. */
import type { Sliced } from "../runtime/sliced.js";
import { anyArray } from "../runtime/values.js";
import { spend, vm } from "../runtime/vm.js";
import { type Body, SnapshotError } from "./envelope.js";
import { CONSTANTS, type Kind, TAG_BITS, Tag } from "./graph.js";

const TAG_MASK = (1 << TAG_BITS) - 1;
const RECORD_FUEL = 16;

/** The items of a record that are being read for its kind's `make`, or else for its `fill`. */
interface Reading {
  readonly number: number;
  readonly kind: Kind;
  readonly fills: boolean;
  readonly items: never[];
  at: number;
  readonly end: number;
}

const fromUtf16 = (bytes: string): string =>
  bytes.replace(/../gs, (pair) => String.fromCharCode(pair.charCodeAt(0) | (pair.charCodeAt(1) << 8)));

export class GraphReader {
  /** For each record, where it starts in the words, and its object once that has been made. */
  private readonly starts: number[] = [];
  private readonly objects: (object | undefined)[] = [];
  private readonly unfilled: number[] = [];
  /** Each waits for the record of the next. */
  private readonly readings: Reading[] = [];

  constructor(
    private readonly body: Body,
    private readonly kinds: ReadonlyMap<string, Kind>,
  ) {}

  /** Returns the root. `onRoot` gets it as soon as it is made, when only its eager parts have their contents. */
  *read(onRoot?: (root: unknown) => void): Sliced<unknown> {
    const { words } = this.body;
    for (let at = 1; at < words.length; at += 2 + words[at + 1]) {
      this.starts.push(at);
      this.objects.push(undefined);
      if (--vm.fuel <= 0) yield;
    }
    if (this.isUnmade(words[0])) this.begin(words[0] >> TAG_BITS, false);
    yield* this.finishReadings();
    const root = this.item(words[0]);
    onRoot?.(root);
    for (const number of this.unfilled) {
      this.begin(number, true);
      yield* this.finishReadings();
    }
    return root;
  }

  private begin(number: number, fills: boolean): void {
    const { words } = this.body;
    const start = this.starts[number];
    const name = this.item(words[start]) as string;
    const kind = this.kinds.get(name);
    if (kind === undefined) throw new SnapshotError(`the snapshot holds a ${name}, which this version does not know`);
    const first = start + 2;
    const end = first + words[start + 1];
    const rest = kind.head === undefined ? end : first + kind.head;
    const items = anyArray() as never[];
    this.readings.push({ number, kind, fills, items, at: fills ? rest : first, end: fills ? end : rest });
    spend(RECORD_FUEL);
  }

  private *finishReadings(): Sliced {
    const { readings, objects } = this;
    while (readings.length > 0) {
      if (vm.fuel <= 0) yield;
      const reading = readings[readings.length - 1];
      if (!this.readItems(reading)) continue;
      readings.pop();
      const { number, kind, fills, items } = reading;
      // Reading a head can come back to its record by way of an eager one, and then it has been made already.
      if (!fills && objects[number] !== undefined) continue;
      const work = fills ? kind.fill?.(objects[number] as never, items) : kind.beforeMake?.(...items);
      if (work) yield* work;
      if (fills) continue;
      objects[number] = kind.make(...items);
      if (kind.eager) this.begin(number, true);
      else if (kind.fill !== undefined) this.unfilled.push(number);
    }
  }

  /** Answers false if it has stopped for fuel, or at a record that has to be made first. */
  private readItems(reading: Reading): boolean {
    const { words } = this.body;
    for (; reading.at < reading.end; reading.at++) {
      if (vm.fuel-- <= 0) return false;
      const word = words[reading.at];
      if (this.isUnmade(word)) {
        this.begin(word >> TAG_BITS, false);
        return false;
      }
      reading.items.push(this.item(word) as never);
    }
    return true;
  }

  private isUnmade(word: number): boolean {
    return (word & TAG_MASK) === Tag.Record && this.objects[word >> TAG_BITS] === undefined;
  }

  private item(word: number): unknown {
    const index = word >> TAG_BITS;
    switch ((word & TAG_MASK) as Tag) {
      case Tag.Constant:
        return CONSTANTS[index];
      case Tag.Integer:
        return index;
      case Tag.Double:
        return this.body.doubles[index];
      case Tag.Bytes:
        return this.body.blobs[index];
      case Tag.Text:
        return fromUtf16(this.body.blobs[index]);
      default:
        return this.objects[index];
    }
  }
}
