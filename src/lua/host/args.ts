/** The checks that a host function declares for its arguments, with CC:Tweaked's wording. */
import { LuaError } from "../errors.js";
import { numberToString } from "../library/numbers.js";
import { typeNameOf } from "../runtime/operations.js";
import type { Value } from "../runtime/values.js";
import { type DataBounds, problemWithData } from "./data.js";
import { Parcel } from "./parcel.js";
import type { ScriptFunction } from "./script-function.js";
import { isFunction, isTable, type LuaFunction, type LuaTable, type LuaValue, type Primitive } from "./values.js";

/**
 * Makes JavaScript's values of the arguments of a game's function. An `Api` has none, and gets Lua's own.
 * @internal
 */
export interface Conversion {
  value(value: LuaValue): unknown;
  text(bytes: string): string;
  bytes(bytes: string): Uint8Array;
  reference(table: LuaTable): ScriptTable;
  callback(fn: LuaFunction): Callback;
}

/** A script's own table, from `arg.reference`. It lasts until the host function returns, which may return it. */
export interface ScriptTable {
  /** What `#` gives, without metamethods. */
  readonly length: number;
  /** A copy of one field. */
  get(key: string | number): unknown;
  /** Sets one field, or with `undefined` removes it. */
  set(key: string | number, value: unknown): void;
  /** Empties the table, and stores these at 1, 2 and so on. */
  fill(items: readonly unknown[]): this;
}

/** A script's function, from `arg.callback`. It runs at once, answers its first result, and throws its error. */
export type Callback = (...args: unknown[]) => unknown;

/** Checks one argument. Make it with `arg`. */
export interface Param<Type> {
  /** The type as the Lua language server writes it. */
  readonly type: string;
  /**
   * Takes the argument at `position`, counted from 1, or raises. `all` is every argument of the call.
   * @internal
   */
  readonly check: (value: LuaValue, position: number, all: readonly LuaValue[], conversion?: Conversion) => Type;
  /** @internal Whether a table here is copied into a parcel before `check` sees it. */
  readonly copies?: boolean;
  /** @internal Whether this takes every remaining argument. */
  readonly rest?: boolean;
  /** @internal */
  readonly class?: ObjectKind<never>;
}

/** A kind of host object, such as `defineClass` makes. */
export interface ObjectKind<Target> {
  readonly name: string;
  wrap(target: Target): unknown;
  /** @internal The host's object, if `value` is a handle of this kind. A revoked handle raises a `LuaError`. */
  unwrap(value: unknown): unknown;
}

/** A value that no longer refers to any machine. */
export type Copied = Primitive | Parcel;

export function badArgument(position: number, expected: string, got: LuaValue): LuaError {
  return new LuaError(`bad argument #${position} (${expected} expected, got ${typeNameOf(got as Value)})`);
}

function typed<Type extends LuaValue>(type: string, accepts: (value: LuaValue) => value is Type): Param<Type> {
  return {
    type,
    check(value, position) {
      if (accepts(value)) return value;
      throw badArgument(position, type, value);
    },
  };
}

/** A check that only a game's function can have. */
function converted<Checked, Type>(
  param: Param<Checked>,
  convert: (value: Checked, conversion: Conversion) => Type,
): Param<Type> {
  return {
    type: param.type,
    check(value, position, all, conversion) {
      if (conversion === undefined)
        throw new TypeError(`An API gets Lua's own values, so no ${param.type} is converted.`);
      return convert(param.check(value, position, all), conversion);
    },
  };
}

function checkFinite(value: LuaValue, position: number): number {
  if (typeof value !== "number") throw badArgument(position, "number", value);
  if (Number.isFinite(value)) return value;
  throw new LuaError(`bad argument #${position} (number expected, got ${numberToString(value)})`);
}

const raw: Param<LuaValue> = { type: "any", check: (value) => value };
const view = typed<LuaTable>("table", isTable);
const rawFunction = typed<LuaFunction>("function", isFunction);

const string: Param<string> = {
  type: "string",
  check(value, position, _, conversion) {
    if (typeof value !== "string") throw badArgument(position, "string", value);
    return conversion === undefined ? value : conversion.text(value);
  },
};

const any: Param<unknown> = {
  type: "any",
  check: (value, _position, _all, conversion) => (conversion === undefined ? value : conversion.value(value)),
};

function data(bounds: DataBounds = {}): Param<unknown> {
  return {
    type: "any",
    check(value, position, all, conversion) {
      const problem = problemWithData([value], bounds);
      if (problem !== undefined) throw new LuaError(`bad argument #${position} (${problem})`);
      return any.check(value, position, all, conversion);
    },
  };
}

const unionOf = (names: readonly string[]): string => names.map((name) => JSON.stringify(name)).join("|");

const checks = {
  /** Any value, converted as for a plain function. */
  any,
  boolean: typed("boolean", (value) => typeof value === "boolean"),
  /** Any number, NaN and the infinities included. */
  number: typed("number", (value) => typeof value === "number"),
  /** A number other than NaN and the infinities. */
  finite: { type: "number", check: checkFinite } as Param<number>,
  /** A finite number, rounded toward zero. */
  integer: {
    type: "integer",
    check: (value, position) => Math.trunc(checkFinite(value, position)) + 0,
  } as Param<number>,
  /** A string. A game's function reads it as UTF-8, and a byte that does not fit becomes U+FFFD. */
  string,
  /** A string's bytes, exactly. */
  bytes: converted(string, (bytes, conversion) => conversion.bytes(bytes)),
  /** A copy of a table. */
  table: converted(
    view,
    (table, conversion) => conversion.value(table) as unknown[] | Record<string, unknown> | Map<unknown, unknown>,
  ),
  /** The script's own table, which the function can change in place. */
  reference: converted(view, (table, conversion) => conversion.reference(table)),
  /**
   * Plain data that is safe to store, send or pass to another sandbox: nil, booleans, numbers, strings and tables of
   * those, with no cycle. It may take 64 KiB and be 32 tables deep. `arg.data({ size, depth })` sets other bounds.
   */
  data: Object.assign(data, data()) as Param<unknown> & typeof data,
  /** One of the script's functions, to be called before the host function returns, such as a comparator. */
  callback: converted(rawFunction, (fn, conversion) => conversion.callback(fn)),
  /** One of the script's functions, to be called later. */
  function: converted(rawFunction, (fn, conversion): ScriptFunction => {
    const held = conversion.value(fn) as ScriptFunction | undefined;
    if (held === undefined) throw new LuaError("a computer's functions cannot be handed to the host");
    return held;
  }),

  /** One of some strings, exactly. */
  oneOf<const Name extends string>(names: readonly Name[]): Param<Name> {
    const type = unionOf(names);
    return {
      type,
      check(value, position, all, conversion) {
        const text = string.check(value, position, all, conversion) as Name;
        if (names.includes(text)) return text;
        throw new LuaError(`bad argument #${position} (${type} expected, got "${text.slice(0, 100)}")`);
      },
    };
  },

  /** An object of that class whose handle is still valid. The body gets the host's object. */
  object<Target>(kind: ObjectKind<Target>): Param<Target> {
    return {
      type: kind.name,
      class: kind,
      check(value, position) {
        const isUserdata = typeof value === "object" && value.type === "userdata";
        const target = isUserdata ? kind.unwrap(value.object.self) : undefined;
        if (target === undefined) throw badArgument(position, kind.name, value);
        return target as Target;
      },
    };
  },

  /** A check of your own. `accept` gets the converted value, and answers `undefined` if it will not do. */
  custom<Type>(type: string, accept: (value: unknown) => Type | undefined): Param<Type> {
    return {
      type,
      check(value, position, all, conversion) {
        const accepted = accept(any.check(value, position, all, conversion));
        if (accepted === undefined) throw badArgument(position, type, value);
        return accepted;
      },
    };
  },

  /** What the first check takes, or else the second. */
  either<First, Second>(first: Param<First>, second: Param<Second>): Param<First | Second> {
    const type = `${first.type}|${second.type}`;
    return {
      type,
      class: first.class ?? second.class,
      check(value, position, all, conversion) {
        for (const param of [first, second]) {
          try {
            return param.check(value, position, all, conversion);
          } catch (thrown) {
            // Any other error, as for a revoked handle, is about a value of the right type.
            if (!(thrown instanceof LuaError && thrown.message.startsWith("bad argument"))) throw thrown;
          }
        }
        throw badArgument(position, type, value);
      },
    };
  },

  /** Nil, or what `param` takes. */
  optional<Type>(param: Param<Type>): Param<Type | undefined> {
    return {
      ...param,
      type: `${param.type}?`,
      check: (value, position, all, conversion) =>
        value === undefined ? undefined : param.check(value, position, all, conversion),
    };
  },

  /** All the remaining arguments, trailing nils included, as an array. */
  rest<Type>(param: Param<Type>): Param<Type[]> {
    return {
      ...param,
      rest: true,
      check(_, position, all, conversion) {
        const checked: Type[] = [];
        for (let at = position; at <= all.length; at++) checked.push(param.check(all[at - 1], at, all, conversion));
        return checked;
      },
    };
  },
};

/** The checks that only an `Api` has a use for. They are no part of the library. */
interface ApiChecks {
  /** @internal Any value, as the machine holds it. */
  readonly raw: Param<LuaValue>;
  /** @internal A live table. */
  readonly view: Param<LuaTable>;
  /** @internal A function, as the machine holds it. */
  readonly rawFunction: Param<LuaFunction>;
  /** @internal Any value as text, as `term.write` takes it. No metamethod runs. */
  readonly text: Param<string>;
  /**
   * A deep copy that keeps cycles and shared parts, and drops metatables, functions and coroutines.
   * A large one is made in slices, so it stalls nobody.
   * @internal
   */
  readonly copy: Param<Copied>;
  /** @internal One of some lower-case names, written in any case, as CC:Tweaked takes a side. */
  option<const Name extends string>(names: readonly Name[]): Param<Name>;
}

const apiChecks: ApiChecks = {
  raw,
  view,
  rawFunction,

  text: {
    type: "any",
    check(value) {
      if (typeof value === "number") return numberToString(value);
      return value === undefined ? "nil" : String(value);
    },
  },

  copy: {
    type: "any",
    copies: true,
    check: (value) => (typeof value !== "object" || value instanceof Parcel ? value : undefined),
  },

  option<Name extends string>(names: readonly Name[]): Param<Name> {
    return {
      type: unionOf(names),
      check(value, position, all) {
        const text = string.check(value, position, all).slice(0, 256);
        const wanted = text.toLowerCase() as Name;
        if (names.includes(wanted)) return wanted;
        throw new LuaError(`bad argument #${position} (unknown option ${text})`);
      },
    };
  },
};

/** The checks that `luaFunction` and `luaMethod` take. */
export const arg = Object.assign(checks, apiChecks);
