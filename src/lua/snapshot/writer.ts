/** Writes a graph of objects as records, a stretch at a time. */
import type { Ropes } from "../runtime/ropes.js";
import type { Sliced } from "../runtime/sliced.js";
import { StringPool } from "../runtime/string-pool.js";
import { spend, vm } from "../runtime/vm.js";
import { Column, type Draft, SnapshotError } from "./envelope.js";
import { CONSTANTS, type Kind, TAG_BITS, Tag } from "./graph.js";

const WIDE = /[\u0100-\uffff]/;
const NAN_ITEM = CONSTANTS.findIndex(Number.isNaN) << TAG_BITS;
const RECORD_FUEL = 12;

/** Doubling a larger `Map` would block for too long, so further objects go to another. */
const MAP_LIMIT = 2 ** 16;

/** An object with a `mark`, of which a machine may have millions. A census copes with what is left there. */
export interface Marked {
  mark: number;
}

export interface Source {
  /** Answers with an object's kind and what to give its `parts`, or with nothing for an object to be left out. */
  kindOf(object: object): readonly [Kind, unknown] | undefined;
  /** Whether the object's record may be noted in its `mark`. Only one writer at a time may use an object's. */
  isMarked?(object: object): boolean;
  readonly ropes?: Ropes;
  /** More text than this is refused. */
  readonly mostText?: number;
}

/** Lone surrogates survive. */
const toUtf16 = (text: string): string =>
  text.replace(/./gs, (unit) => String.fromCharCode(unit.charCodeAt(0) & 0xff, unit.charCodeAt(0) >> 8));

export class GraphWriter {
  private readonly words = new Column(Int32Array);
  private readonly doubles = new Column(Float64Array);
  private readonly strings: StringPool;
  /** For each string of the pool, its blob and its item. */
  private readonly blobs: string[] = [];
  private readonly stringItems: number[] = [];
  private textLength = 0;
  /** For each record, its kind and what to give its `parts`. */
  private readonly kinds: Kind[] = [];
  private readonly subjects: unknown[] = [];
  private readonly numbers = [new Map<object, number>()];

  constructor(private readonly source: Source) {
    this.strings = new StringPool(source.ropes);
  }

  *write(root: unknown): Sliced<Draft> {
    const { words, kinds, subjects } = this;
    words.push(this.item(root));
    for (let number = 0; number < kinds.length; number++) {
      const kind = kinds[number];
      const subject = subjects[number] as never;
      const preparation = kind.beforeParts?.(subject);
      if (preparation !== undefined) yield* preparation;
      const runs = [kind.parts(subject), ...(kind.runs?.(subject) ?? [])];
      words.push(this.stringItem(kind.name));
      words.push(runs.reduce((count, run) => count + run.length, 0));
      spend(RECORD_FUEL);
      for (const run of runs) {
        for (let at = 0; at < run.length; at++) {
          words.push(this.item(run[at]));
          if (--vm.fuel <= 0) yield;
        }
      }
    }
    return { words, doubles: this.doubles, blobs: this.blobs };
  }

  private item(value: unknown): number {
    if (typeof value === "string") return this.stringItem(value);
    if (typeof value === "number") {
      if (Object.is((value << TAG_BITS) >> TAG_BITS, value)) return (value << TAG_BITS) | Tag.Integer;
      return Number.isNaN(value) ? NAN_ITEM : (this.doubles.push(value) << TAG_BITS) | Tag.Double;
    }
    if (value === undefined || value === null || typeof value === "boolean")
      return CONSTANTS.indexOf(value) << TAG_BITS;
    const number = this.recordOf(value);
    return number === undefined ? Tag.Constant : (number << TAG_BITS) | Tag.Record;
  }

  private stringItem(text: string): number {
    const index = this.strings.indexOf(text);
    if (index < this.blobs.length) return this.stringItems[index];
    this.textLength += text.length;
    if (this.textLength > (this.source.mostText ?? Number.POSITIVE_INFINITY)) {
      throw new SnapshotError("it held far more than its memory limit");
    }
    const wide = WIDE.test(text);
    this.blobs.push(wide ? toUtf16(text) : text);
    this.stringItems.push((index << TAG_BITS) | (wide ? Tag.Text : Tag.Bytes));
    return this.stringItems[index];
  }

  private recordOf(object: object): number | undefined {
    const isMarked = this.source.isMarked?.(object) === true;
    const known = isMarked ? this.markedNumber(object as Marked) : this.mappedNumber(object);
    if (known !== undefined) return known;
    const record = this.source.kindOf(object);
    if (record === undefined) return undefined;
    const [kind, subject] = record;
    const number = this.subjects.push(subject) - 1;
    this.kinds.push(kind);
    spend(RECORD_FUEL);
    if (isMarked) (object as Marked).mark = ~number;
    else if (!kind.unshared) {
      if (this.numbers[0].size === MAP_LIMIT) this.numbers.unshift(new Map());
      this.numbers[0].set(object, number);
    }
    return number;
  }

  /** A mark may be left from anything earlier, so it counts only if the record agrees. */
  private markedNumber(object: Marked): number | undefined {
    return object.mark < 0 && this.subjects[~object.mark] === object ? ~object.mark : undefined;
  }

  private mappedNumber(object: object): number | undefined {
    for (const map of this.numbers) {
      spend(2);
      const number = map.get(object);
      if (number !== undefined) return number;
    }
    return undefined;
  }
}
