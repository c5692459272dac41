/**
 * Reading and writing fields whose names are constants, through inline caches.
 *
 * Caches belong to compiled code, which machines share. They hold only shapes and slot numbers, never a machine's
 * values, and a hit does exactly what a miss does.
 */
import type { Dictionary } from "../runtime/dictionary.js";
import { nils } from "../runtime/lists.js";
import { Event, eventIn } from "../runtime/metatables.js";
import { assign, HOP_FUEL, index, indexMissing, type Single } from "../runtime/operations.js";
import { EMPTY_SHAPE, privateShape, type Shape } from "../runtime/shape.js";
import { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";

/** The shape of no table. */
const NO_SHAPE = privateShape();

/** After this many misses, a cache learns from only one in so many. */
const EAGER_MISSES = 32;
const LAZY_PERIOD = 60;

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
  /** Of the key, or -1 until it is needed. */
  hash = -1;
  /** For a write that added the key, the shape before and the shape after. */
  before = NO_SHAPE;
  after = NO_SHAPE;
  /** For a read, the cache for the `__index` table. In that cache, the slot that `__index` first had. */
  inherited: FieldCache | undefined = undefined;
  indexSlot = -1;

  constructor(readonly key: string) {}

  get hasFoundKey(): boolean {
    return this.shape !== NO_SHAPE;
  }

  /** Whether it has seen a single shape, which is not one table's own. */
  get isSettled(): boolean {
    return this.misses === 1 && (this.hasFoundKey ? this.shape : this.second).isShared;
  }
}

/** Counts a miss. Where many shapes pass, replacing an entry at each costs more than the look-up and gains nothing. */
function shouldLearn(cache: FieldCache): boolean {
  if (++cache.misses <= EAGER_MISSES) return true;
  if (cache.misses <= EAGER_MISSES + LAZY_PERIOD) return false;
  cache.misses = EAGER_MISSES;
  return true;
}

/** Recent look-ups at every place that sees many shapes: a shape, a key and its slot, for each value of a hash. */
const RECENT_SIZE = 4096;
const recent: (Shape | string | number)[] = new Array(3 * RECENT_SIZE).fill(NO_SHAPE);

function hashOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 33 + key.charCodeAt(at)) & 0xffff;
  return hash;
}

function slotInShape(shape: Shape, cache: FieldCache): number {
  const { key } = cache;
  if (cache.hash < 0) cache.hash = hashOf(key);
  const at = 3 * ((shape.serial ^ cache.hash) & (RECENT_SIZE - 1));
  if (recent[at] === shape && recent[at + 1] === key) return recent[at + 2] as number;
  const slot = shape.find(key);
  recent[at] = shape;
  recent[at + 1] = key;
  recent[at + 2] = slot;
  return slot;
}

function slotInDictionary({ keys }: Dictionary, table: Table, { slot, key }: FieldCache): number {
  // Machines that run the same code fill their own dictionaries in the same order, so the last slot is a good guess.
  return slot < keys.length && keys[slot] === key ? slot : table.slotOf(key);
}

function slotIn(table: Table, cache: FieldCache): number {
  const { shape } = table;
  if (shape === cache.shape) return cache.slot;
  return shape === cache.second ? cache.secondSlot : lookUp(table, cache);
}

function lookUp(table: Table, cache: FieldCache): number {
  const { dictionary, shape } = table;
  let slot: number;
  if (dictionary !== undefined) slot = slotInDictionary(dictionary, table, cache);
  else slot = cache.misses < 2 ? shape.find(cache.key) : slotInShape(shape, cache);
  if (!shouldLearn(cache)) return slot;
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

  return getInherited(object, meta, cache);
}

/** `getField`, for an object with this metatable that lacks the key. */
function getInherited(object: Value, metatable: Table | undefined, cache: FieldCache): Single {
  let meta = metatable;
  let current = cache;
  for (let hops = 0; meta !== undefined && hops < CACHED_HOPS; hops++) {
    const { indexSlot } = meta.shape;
    const parent = indexSlot < 0 ? eventIn(meta, Event.Index) : meta.slots[indexSlot];
    if (!(parent instanceof Table)) break;
    current = current.inherited ?? inherit(current, meta);
    const slot = slotIn(parent, current);
    const value = slot < 0 ? undefined : parent.slots[slot];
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

export function setField(object: Value, cache: FieldCache, value: Value): Single {
  if (!(object instanceof Table) || object.isReadOnly) return assign(object, cache.key, value);
  const slot = slotIn(object, cache);
  const absent = slot < 0 || object.slots[slot] === undefined;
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

  instantiate(): Table {
    if (this.keys.length === 0) return new Table();
    return new Table(this.shape, nils(this.keys.length));
  }
}
