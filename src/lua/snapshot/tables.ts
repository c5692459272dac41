/**
 * Tables in snapshots. Whether a table has a shared shape depends on what else the process has run, so every table
 * that could have one is stored alike: with its keys as one string, each after a byte that gives its length.
 */
import { Dictionary } from "../runtime/dictionary.js";
import { Gaps } from "../runtime/gaps.js";
import { EMPTY_SHAPE, fitsShape, MAX_SHAPE_SIZE, Shape, UNCACHED_SHAPE } from "../runtime/shape.js";
import type { Sliced } from "../runtime/sliced.js";
import { NO_VALUES } from "../runtime/slots.js";
import { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { detach, spend, vm } from "../runtime/vm.js";
import type { Kind, LongWork } from "./graph.js";

/** Nobody is charged for a shape, so one restore adds only this many keys to them, except for much used layouts. */
const NEW_SHAPE_KEYS = 4096;
const MUCH_USED = 8;

/** How many layouts one restore remembers at a time. */
const REMEMBERED_LAYOUTS = 16_384;

type TableFields = [
  meta: Table | undefined,
  capacity: number,
  holey: boolean,
  /** Its keys; or how far its dictionary has got with using slots again; or, in format 1, its shape. */
  layout: string | number[] | Shape,
  elements: number,
  slots: number,
  /** The elements and the slots. After a dictionary's come its keys, whether it is read-only, and its gaps. */
  ...contents: Value[],
];

const CONTENTS_AT = 6;

const spellings = new WeakMap<Shape, string>();

const spell = (keys: readonly string[]): string => keys.map((key) => String.fromCharCode(key.length) + key).join("");

function couldBeShape({ keys, isPlain }: Dictionary): boolean {
  return isPlain && keys.length <= MAX_SHAPE_SIZE && keys.every(fitsShape);
}

function layoutOf({ dictionary, shape }: Table): string | number[] {
  if (dictionary !== undefined) {
    return couldBeShape(dictionary) ? spell(dictionary.keys as string[]) : dictionary.recycling;
  }
  if (!spellings.has(shape)) spellings.set(shape, spell(shape.keys.slice(0, shape.size)));
  return spellings.get(shape) as string;
}

interface Layout {
  readonly keys: readonly string[];
  shape: Shape | undefined;
  uses: number;
}

/** Finds the shapes for the tables of one restore. */
class Layouts {
  private readonly known = new Map<string, Layout>();
  private newKeys = 0;

  of(spelling: string): Layout {
    const layout = this.known.get(spelling) ?? this.learn(spelling);
    if (layout.shape === undefined && (++layout.uses >= MUCH_USED || this.newKeys < NEW_SHAPE_KEYS)) {
      layout.shape = layout.keys.reduce((shape, key) => shape.existingChild(key) ?? this.grow(shape, key), EMPTY_SHAPE);
    }
    return layout;
  }

  private grow(shape: Shape, key: string): Shape {
    this.newKeys++;
    spend(32);
    return shape.child(key) as Shape;
  }

  private learn(spelling: string): Layout {
    const keys: string[] = [];
    for (let at = 0; at < spelling.length; at += 1 + spelling.charCodeAt(at)) {
      keys.push(detach(spelling.slice(at + 1, at + 1 + spelling.charCodeAt(at))));
    }
    spend(8 * keys.length);
    if (this.known.size === REMEMBERED_LAYOUTS) this.known.clear();
    const layout = { keys, shape: undefined, uses: 0 };
    this.known.set(spelling, layout);
    return layout;
  }
}

function* fillDictionary(
  table: Table,
  recycling: number[],
  fields: readonly unknown[],
  keysAt: number,
  count: number,
): Sliced {
  const dictionary = new Dictionary([]);
  const end = keysAt + count;
  for (let at = keysAt; at < end; at++) {
    dictionary.add(fields[at] as Value, at - keysAt);
    spend(4);
    if (vm.fuel <= 0) yield;
  }
  dictionary.recycling = recycling;
  dictionary.readOnly = fields[end] === true;
  if (fields.length > end + 1) dictionary.gaps = new Gaps(fields.slice(end + 1) as number[]);
  table.dictionary = dictionary;
}

function fillTable(table: Table, fields: TableFields, layouts: Layouts): LongWork {
  const [meta, capacity, holey, layout, elements, slots] = fields;
  const slotsAt = CONTENTS_AT + elements;
  table.meta = meta;
  table.capacity = capacity;
  table.holey = holey;
  if (capacity > 0) table.array = (fields as Value[]).slice(CONTENTS_AT, slotsAt);
  table.fillSlots(fields as Value[], slotsAt, slots);
  table.shape = layout instanceof Shape ? layout : UNCACHED_SHAPE;
  if (Array.isArray(layout)) return fillDictionary(table, layout, fields, slotsAt + slots, slots);
  if (typeof layout === "string") {
    const { keys, shape } = layouts.of(layout);
    if (shape === undefined) table.dictionary = new Dictionary(NO_VALUES.concat(keys));
    else table.shape = shape;
  }
  return undefined;
}

/** One of these serves one snapshot or restore. */
export function tableKind(): Kind<Table> {
  const layouts = new Layouts();
  return {
    name: "table",
    parts(table) {
      const { id, meta, capacity, holey, array, slotCount } = table;
      return [id, meta, capacity, holey, layoutOf(table), array.length, slotCount];
    },
    runs(table) {
      const { dictionary } = table;
      const values = [table.array, table.ownSlots(), table.laterSlots];
      if (dictionary === undefined || couldBeShape(dictionary)) return values;
      return [...values, dictionary.keys, [dictionary.readOnly], dictionary.gaps?.bounds ?? NO_VALUES];
    },
    head: 1,
    make(id: number) {
      const table = new Table();
      table.id = id;
      return table;
    },
    fill: (table, fields) => fillTable(table, fields as unknown as TableFields, layouts),
  };
}

/** Only format 1 has these. */
export const shapeKind: Kind<Shape> = {
  name: "shape",
  parts: () => [],
  make: (...keys: string[]) => keys.reduce((shape, key) => shape.child(key) as Shape, EMPTY_SHAPE),
};
