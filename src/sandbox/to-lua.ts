/** Turns JavaScript's values, its functions among them, into values that a machine can adopt. */
import { fromLatin1, toLatin1 } from "../base/bytes.js";
import {
  type ApiFunction,
  BoundFunction,
  type Conversion,
  decodeUtf8,
  encodeUtf8,
  HostFunction,
  type HostResult,
  type HostValue,
  LuaError,
  type LuaValue,
  luaMethod,
  type Param,
  ScriptFunction,
  Values,
} from "../lua/index.js";
import { BorrowedTable, borrowFunction, endLoans, loans } from "./borrowed.js";
import { type Boundary, running } from "./boundary.js";
import { type DeclaredFunction, Handle, type PlainFunction } from "./declarations.js";
import { argumentExport, endArguments, isPlain } from "./from-lua.js";
import { Origin, type Path } from "./names.js";

/** As a Lua string: text in UTF-8, and bytes as they are. */
export function toBytes(data: string | Uint8Array): string {
  if (typeof data === "string") return encodeUtf8(data);
  return toLatin1(data);
}

export const isRecord = (value: object): value is Record<string, unknown> =>
  [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** A script can send such a value for the host to pass on, so it fails a call where other refusals are thrown. */
export class TooDeep extends RangeError {}

/** One conversion. An object that it meets twice becomes one table. */
class Import {
  hasFunctions = false;
  private made: Map<object, HostValue> | undefined = undefined;

  constructor(private readonly boundary: Boundary) {}

  /** `name` is the path to the value, by which a function is known. `owner` is a plain function's `this`. */
  convert(value: unknown, name: string, depth = 0, owner?: object): HostValue {
    if (isPlain(value) || value === null) return value;
    if (typeof value === "string") return encodeUtf8(value);
    if (typeof value === "function" || value instanceof HostFunction) {
      this.hasFunctions = true;
      return new BoundFunction(encodeUtf8(name), hostFunction(value as PlainFunction, owner), new Origin(value, owner));
    }
    if (typeof value !== "object") throw new TypeError(`${name} is a ${typeof value}, which Lua has no value for.`);
    if (value instanceof Handle) return value.object;
    if (value instanceof Uint8Array) return toBytes(value);
    // A script chooses what it sends, so a function of its own that is passed on to another is dropped, not refused.
    if (value instanceof ScriptFunction) return this.boundary.held?.functionOf(value);
    if (value instanceof BorrowedTable) return value.value;
    return this.made?.get(value) ?? this.convertCollection(value, name, depth + 1);
  }

  private convertCollection(source: object, name: string, depth: number): HostValue {
    const { copyDepth } = this.boundary.limits;
    if (depth > copyDepth) throw new TooDeep(`A value is nested too deeply to copy (limit: copyDepth = ${copyDepth}).`);
    this.made ??= new Map();
    if (Array.isArray(source)) {
      const list: HostValue[] = [];
      this.made.set(source, list);
      for (const item of source) list.push(this.convert(item, name, depth));
      return list;
    }
    if (source instanceof Map) {
      const map = new Map<HostValue, HostValue>();
      this.made.set(source, map);
      for (const [key, item] of source) {
        if (key === undefined || key === null || Number.isNaN(key)) throw new TypeError(`${name} has the key ${key}.`);
        map.set(this.convert(key, name, depth), this.convert(item, name, depth));
      }
      map.delete(undefined);
      return map;
    }
    if (!isRecord(source)) {
      const kind = source.constructor?.name;
      throw new TypeError(`${name} is an instance of ${kind}. Declare what scripts may see of it with defineClass.`);
    }
    const record: Record<string, HostValue> = Object.create(null);
    this.made.set(source, record);
    for (const key of Object.keys(source)) {
      const item = source[key];
      record[encodeUtf8(key)] = isPlain(item) ? item : this.convert(item, `${name}.${key}`, depth, source);
    }
    return record;
  }
}

export function toLua(value: unknown, name: string, boundary: Boundary): HostValue {
  if (typeof value === "string") return encodeUtf8(value);
  return isPlain(value) ? value : new Import(boundary).convert(value, name);
}

/** As `toLua`, for a value whose functions and objects a snapshot can then name. */
export function importAt(path: Path, value: unknown, name: string, boundary: Boundary): HostValue {
  const conversion = new Import(boundary);
  const converted = conversion.convert(value, name);
  const { hasFunctions } = conversion;
  if (hasFunctions || path[0] !== "argument") boundary.names.note(path, converted, hasFunctions);
  return converted;
}

function toResult(result: unknown, boundary: Boundary): HostResult {
  if (isPlain(result)) return result;
  if (result instanceof Values) return new Values(result.list.map((value) => toLua(value, "result", boundary)));
  if (!(result instanceof Promise)) return toLua(result, "result", boundary);
  return result.then((value) => toResult(value, boundary) as HostValue, rethrow);
}

/** A game writes its `LuaError` as text, and a machine takes bytes. */
export function rethrow(thrown: unknown): never {
  throw thrown instanceof LuaError ? new LuaError(encodeUtf8(thrown.message), thrown.level) : thrown;
}

/** JavaScript passes arguments on its stack. */
const MOST_ARGUMENTS = 255;

/** Hands over the arguments unchecked, so that the host's own checks run where their errors are translated. */
export const UNCHECKED: Param<readonly LuaValue[]> = { type: "any", check: (_value, _position, all) => all };

const ARGUMENTS: Conversion = {
  value: (value) => (isPlain(value) ? value : argumentExport().convert(value)),
  text: (bytes) => decodeUtf8(argumentExport().counted(bytes)),
  bytes: (bytes) => fromLatin1(argumentExport().counted(bytes)),
  reference: (table) => new BorrowedTable(table),
  callback: (fn) => borrowFunction(fn),
};

function convertAll(all: readonly LuaValue[]): readonly unknown[] {
  if (all.length > MOST_ARGUMENTS) throw new LuaError(`too many arguments (the most is ${MOST_ARGUMENTS})`);
  return all.every(isPlain) ? all : all.map(ARGUMENTS.value);
}

function checkAll(params: readonly Param<unknown>[], all: readonly LuaValue[]): unknown[] {
  const args = new Array<unknown>(params.length);
  for (let index = 0; index < params.length; index++) {
    args[index] = params[index].check(index < all.length ? all[index] : undefined, index + 1, all, ARGUMENTS);
  }
  return args;
}

/** Adapts a host's function to the machine. `invoke` calls it with the function's state and the arguments. */
export function adapt<Self>(
  params: readonly Param<unknown>[] | undefined,
  invoke: (self: Self, args: readonly unknown[]) => unknown,
): ApiFunction<Self> {
  return luaMethod([UNCHECKED], (self: Self, all): HostResult => {
    const lent = loans.length;
    try {
      const args = params === undefined ? convertAll(all) : checkAll(params, all);
      endArguments();
      return toResult(invoke(self, args), running.boundary);
    } catch (thrown) {
      endArguments();
      rethrow(thrown);
    } finally {
      if (loans.length > lent) endLoans(lent);
    }
  });
}

export function hostFunction(fn: DeclaredFunction | PlainFunction, owner?: object): ApiFunction<unknown> {
  const [params, body] = fn instanceof HostFunction ? [fn.params, fn.body] : [undefined, fn];
  return adapt(params, (_, args) => Reflect.apply(body, owner, args));
}
