/**
 * A Lua table.
 *
 * The keys 1 to n live in `array`. Every other value lives in a slot, in order of arrival, and its key is in the
 * table's shared `shape` or else in its own `dictionary`. Clearing an entry leaves its slot in place, so a traversal
 * is just a position, and an inline cache stays right until a key is added.
 */
import { LuaError } from "../errors.js";
import type { LuaTable } from "../host/values.js";
import { LONG_STRING } from "./chains.js";
import { Dictionary, remnantOf } from "./dictionary.js";
import { Gaps, SHORTEST_GAP } from "./gaps.js";
import { joined, roomForFew } from "./lists.js";
import { EMPTY_SHAPE, MAX_SHAPE_SIZE, privateShape, type Shape, UNCACHED_SHAPE } from "./shape.js";
import { NO_VALUES, OWN_SLOTS, Slots } from "./slots.js";
import { anyArray, type Tracer, type Value } from "./values.js";
import { charge, detach, payToRead, spend, vm } from "./vm.js";

/** What a table weighs in a machine, apart from its contents. */
export const TABLE_BYTES = 112;
const ELEMENT_BYTES = 12;
const SLOT_BYTES = 48;

export const READ_ONLY = "attempt to modify a read-only table";

/** Positions in a traversal count through the array, then from here through the slots. */
export const FIRST_SLOT = 2 ** 28;

/** Well below the size at which growing a JavaScript array aborts the process. */
const MAX_ARRAY = 2 ** 26;

/** The widest run of nils that a store past the end of the array will fill in. */
const MAX_GAP = 32;

/** How many following keys one append pulls out of the slots. The rest can stay where they are. */
const MAX_MIGRATION = 4096;

/** How many elements a sparse array moves to the slots at once. One with more just stops growing. */
const MAX_EVICTION = 16_384;

/** A smaller dictionary does not look for emptied slots to use again. */
const MIN_RECYCLED = 16;

/** A known gap is made longer only by this many nils at a time. */
const GAP_GROWTH = 8;

/** A new key takes far longer in a table with this many, which no longer fits in the processor's cache. */
const LARGE_TABLE = 4096;

/** A first key that is not a constant usually makes the table a dictionary. It costs the same if it does not. */
const FIRST_KEY_FUEL = 8;

/** A name that a script chose, cut short for a message. */
export function shortName(name: string): string {
  payToRead(name);
  return name.length <= 256 ? name : detach(name.slice(0, 256));
}

const powerOfTwoFrom = (size: number): number => (size <= 1 ? 1 : 1 << (32 - Math.clz32(size - 1)));

export class Table extends Slots implements LuaTable {
  declare shape: Shape;
  declare array: Value[];
  /** The size that the array part would have in CC:Tweaked. `#` depends on it when there are holes. */
  declare capacity: number;
  /** False while no element of `array` is nil. */
  declare holey: boolean;
  declare dictionary: Dictionary | undefined;
  declare meta: Table | undefined;

  constructor(shape = EMPTY_SHAPE, laterSlots = NO_VALUES) {
    super();
    // In order of use, so that most reads find what they need in one line of the processor's cache.
    this.shape = shape;
    this.meta = undefined;
    this.slot0 = undefined;
    this.slot1 = undefined;
    this.slot2 = undefined;
    this.slot3 = undefined;
    this.laterSlots = laterSlots;
    this.array = NO_VALUES;
    this.dictionary = undefined;
    this.holey = false;
    this.capacity = 0;
    this.tag = undefined;
    charge(TABLE_BYTES + SLOT_BYTES * shape.size);
  }

  static list(values: readonly Value[]): Table {
    const table = new Table();
    table.storeList(0, values);
    return table;
  }

  get type(): "table" {
    return "table";
  }

  get slotCount(): number {
    return this.dictionary === undefined ? this.shape.size : this.dictionary.keys.length;
  }

  get(key: Value): Value {
    if (typeof key === "number") return this.getNumber(key);
    return this.valueIn(this.slotOf(key));
  }

  getNumber(key: number): Value {
    const index = key | 0;
    if (index === key && index > 0 && index <= this.array.length) return this.array[index - 1];
    return this.dictionary === undefined ? undefined : this.valueIn(this.dictionary.findNumber(key));
  }

  /** The slot of a key that is not in the array, or -1. */
  slotOf(key: Value): number {
    if (this.dictionary !== undefined) return this.dictionary.find(key);
    return typeof key === "string" ? this.shape.find(key) : -1;
  }

  set(key: Value, value: Value): void {
    if (typeof key === "number") {
      this.setNumber(key, value);
      return;
    }
    // A table that is copied from another gains the same keys in the same order.
    const child = typeof key === "string" ? this.shape.likelyChild(key) : undefined;
    const slot = child === undefined ? this.slotOf(key) : -1;
    if (slot >= 0) this.setSlot(slot, value);
    else if (key === undefined) throw new LuaError("table index is nil");
    else if (value !== undefined) {
      if (this.slotCount === 0) spend(FIRST_KEY_FUEL);
      if (child === undefined) this.add(key, value);
      else this.addSlot(child, value);
    }
  }

  /** Any store that may put a value where there was nil has to come here, or to `setNumber`. */
  setSlot(slot: number, value: Value): void {
    this.replaceIn(slot, value);
    if (this.dictionary !== undefined && value !== undefined) this.dictionary.gaps?.fill(FIRST_SLOT + slot);
  }

  /** `set`, for a key from compiled code or from the host. Only such a key may make a new shared shape. */
  setConstant(key: string, value: Value): void {
    if (value !== undefined && this.slotOf(key) < 0) this.addConstant(key, value);
    else this.set(key, value);
  }

  /** `setConstant`, for a key that is known to have no slot and a value that is not nil. */
  addConstant(key: string, value: Value): void {
    const shape = this.dictionary === undefined ? this.shape.child(key) : undefined;
    if (shape === undefined) this.add(key, value);
    else this.addSlot(shape, value);
  }

  setNumber(key: number, value: Value): void {
    const { array } = this;
    const index = key | 0;
    if (index !== key || index <= 0 || index > array.length) this.setOutsideArray(key, value);
    else if (value !== undefined) {
      if (this.holey === true && array[index - 1] === undefined) this.dictionary?.gaps?.fill(index - 1);
      array[index - 1] = value;
    } else if (index === array.length) array.pop();
    else {
      array[index - 1] = undefined;
      this.holey = true;
    }
  }

  /** Stores a constructor's items from position `offset + 1`, nils included, as `{1, nil, 3}` has length 3. */
  storeList(offset: number, values: readonly Value[]): void {
    if (values.length === 0) return;
    spend(values.length >> 2);
    if (offset !== this.array.length || this.hasNumberSlots() || this.dictionary?.gaps !== undefined) {
      this.extendArray(offset + values.length);
      for (let index = 0; index < values.length; index++) {
        this.array[offset + index] = values[index];
        this.dictionary?.gaps?.fill(offset + index);
      }
    } else if (offset === 0) this.array = joined(values);
    else for (const value of values) this.array.push(value);
    this.holey ||= values.includes(undefined);
    this.setCapacity(Math.max(this.capacity, this.array.length));
  }

  /** `storeList` from the start, keeping the array itself. `holey` says whether it holds a nil. */
  takeList(values: Value[], holey: boolean): void {
    if (this.capacity > 0 || this.dictionary !== undefined) {
      this.storeList(0, values);
      return;
    }
    spend(values.length >> 2);
    this.array = values;
    this.holey = holey;
    this.setCapacity(values.length);
  }

  /** A table with the same entries outside its array. It costs the same whether or not it can share the shape. */
  copyFields(): Table {
    const slots = joined(this.ownSlots(), this.laterSlots);
    spend(4 * slots.length);
    if (this.dictionary === undefined && slots.length > 0 && !slots.includes(undefined)) {
      spend(FIRST_KEY_FUEL);
      const twin = new Table(this.shape);
      twin.fillSlots(slots, 0, slots.length);
      return twin;
    }
    const copy = new Table();
    const keys = this.slotKeys();
    for (let slot = 0; slot < slots.length; slot++) if (slots[slot] !== undefined) copy.set(keys[slot], slots[slot]);
    return copy;
  }

  /** A border: an n such that n is 0 or has a value, and n + 1 has none. */
  length(): number {
    if (this.holey === false && this.dictionary === undefined) return this.array.length;
    // CC:Tweaked starts from the end of its array part, wherever that key is kept here.
    let present = this.holey || this.getNumber(this.capacity) !== undefined ? this.capacity : this.array.length;
    let absent = present + 1;
    if (present > 0 && this.getNumber(present) === undefined) present = 0;
    else {
      for (; this.getNumber(absent) !== undefined; absent *= 2) {
        present = absent;
        if (absent > Number.MAX_SAFE_INTEGER / 2) return this.firstBorder();
      }
    }
    while (absent - present > 1) {
      const middle = present + Math.floor((absent - present) / 2);
      if (this.getNumber(middle) === undefined) absent = middle;
      else present = middle;
    }
    return present;
  }

  /** Where a traversal goes on after `key`, or -1 if the table has no such key. */
  positionAfter(key: Value): number {
    if (key === undefined) return 0;
    const inArray = typeof key === "number" && (key | 0) === key && key > 0 && key <= this.capacity;
    if (inArray && key <= this.array.length) return key;
    const { fuel } = vm;
    let slot = this.slotOf(key);
    // Only a long key is paid for, since compiled code often knows the position of another without asking.
    if (typeof key !== "string" || key.length <= LONG_STRING) vm.fuel = fuel;
    else if (slot < 0) slot = this.slotOf(remnantOf(key));
    if (slot >= 0) return FIRST_SLOT + slot + 1;
    return inArray ? FIRST_SLOT : -1;
  }

  /** The first position from `start` that has a value, or -1. */
  seek(start: number): number {
    const { array, slotCount } = this;
    let slot = start - FIRST_SLOT;
    if (slot < 0) {
      const index = start < array.length && array[start] === undefined ? this.passNils(0, start, array.length) : start;
      if (index < array.length) return index;
      slot = 0;
    }
    if (slot < slotCount && this.valueIn(slot) === undefined) slot = this.passNils(FIRST_SLOT, slot, slotCount);
    return slot < slotCount ? FIRST_SLOT + slot : -1;
  }

  keyAt(position: number): Value {
    return position < FIRST_SLOT ? position + 1 : this.slotKeys()[position - FIRST_SLOT];
  }

  valueAt(position: number): Value {
    return position < FIRST_SLOT ? this.array[position] : this.valueIn(position - FIRST_SLOT);
  }

  /** The key of each slot. There may be more keys than slots. */
  slotKeys(): readonly Value[] {
    return this.dictionary === undefined ? this.shape.keys : this.dictionary.keys;
  }

  *entries(): IterableIterator<[Value, Value]> {
    for (let position = this.seek(0); position >= 0; position = this.seek(position + 1)) {
      yield [this.keyAt(position), this.valueAt(position)];
    }
  }

  override toString(): string {
    const name = this.meta?.get("__name");
    return typeof name === "string" ? shortName(name) + super.toString().slice("table".length) : super.toString();
  }

  getMetatable(): Table | undefined {
    return this.meta;
  }

  setMetatable(metatable: Table | undefined): void {
    this.meta = metatable;
  }

  get isReadOnly(): boolean {
    return this.dictionary?.readOnly === true;
  }

  /**
   * A read-only table has no array, and a shape that no cache for writing has seen, so every inline store misses and
   * only the slow paths have to ask.
   */
  setReadOnly(readOnly: boolean): void {
    const dictionary = this.ownDictionary();
    dictionary.readOnly = readOnly;
    if (!readOnly) return;
    this.shape = UNCACHED_SHAPE;
    this.spillArray();
  }

  /** A shape that stays this table's only while it has the same keys in the same slots. */
  cacheableShape(): Shape {
    if (this.shape === UNCACHED_SHAPE) this.shape = privateShape();
    return this.shape;
  }

  /** Forgets an entry and its key. Only a dictionary has keys that the census can take away. */
  removeSlot(slot: number): void {
    this.replaceIn(slot, undefined);
    this.dictionary?.remove(slot);
  }

  /** Gives back the room of an array that has mostly been emptied from its end. */
  shrink(): void {
    if (this.holey || this.capacity < 1024 || this.array.length * 4 > this.capacity) return;
    this.array = NO_VALUES.concat(this.array);
    // A traversal that is clearing entries may stand just past the end.
    this.capacity = this.array.length + 1;
  }

  /** Counts the table itself. The census visits its contents, since that depends on its weakness. */
  trace(tracer: Tracer): void {
    tracer.count(TABLE_BYTES + ELEMENT_BYTES * this.capacity + SLOT_BYTES * this.slotCount);
    tracer.visit(this.meta);
  }

  /** The end of the run of nils at `start` in the array or the slots, whose `count` have positions from `base`. */
  private passNils(base: number, start: number, count: number): number {
    const gaps = this.dictionary?.gaps;
    let at = start;
    let walked = 0;
    while (at < count && this.valueAt(base + at) === undefined) {
      const from = gaps === undefined ? at : gaps.skip(base + at) - base;
      const stop = gaps === undefined ? count : Math.min(gaps.nextStart(base + from) - base, count);
      for (at = from; at < stop && this.valueAt(base + at) === undefined; ) at++;
      walked += at - from;
    }
    spend(walked >> 2);
    if (at - start >= SHORTEST_GAP && walked >= GAP_GROWTH) {
      const dictionary = this.ownDictionary();
      dictionary.gaps ??= new Gaps();
      dictionary.gaps.add(base + start, base + at);
    }
    return at;
  }

  hasNumberSlots(): boolean {
    return this.dictionary !== undefined && this.dictionary.numberKeys > 0;
  }

  /** Makes the array hold every key up to `length`, taking those that the slots have. */
  private extendArray(length: number): void {
    if (this.array === NO_VALUES) this.array = anyArray();
    const { array, dictionary } = this;
    while (array.length < length) {
      const slot = dictionary?.findNumber(array.length + 1) ?? -1;
      dictionary?.gaps?.fill(array.length);
      array.push(this.valueIn(slot));
      if (slot >= 0) this.removeSlot(slot);
    }
    this.holey = true;
  }

  private firstBorder(): number {
    let border = 0;
    while (this.getNumber(border + 1) !== undefined) border++;
    spend(border);
    return border;
  }

  private setOutsideArray(key: number, value: Value): void {
    const follows = key === this.array.length + 1;
    const slot = this.dictionary === undefined ? -1 : this.dictionary.findNumber(key);
    if (slot >= 0) {
      if (!follows || value === undefined || this.valueIn(slot) !== undefined) {
        this.setSlot(slot, value);
        return;
      }
      this.removeSlot(slot);
    }
    if (Number.isNaN(key)) throw new LuaError("table index is NaN");
    if (value === undefined) return;
    if (follows ? key <= this.capacity || this.keepsArray() : this.bridgesGap(key)) this.append(key, value);
    else this.add(key + 0, value);
  }

  /** Whether a key past the end belongs in the array: it does if the array would then be over half full. */
  private bridgesGap(key: number): boolean {
    const { length } = this.array;
    if ((key | 0) !== key || key <= length || key > length + MAX_GAP || this.hasNumberSlots()) return false;
    if (key <= this.capacity) return true;
    return length <= MAX_GAP && (this.countElements() + 1) * 2 > powerOfTwoFrom(key);
  }

  /** Called when the array is full. One that is mostly holes, such as a long-lived queue, moves to the slots. */
  private keepsArray(): boolean {
    const { array } = this;
    if (!this.holey || array.length < 64) return array.length < MAX_ARRAY;
    const count = this.countElements();
    this.holey = count < array.length;
    if (count * 4 > array.length) return array.length < MAX_ARRAY;
    if (count <= MAX_EVICTION) this.spillArray();
    return false;
  }

  private spillArray(): void {
    const { array } = this;
    this.array = NO_VALUES;
    this.capacity = 0;
    this.holey = false;
    array.forEach((value, index) => {
      if (value === undefined) return;
      spend(4);
      this.add(index + 1, value);
    });
  }

  private ownDictionary(): Dictionary {
    if (this.dictionary === undefined) {
      this.dictionary = new Dictionary(this.copyKeys());
      this.shape = UNCACHED_SHAPE;
    }
    return this.dictionary;
  }

  private copyKeys(): Value[] {
    const length = this.shape.size;
    if (length >= 4) return joined(this.shape.keys.slice(0, length));
    const keys = roomForFew();
    for (let slot = 0; slot < length; slot++) keys.push(this.shape.keys[slot]);
    return keys;
  }

  private countElements(): number {
    if (!this.holey) return this.array.length;
    let count = 0;
    for (const value of this.array) if (value !== undefined) count++;
    spend(this.array.length >> 3);
    return count;
  }

  private append(key: number, value: Value): void {
    if (this.array === NO_VALUES) this.array = roomForFew();
    const { array, dictionary } = this;
    while (array.length < key - 1) {
      array.push(undefined);
      this.holey = true;
    }
    const first = array.push(value) - 1;
    for (let moved = 0; dictionary !== undefined && moved < MAX_MIGRATION; moved++) {
      const slot = dictionary.findNumber(array.length + 1);
      const following = this.valueIn(slot);
      if (following === undefined) break;
      array.push(following);
      this.removeSlot(slot);
      spend(2);
    }
    if (dictionary?.gaps !== undefined) for (let at = first; at < array.length; at++) dictionary.gaps.fill(at);
    if (array.length > this.capacity) this.setCapacity(powerOfTwoFrom(array.length));
  }

  private setCapacity(capacity: number): void {
    charge(ELEMENT_BYTES * (capacity - this.capacity));
    this.capacity = capacity;
  }

  private add(key: Value, value: Value): void {
    const isString = typeof key === "string";
    const { slotCount } = this;
    if (!isString || slotCount >= MAX_SHAPE_SIZE) spend(slotCount < LARGE_TABLE ? 16 : 56);
    if (isString && this.dictionary === undefined) {
      // Every machine reads its globals all the time, and this one table can add only so many shapes.
      const shape = this === vm.universe.globals ? this.shape.child(key) : this.shape.existingChild(key);
      if (shape !== undefined) {
        this.addSlot(shape, value);
        return;
      }
    }
    const dictionary = this.ownDictionary();
    this.shape = UNCACHED_SHAPE;
    // Slots are used again only where no table could have a shape, so that order never depends on having one.
    const recycles = slotCount >= (isString ? MAX_SHAPE_SIZE : MIN_RECYCLED);
    const slot = recycles ? dictionary.takeEmptied(this) : -1;
    dictionary.add(key, slot < 0 ? slotCount : slot);
    if (slot < 0) this.pushSlot(slotCount, value);
    else this.setSlot(slot, value);
  }

  /** Adds the key by which `shape` is the child of the table's own. */
  addSlot(shape: Shape, value: Value): void {
    this.shape = shape;
    this.pushSlot(shape.size - 1, value);
    // It is probably complete, and in outgrowing `roomForFew` it was given room for 16 more values at least.
    if (shape.size > 2 * OWN_SLOTS && shape.isLast) this.laterSlots = this.laterSlots.slice();
  }

  private pushSlot(slot: number, value: Value): void {
    charge(SLOT_BYTES);
    this.storeInLast(slot, value);
  }
}
