/**
 * Lua's values, as both engines and the standard library hold them. Nil is `undefined`, and booleans, numbers and
 * strings (of bytes) are JavaScript's own. Everything else is a `LuaObject`, and belongs to exactly one machine.
 */
import type { Prototype } from "../compile/prototype.js";
import type { HostObject } from "../host/object.js";
import type { Primitive } from "../host/values.js";
import type { Alteration } from "./alterations.js";
import { SUSPEND } from "./suspend.js";
import type { Table } from "./table.js";
import type { Thread } from "./thread.js";
import { vm } from "./vm.js";

export type Value = Primitive | Table | Callable | Thread | Userdata;

export { SUSPEND };

/** What a call returns: one value, or an array of any other number of them. Nobody may change such an array. */
export type Returned = Value | readonly Value[];
export type Result = Returned | typeof SUSPEND;

/**
 * An empty array that V8 expects to hold anything. Arrays that began as integers or doubles would be converted later,
 * and would make every access in generated code polymorphic.
 */
export function anyArray<Item = Value>(): Item[] {
  const array = [undefined];
  array.pop();
  return array as Item[];
}

export const NOTHING: readonly Value[] = anyArray();

export const isList = Array.isArray as (result: Result) => result is readonly Value[];
export const first = (result: Returned): Value => {
  if (!isList(result)) return result;
  return result.length > 0 ? result[0] : undefined;
};
export const listOf = (result: Returned): readonly Value[] => (isList(result) ? result : [result]);

/** One value followed by some results. V8 makes a short literal several times faster than it grows or joins arrays. */
export function prepend(head: Value, tail: Returned): readonly Value[] {
  if (!isList(tail)) return [head, tail];
  switch (tail.length) {
    case 0:
      return [head];
    case 1:
      return [head, tail[0]];
    case 2:
      return [head, tail[0], tail[1]];
    case 3:
      return [head, tail[0], tail[1], tail[2]];
    case 4:
      return [head, tail[0], tail[1], tail[2], tail[3]];
    case 5:
      return [head, tail[0], tail[1], tail[2], tail[3], tail[4]];
    case 6:
      return [head, tail[0], tail[1], tail[2], tail[3], tail[4], tail[5]];
    default:
      return [head].concat(tail);
  }
}

/** `values.slice(from)`. Short lists are literals here too. */
export function listFrom(values: readonly Value[], from: number): readonly Value[] {
  const count = values.length - from;
  if (count <= 1) return count === 1 ? [values[from]] : NOTHING;
  if (count === 2) return [values[from], values[from + 1]];
  return count === 3 ? [values[from], values[from + 1], values[from + 2]] : values.slice(from);
}

export const isTruthy = (value: Value): boolean => value !== undefined && value !== false;

/** The census, as seen by something that holds values. */
export interface Tracer {
  /** Counts a value. Store what it returns in its place: the census makes equal strings share their bytes. */
  visit<Type extends Value>(value: Type): Type;
  /** Visits the elements of an array, up to `length` if given, and stores them back. Long arrays are done in slices. */
  visitAll(values: Value[], length?: number): void;
  /** Counts a compiled chunk, once however many functions come from it. */
  visitPrototype(prototype: Prototype): void;
  /** Counts the `luaBytes` of some state of the host's, once, if it has any. */
  visitHost(state: unknown): void;
  count(bytes: number): void;
}

/** The mark and the id of an object that has an id. */
class Identity {
  constructor(
    public mark: number,
    readonly id: number,
  ) {}
}

export abstract class LuaObject {
  abstract readonly type: "table" | "function" | "thread" | "userdata";
  /** Few objects ever have an id, so it shares one field with the mark. */
  declare protected tag: number | Identity | undefined;

  /** The last census that reached this object. */
  get mark(): number {
    const { tag = 0 } = this;
    return typeof tag === "number" ? tag : tag.mark;
  }

  set mark(mark: number) {
    if (typeof this.tag === "object") this.tag.mark = mark;
    else this.tag = mark;
  }

  /** 0 until `address` is first asked for. */
  get id(): number {
    return typeof this.tag === "object" ? this.tag.id : 0;
  }

  set id(id: number) {
    if (id !== 0) this.tag = new Identity(this.mark, id);
  }

  /** Counts this object and visits everything that it holds. */
  abstract trace(tracer: Tracer): void;

  /** A number that no other object of the machine has, and that a repeat of the same run gives again. */
  address(): number {
    if (this.id === 0) this.id = ++vm.universe.lastId;
    return this.id;
  }

  toString(): string {
    return `${this.type}: ${this.address().toString(16).padStart(8, "0")}`;
  }
}

export type Code<This = never> = (this: This, ...args: Value[]) => Result;

export abstract class Callable extends LuaObject {
  get type(): "function" {
    return "function";
  }

  /** The direct way in, called as a method with at most 255 arguments. Without one, use `invoke`. */
  declare code: ((...args: Value[]) => Result) | undefined;

  /** Calls the function with any number of arguments. It may keep the array, but does not change it. */
  abstract invoke(args: readonly Value[]): Result;
}

/** A variable that closures share. */
export interface Cell {
  value: Value;
}

/** A function written in Lua. Each engine has its own kind. */
export abstract class Closure extends Callable {
  abstract readonly prototype: Prototype;
  /** Absent until introspection changes what calls of this closure do. It then has no `code`. */
  declare alteration?: Alteration;
  abstract getUpvalue(index: number): Value;
  abstract setUpvalue(index: number, value: Value): void;
  /** The variable behind an upvalue. Closures that share the variable answer the same object. */
  abstract upvalueCell(index: number): object;
  /** Makes an upvalue refer to a cell from `upvalueCell`. */
  abstract joinUpvalue(index: number, cell: object): void;
  /** Gives this closure a variable of its own for an upvalue, leaving those that shared it alone. */
  abstract detachUpvalue(index: number, value: Value): void;
}

export class Userdata extends LuaObject {
  get type(): "userdata" {
    return "userdata";
  }

  constructor(
    readonly object: HostObject,
    public meta: Table | undefined,
  ) {
    super();
    this.tag = undefined;
  }

  trace(tracer: Tracer): void {
    tracer.count(USERDATA_BYTES);
    tracer.visit(this.meta);
    tracer.visitHost(this.object.self);
  }
}

/** Covers the host's own object too, which is taken to be small. */
export const USERDATA_BYTES = 200;
