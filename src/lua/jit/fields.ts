/**
 * Reading and writing fields whose names are constants, through inline caches.
 *
 * Caches belong to compiled code, which machines share. They hold only shapes and slot numbers, never a machine's
 * values, and a hit does exactly what a miss does.
 */
import { nils } from "../runtime/lists.js";
import { Event, eventIn, indexHandlerIn } from "../runtime/metatables.js";
import { assign, HOP_FUEL, index, indexMissing, type Single } from "../runtime/operations.js";
import { EMPTY_SHAPE, privateShape, type Shape, UNCACHED_SHAPE } from "../runtime/shape.js";
import { NO_VALUES, OWN_SLOTS } from "../runtime/slots.js";
import { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";

/** The shape of no table. */
const NO_SHAPE = privateShape();

/** After this many misses, a cache stops learning. Testing what it has seen would cost more than it saves. */
const VARIED = 24;

/** A dictionary whose keys have changed may go on changing, so only one look-up in this many gives it a shape. */
const SETTLING = 60;

/** How many `__index` tables a look-up follows with caches. */
const CACHED_HOPS = 6;

export class FieldCache {
  /** A shape that has the key. Translated code tests for this one itself. */
  shape = NO_SHAPE;
  slot = 0;
  /** Another shape, and the key's slot in it or -1. */
  second = NO_SHAPE;
  secondSlot = -1;
  misses = 0;
  /** The number of the key, once the cache has stopped learning, and until then -1. */
  keyNumber = -1;
  /** For a write that added the key, the shape before and the shape after. */
  before = NO_SHAPE;
  after = NO_SHAPE;
  /** For a read, the cache for the `__index` table. In that cache, the slot that `__index` first had. */
  inherited: FieldCache | undefined = undefined;
  indexSlot = -1;

  constructor(readonly key: string) {}

  /** Whether it has seen so many shapes that it has stopped learning. */
  get isVaried(): boolean {
    return this.keyNumber >= 0;
  }

  get hasFoundKey(): boolean {
    return this.shape !== NO_SHAPE;
  }

  /** Whether it has seen a single shape, which is not one table's own. */
  get isSettled(): boolean {
    return this.misses === 1 && (this.hasFoundKey ? this.shape : this.second).isShared;
  }
}

/** Recent look-ups at every place that sees many shapes: a shape, the number of a key, and its slot. */
const RECENT_SIZE = 4096;
export const RECENT_MASK = RECENT_SIZE - 1;
export const recent: (Shape | number)[] = new Array(3 * RECENT_SIZE).fill(NO_SHAPE);

/** Shapes are numbered as they are met, and keys far apart, so that the entries for one key lie together. */
let lastSerial = 0;
let lastKeyNumber = 0;
const KEY_SPACING = 157;

/** No number is used for two keys. A key that has been forgotten gets a second one, which only takes more entries. */
const keyNumbers = new Map<string, number>();
const MOST_KEY_NUMBER = 2 ** 30;

/** Answers -1 if the process has used them all. */
function numberOf(key: string): number {
  let number = keyNumbers.get(key);
  if (number === undefined && lastKeyNumber < MOST_KEY_NUMBER) {
    if (keyNumbers.size === RECENT_SIZE) keyNumbers.clear();
    lastKeyNumber += KEY_SPACING;
    number = lastKeyNumber;
    keyNumbers.set(key, number);
  }
  return number ?? -1;
}

/** Where in `recent` a look-up is, if it is there. */
const placeOf = (shape: Shape, keyNumber: number): number => 3 * ((shape.serial + keyNumber) & RECENT_MASK);

/** The key's slot or -1, at a place that sees many shapes. */
function variedSlot(table: Table, keyNumber: number, cache: FieldCache): number {
  const { shape } = table;
  const at = placeOf(shape, keyNumber);
  return recent[at] === shape && recent[at + 1] === keyNumber ? (recent[at + 2] as number) : lookUpVaried(table, cache);
}

function lookUpVaried(table: Table, cache: FieldCache): number {
  const { keyNumber } = cache;
  const slot = findSlot(table, cache);
  if (slot >= 0) cache.slot = slot;
  if (table.shape === UNCACHED_SHAPE && ++cache.misses < VARIED + SETTLING) return slot;
  cache.misses = VARIED;
  const shape = table.cacheableShape();
  if (shape.serial < 0) shape.serial = lastSerial = (lastSerial + 1) & RECENT_MASK;
  const at = placeOf(shape, keyNumber);
  recent[at] = shape;
  recent[at + 1] = keyNumber;
  recent[at + 2] = slot;
  return slot;
}

function findSlot(table: Table, { slot, key }: FieldCache): number {
  // Machines that run the same code fill their own dictionaries in the same order, so the last slot is a good guess.
  const keys = table.dictionary?.keys;
  return keys !== undefined && slot < keys.length && keys[slot] === key ? slot : table.slotOf(key);
}

/** Looks a key up for a cache that has missed. `first` is the cache for the object itself, if this is its `__index`. */
function learn(table: Table, cache: FieldCache, first: FieldCache): number {
  const slot = findSlot(table, cache);
  if (slot < 0) {
    cache.second = table.cacheableShape();
    cache.secondSlot = -1;
  } else {
    cache.second = cache.shape;
    cache.secondSlot = cache.slot;
    cache.shape = table.cacheableShape();
    cache.slot = slot;
  }
  if (++cache.misses >= VARIED) {
    first.keyNumber = numberOf(first.key);
    first.shape = first.second = NO_SHAPE;
  }
  return slot;
}

/** It may answer false until some read has looked for `__index`. */
const lacksIndex = (meta: Table | undefined): boolean => meta === undefined || meta.shape.indexSlot === -1;

export function getField(object: Value, cache: FieldCache): Single {
  if (cache.keyNumber >= 0) return getVaried(object, cache.keyNumber, cache);
  let meta: Table | undefined;
  if (object instanceof Table) {
    const { shape } = object;
    const slot =
      shape === cache.shape ? cache.slot : shape === cache.second ? cache.secondSlot : learn(object, cache, cache);
    const value = object.valueIn(slot);
    meta = object.meta;
    if (value !== undefined || lacksIndex(meta)) return value;
  } else if (typeof object === "string") meta = vm.universe.metatables.string;
  else return index(object, cache.key);

  let current = cache;
  for (let hops = 0; meta !== undefined && hops < CACHED_HOPS; hops++) {
    const parent: Value = indexHandlerIn(meta);
    if (!(parent instanceof Table)) break;
    current = current.inherited ?? inherit(current, meta);
    const { shape } = parent;
    const slot =
      shape === current.shape
        ? current.slot
        : shape === current.second
          ? current.secondSlot
          : learn(parent, current, cache);
    const value = parent.valueIn(slot);
    meta = parent.meta;
    if (value === undefined && meta !== undefined) continue;
    vm.fuel -= hops * HOP_FUEL;
    return value;
  }
  return indexMissing(object, cache.key);
}

function inherit(cache: FieldCache, meta: Table): FieldCache {
  cache.inherited = new FieldCache(cache.key);
  cache.inherited.indexSlot = meta.shape.indexSlot;
  return cache.inherited;
}

/** `getField`, for a cache that has stopped learning. The number of its key is given too, which spares reading it. */
export function getVaried(object: Value, keyNumber: number, cache: FieldCache): Single {
  let meta: Table | undefined;
  if (object instanceof Table) {
    const slot = variedSlot(object, keyNumber, cache);
    const value = object.valueIn(slot);
    meta = object.meta;
    if (value !== undefined || lacksIndex(meta)) return value;
  } else if (typeof object === "string") meta = vm.universe.metatables.string;
  else return index(object, cache.key);

  for (let hops = 0; meta !== undefined && hops < CACHED_HOPS; hops++) {
    const parent: Value = indexHandlerIn(meta);
    if (!(parent instanceof Table)) break;
    const slot = variedSlot(parent, keyNumber, cache);
    const value = parent.valueIn(slot);
    meta = parent.meta;
    if (value === undefined && meta !== undefined) continue;
    vm.fuel -= hops * HOP_FUEL;
    return value;
  }
  return indexMissing(object, cache.key);
}

export function setField(object: Value, cache: FieldCache, value: Value): Single {
  if (!(object instanceof Table) || object.isReadOnly) return assign(object, cache.key, value);
  const { shape } = object;
  const { keyNumber } = cache;
  let slot: number;
  if (keyNumber >= 0) slot = variedSlot(object, keyNumber, cache);
  else
    slot = shape === cache.shape ? cache.slot : shape === cache.second ? cache.secondSlot : learn(object, cache, cache);
  const absent = object.valueIn(slot) === undefined;
  if (absent && object.meta !== undefined && eventIn(object.meta, Event.NewIndex) !== undefined) {
    return assign(object, cache.key, value);
  }
  if (slot >= 0) object.setSlot(slot, value);
  else if (value !== undefined) addField(object, cache, value);
  return undefined;
}

function addField(table: Table, cache: FieldCache, value: Value): void {
  const { shape } = table;
  if (shape === cache.before) table.addSlot(cache.after, value);
  else {
    table.addConstant(cache.key, value);
    if (table.dictionary !== undefined) return;
    cache.before = shape;
    cache.after = table.shape;
  }
}

/** The named fields that a table constructor starts with. */
export class Template {
  readonly keys: string[] = [];
  private built: Shape | undefined = undefined;

  get shape(): Shape {
    this.built ??= this.keys.reduce((shape, key) => shape.child(key) as Shape, EMPTY_SHAPE);
    return this.built;
  }
}

/** A table that has the keys of a shape, all nil. */
export const newTable = (shape: Shape): Table =>
  new Table(shape, shape.size <= OWN_SLOTS ? NO_VALUES : nils(shape.size - OWN_SLOTS));
