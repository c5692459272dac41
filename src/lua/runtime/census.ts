/**
 * The walk over everything that a machine can reach.
 *
 * V8 does the real collecting. The census only measures, and does the parts of collection that Lua can see: it clears
 * weak tables and finds the objects whose finalizers are due. The machine stands still meanwhile, so the walk can stop
 * whenever its fuel runs out and go on later.
 */
import type { Chunk, Prototype } from "../compile/prototype.js";
import { BoundFunction } from "../host/api.js";
import { UPVALUE_ID } from "../host/object.js";
import { isLong, LONG_STRING } from "./chains.js";
import type { Dictionary } from "./dictionary.js";
import { Frame } from "./frames.js";
import { Event, eventIn } from "./metatables.js";
import type { Sliced } from "./sliced.js";
import { StringPool } from "./string-pool.js";
import { Table } from "./table.js";
import type { Universe } from "./universe.js";
import { type Cell, LuaObject, type Tracer, Userdata, type Value } from "./values.js";
import { flatten, LONGEST_PREPAID, STRING_BYTES, spend, vm } from "./vm.js";

/** Strings up to this length are counted at each use, which is cheaper than finding out whether they are new. */
const SHORT_STRING = 40;

/** How many elements are visited between two looks at the fuel. */
const BATCH = 256;

/** What a weak table costs before its entries, for the several passes that it needs. */
const WEAK_TABLE_FUEL = 24;

/** What a saved frame costs, and what the state of a native or a step does. */
const FRAME_FUEL = 12;
const STATE_FUEL = 32;

interface WeakTable {
  readonly table: Table;
  readonly weakKeys: boolean;
  readonly weakValues: boolean;
}

/** Part of an array that has yet to be visited, or of a table's slots. */
class Span {
  constructor(
    readonly values: Value[] | Table,
    readonly start: number,
    readonly end: number,
  ) {}
}

/** The values that weak tables have for a key that has not been reached. They count if it ever is. */
interface Dependants {
  readonly key: LuaObject;
  readonly values: Value[];
}

let lastMark = 0;

export class Census implements Tracer {
  bytes = 0;
  /** How many objects it has reached, and how many of those the census with the mark `since` had reached too. */
  objects = 0;
  survivors = 0;
  readonly mark = ++lastMark;
  private readonly waiting: (LuaObject | Frame | Span)[] = [];
  /** False if it found so much that it stopped reading long strings, any of which may be a rope. */
  hasReadAll = true;
  private readonly strings: StringPool;
  /** The mark of such a key is the complement of its place here. */
  private readonly dependants: Dependants[] = [];
  private visitedWeakTables = 0;
  private readonly seen = new Set<Chunk | object>();
  private readonly weakTables: WeakTable[] = [];
  /** Tables with a key that is kept only for a traversal, because its value is nil. */
  private readonly withClearedKeys: Table[] = [];

  /** @param collects False to measure and change nothing that Lua could see. */
  constructor(
    private readonly universe: Universe,
    private readonly collects: boolean,
    private readonly since = 0,
  ) {
    this.strings = new StringPool(universe.ropes);
  }

  *run(): Sliced {
    const { memory } = this.universe;
    this.universe.trace(this);
    this.visitAll(memory.due);
    yield* this.converge();
    if (!this.collects) return;
    // Finalizers must find their object gone from weak values, but still there as a weak key.
    yield* this.clearWeakTables(false);
    yield* this.findFinalizable();
    yield* this.converge();
    yield* this.clearWeakTables(true);
    for (const table of this.withClearedKeys) yield* this.dropDeadKeys(table);
    this.universe.chunks.keepOnly(this.seen);
  }

  count(bytes: number): void {
    this.bytes += bytes;
  }

  visit<Type extends Value>(value: Type): Type {
    if (typeof value === "string") return this.visitString(value) as Type;
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof LuaObject) {
      const { mark } = value;
      if (mark !== this.mark) {
        this.objects++;
        if (mark >= this.since || mark < 0) this.survivors++;
        const dependants = mark < 0 ? this.dependantsOf(value) : undefined;
        if (dependants !== undefined) this.waiting.push(new Span(dependants, 0, dependants.length));
        value.mark = this.mark;
        this.waiting.push(value);
      }
    } else this.visitState(value);
    return value;
  }

  visitAll(values: Value[], length = values.length): void {
    if (length > BATCH) this.waiting.push(new Span(values, 0, length));
    else this.visitRange(values, 0, length);
  }

  visitPrototype({ chunk }: Prototype): void {
    if (this.seen.has(chunk)) return;
    this.seen.add(chunk);
    this.bytes += chunk.weight;
    spend(16);
  }

  visitHost(state: unknown): void {
    const bytes = (state as { luaBytes?: unknown } | undefined)?.luaBytes;
    if (typeof bytes !== "number" || this.seen.has(state as object)) return;
    this.seen.add(state as object);
    this.bytes += bytes;
  }

  /** Strings have no identity, so copies cannot be told from shares. Making equal ones share makes the count true. */
  private visitString(text: string): string {
    // Flattening drops a rope's nodes, which could weigh thirty times its text, and any string that a piece was cut from.
    if (text.length <= SHORT_STRING) {
      if (text.length > 1) this.bytes += 16 + flatten(text).length;
      return text;
    }
    if (text.length > LONGEST_PREPAID && this.bytes > this.universe.memory.fatalSize) {
      this.hasReadAll = false;
      return text;
    }
    const { texts } = this.strings;
    const known = texts.length;
    const index = this.strings.indexOf(flatten(text));
    if (index === known) this.bytes += STRING_BYTES + text.length;
    return texts[index];
  }

  /** The state of a native or a step is plain data. An instance of any other class is the host's, and is not followed. */
  private visitState(state: object): void {
    if (state instanceof Frame) {
      spend(FRAME_FUEL);
      this.waiting.push(state);
    } else if (state instanceof BoundFunction) this.visitHost(state.self);
    else if (ArrayBuffer.isView(state)) this.bytes += state.byteLength;
    else if (Array.isArray(state)) {
      if (state.length === 0) return;
      this.bytes += 8 * state.length;
      this.waiting.push(new Span(state, 0, state.length));
    } else if (Object.getPrototypeOf(state) === Object.prototype && !this.seen.has(state)) {
      this.seen.add(state);
      spend(STATE_FUEL);
      const fields = state as Record<string, Value>;
      for (const [name, value] of Object.entries(fields)) {
        if (typeof value === "string") fields[name] = this.visitString(value);
        else this.visit(value);
      }
    }
  }

  /** The id of an upvalue keeps the variable alive. */
  private visitUpvalue(cell: Cell): void {
    cell.value = this.visit(cell.value);
  }

  private visitRange(values: Value[], start: number, end: number): void {
    spend((end - start + 1) >> 1);
    for (let index = start; index < end; index++) {
      const value = values[index];
      if (typeof value === "object") this.visit(value);
      else if (typeof value === "string") {
        values[index] = this.visitString(value);
        if (isLong(value) && vm.fuel <= 0 && index + 1 < end) {
          this.waiting.push(new Span(values, index + 1, end));
          return;
        }
      }
    }
  }

  private visitTable(table: Table): void {
    if (this.collects) table.shrink();
    const mode = table.meta && eventIn(table.meta, Event.Mode);
    const flags = typeof mode === "string" && mode.length <= LONGEST_PREPAID ? mode.slice(0, 8) : "";
    if (flags !== "" && (flags.includes("k") || flags.includes("v"))) {
      this.weakTables.push({ table, weakKeys: flags.includes("k"), weakValues: flags.includes("v") });
      return;
    }
    this.visitAll(table.array);
    if (table.dictionary === undefined) this.bytes += table.shape.keyBytes;
    const { slotCount } = table;
    if (slotCount > BATCH) this.waiting.push(new Span(table, 0, slotCount));
    else this.visitSlots(table, 0, slotCount);
  }

  private visitSlots(table: Table, start: number, last: number): void {
    const keys = table.dictionary?.keys;
    let end = last;
    let cleared = false;
    for (let slot = start; slot < end; slot++) {
      const key = keys?.[slot];
      const value = table.valueIn(slot);
      if (typeof key === "string") this.visitStringKey(table, slot, key);
      else if (typeof key === "object") {
        if (value === undefined) cleared = true;
        else this.visit(key);
      }
      if (typeof value === "object") this.visit(value);
      else if (typeof value === "string") table.replaceIn(slot, this.visitString(value));
      // A long string can take long, so the batch ends there.
      if (isLong(key) || (isLong(value) && vm.fuel <= 0)) end = slot + 1;
    }
    spend((end - start) >> 1);
    if (end < last) this.waiting.push(new Span(table, end, last));
    if (cleared && this.withClearedKeys.at(-1) !== table) this.withClearedKeys.push(table);
  }

  private visitStringKey(table: Table, slot: number, key: string): void {
    if (key.length <= LONG_STRING) this.bytes += flatten(key).length;
    else if (table.valueIn(slot) !== undefined) (table.dictionary as Dictionary).keys[slot] = this.visitString(key);
    else if (this.collects) table.dictionary?.release(slot);
  }

  private *drain(): Sliced {
    for (let item = this.waiting.pop(); item !== undefined; item = this.waiting.pop()) {
      if (item instanceof Span) {
        const end = Math.min(item.end, item.start + BATCH);
        if (end < item.end) this.waiting.push(new Span(item.values, end, item.end));
        if (item.values instanceof Table) this.visitSlots(item.values, item.start, end);
        else this.visitRange(item.values, item.start, end);
      } else {
        if (item instanceof Table) this.visitTable(item);
        else if (item instanceof Userdata && item.object.kind === UPVALUE_ID)
          this.visitUpvalue(item.object.self as Cell);
        item.trace(this);
      }
      vm.fuel -= 4;
      if (vm.fuel <= 0) yield;
    }
  }

  private isDead(value: Value): boolean {
    return typeof value === "object" && value.mark !== this.mark;
  }

  private dependantsOf(key: LuaObject): Value[] | undefined {
    const found = key.mark < 0 ? this.dependants[~key.mark] : undefined;
    return found?.key === key ? found.values : undefined;
  }

  private visitOnceReached(key: LuaObject, value: Value): void {
    const values = this.dependantsOf(key);
    if (values === undefined) key.mark = ~(this.dependants.push({ key, values: [value] }) - 1);
    else values.push(value);
    spend(4);
  }

  /** Visits everything reachable. The value of a weak key counts only once its key is reached some other way. */
  private *converge(): Sliced {
    yield* this.drain();
    while (this.visitedWeakTables < this.weakTables.length) {
      yield* this.visitWeakTable(this.weakTables[this.visitedWeakTables++]);
      yield* this.drain();
    }
  }

  /** Visits the strong side of each entry. Strings are never weak. */
  private *visitWeakTable({ table, weakKeys, weakValues }: WeakTable): Sliced {
    const { array } = table;
    spend(WEAK_TABLE_FUEL);
    for (let index = 0; index < array.length; index++) {
      if (!weakValues || typeof array[index] === "string") array[index] = this.visit(array[index]);
      if (--vm.fuel <= 0) yield;
    }
    for (let slot = 0; slot < table.slotCount; slot++) {
      const key = table.slotKeys()[slot];
      const value = table.valueIn(slot);
      if (typeof key === "string") this.visitStringKey(table, slot, key);
      else if (typeof key === "object" && !weakKeys && value !== undefined) this.visit(key);
      if (typeof value === "string") table.replaceIn(slot, this.visitString(value));
      else if (typeof value === "object" && !weakValues) {
        if (this.isDead(key)) this.visitOnceReached(key as LuaObject, value);
        else this.visit(value);
      }
      if (--vm.fuel <= 0) yield;
    }
  }

  private *clearWeakTables(keysToo: boolean): Sliced {
    for (const { table, weakValues } of this.weakTables) {
      if (--vm.fuel <= 0) yield;
      for (let index = weakValues ? table.array.length : 0; index > 0; index--) {
        if (this.isDead(table.array[index - 1])) table.setNumber(index, undefined);
        if (--vm.fuel <= 0) yield;
      }
      for (let slot = 0; weakValues && slot < table.slotCount; slot++) {
        if (this.isDead(table.valueIn(slot))) table.replaceIn(slot, undefined);
        if (--vm.fuel <= 0) yield;
      }
      if (keysToo) yield* this.dropDeadKeys(table);
    }
  }

  private *dropDeadKeys(table: Table): Sliced {
    for (let slot = 0; slot < table.slotCount; slot++) {
      if (this.isDead(table.slotKeys()[slot])) table.removeSlot(slot);
      if (--vm.fuel <= 0) yield;
    }
  }

  /** Brings back to life the unreachable objects that have finalizers, and queues them. */
  private *findFinalizable(): Sliced {
    const { memory } = this.universe;
    const living: Table[] = [];
    const dead: Table[] = [];
    for (const table of memory.finalizable) {
      (this.isDead(table) ? dead : living).push(table);
      if (--vm.fuel <= 0) yield;
    }
    memory.finalizable = living;
    memory.due = memory.due.concat(dead);
    this.visitAll(dead);
  }
}
