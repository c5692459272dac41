/**
 * Reading and writing fields whose names are constants, through inline caches.
 *
 * Caches belong to compiled code, which machines share. They hold only shapes and slot numbers, never a machine's
 * values, and a hit does exactly what a miss does.
 */
import { Event, eventIn, metatableOf } from "../runtime/metatables.js";
import { assign, HOP_FUEL, index, indexMissing, type Single } from "../runtime/operations.js";
import { EMPTY_SHAPE, privateShape, type Shape } from "../runtime/shape.js";
import { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { nils } from "./lists.js";

/** The shape of no table. */
const NO_SHAPE = privateShape();

/** After this many misses, a cache learns from only one in so many. */
const EAGER_MISSES = 32;
const LAZY_PERIOD = 13;

/** How many `__index` tables a look-up follows with caches. */
const CACHED_HOPS = 6;

export class FieldCache {
  /** A shape that has the key. Translated code tests for this one itself. */
  shape = NO_SHAPE;
  slot = 0;
  /** Two more shapes, and the key's slot in each or -1. */
  second = NO_SHAPE;
  secondSlot = -1;
  third = NO_SHAPE;
  thirdSlot = -1;
  misses = 0;
  /** For a read, the cache for the `__index` table. */
  inherited: FieldCache | undefined = undefined;

  constructor(readonly key: string) {}

  /** What kind of object the key has been read from, if it was always found in an `__index` table. */
  get heir(): "table" | "string" | undefined {
    if (this.inherited === undefined || this.shape !== NO_SHAPE) return undefined;
    return this.second === NO_SHAPE ? "string" : "table";
  }
}

/** The way to a field in an `__index` table, which translated code follows by itself. Methods and globals are there. */
export class Inheritance {
  /** The shapes of an object that lacks the key, of its metatable, and of the table that has the key. */
  heir = NO_SHAPE;
  meta = NO_SHAPE;
  parent = NO_SHAPE;
  /** The slots of `__index` in the second, and of the key in the third. */
  indexSlot = 0;
  slot = 0;
  misses = 0;

  constructor(readonly cache: FieldCache) {}
}

/** Counts a miss. Where many shapes pass, replacing an entry at each costs more than the look-up and gains nothing. */
function shouldLearn(cache: { misses: number }): boolean {
  cache.misses = (cache.misses + 1) & 0xffff;
  return cache.misses <= EAGER_MISSES || cache.misses % LAZY_PERIOD === 0;
}

function slotIn(table: Table, cache: FieldCache): number {
  const { shape } = table;
  if (shape === cache.shape) return cache.slot;
  if (shape === cache.second) return cache.secondSlot;
  return shape === cache.third ? cache.thirdSlot : lookUp(table, cache);
}

function lookUp(table: Table, cache: FieldCache): number {
  // Machines that run the same code fill their own dictionaries in the same order, so the last slot is a good guess.
  const guessed = cache.slot < table.slots.length && table.slotKeys()[cache.slot] === cache.key;
  const slot = guessed ? cache.slot : table.slotOf(cache.key);
  if (!shouldLearn(cache)) return slot;
  cache.third = cache.second;
  cache.thirdSlot = cache.secondSlot;
  if (slot < 0) {
    cache.second = table.cacheableShape();
    cache.secondSlot = -1;
  } else {
    cache.second = cache.shape;
    cache.secondSlot = cache.slot;
    cache.shape = table.cacheableShape();
    cache.slot = slot;
  }
  return slot;
}

export function getField(object: Value, cache: FieldCache): Single {
  let meta: Table | undefined;
  if (object instanceof Table) {
    const slot = slotIn(object, cache);
    const value = slot < 0 ? undefined : object.slots[slot];
    meta = object.meta;
    if (value !== undefined || meta === undefined) return value;
  } else if (typeof object === "string") meta = vm.universe.metatables.string;
  else return index(object, cache.key);

  let current = cache;
  for (let hops = 0; meta !== undefined && hops < CACHED_HOPS; hops++) {
    const parent = eventIn(meta, Event.Index);
    if (!(parent instanceof Table)) break;
    current.inherited ??= new FieldCache(cache.key);
    current = current.inherited;
    const slot = slotIn(parent, current);
    const value = slot < 0 ? undefined : parent.slots[slot];
    meta = parent.meta;
    if (value === undefined && meta !== undefined) continue;
    vm.fuel -= hops * HOP_FUEL;
    return value;
  }
  return indexMissing(object, cache.key);
}

/** `getField`, for translated code whose way to an inherited field has led nowhere. */
export function getInherited(object: Value, way: Inheritance): Single {
  if (shouldLearn(way)) learnInheritance(object, way);
  return getField(object, way.cache);
}

function learnInheritance(object: Value, way: Inheritance): void {
  const { key } = way.cache;
  const meta = metatableOf(object);
  const parent = meta && eventIn(meta, Event.Index);
  if (meta === undefined || !(parent instanceof Table) || parent.slotOf(key) < 0) return;
  if (object instanceof Table) {
    if (object.slotOf(key) >= 0) return;
    way.heir = object.cacheableShape();
  }
  way.meta = meta.cacheableShape();
  way.indexSlot = meta.slotOf("__index");
  way.parent = parent.cacheableShape();
  way.slot = parent.slotOf(key);
}

export function setField(object: Value, cache: FieldCache, value: Value): Single {
  if (!(object instanceof Table) || object.isReadOnly) return assign(object, cache.key, value);
  const slot = slotIn(object, cache);
  const absent = slot < 0 || object.slots[slot] === undefined;
  if (absent && object.meta !== undefined && eventIn(object.meta, Event.NewIndex) !== undefined) {
    return assign(object, cache.key, value);
  }
  if (slot >= 0) object.setSlot(slot, value);
  else if (value !== undefined) object.addConstant(cache.key, value);
  return undefined;
}

/** The named fields that a table constructor starts with. */
export class Template {
  readonly keys: string[] = [];
  private built: Shape | undefined = undefined;

  get shape(): Shape {
    this.built ??= this.keys.reduce((shape, key) => shape.child(key) as Shape, EMPTY_SHAPE);
    return this.built;
  }

  instantiate(): Table {
    if (this.keys.length === 0) return new Table();
    return new Table(this.shape, nils(this.keys.length));
  }
}
