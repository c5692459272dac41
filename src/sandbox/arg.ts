/** The checks that `luaFunction` and `luaMethod` take. */
import { badArgument, arg as check, decodeUtf8, encodeUtf8, LuaError, type LuaValue } from "../lua/index.js";
import { running, type ScriptFunction } from "./boundary.js";
import { Handle, type LuaClass, type Param } from "./declarations.js";
import { argumentExport, bytesOf, isPlain } from "./from-lua.js";

const convert = (value: LuaValue): unknown => (isPlain(value) ? value : argumentExport().convert(value));

const counted = (bytes: string): string => argumentExport().counted(bytes);

function converted<Checked, Type>(param: Param<Checked>, change: (value: Checked) => Type): Param<Type> {
  return { type: param.type, check: (value, position, all) => change(param.check(value, position, all)) };
}

export function handleIn(value: LuaValue): Handle | undefined {
  const self = typeof value === "object" && value.type === "userdata" ? value.object.self : undefined;
  return self instanceof Handle ? self : undefined;
}

/** The host's object, unless its handle has been revoked. */
export function targetOf({ revocation, kind, target }: Handle): object {
  if (revocation === undefined) return target;
  const article = /^[aeiou]/i.test(kind.name) ? "an" : "a";
  const when = running.boundary.ticks.describe(revocation.number);
  throw new LuaError(encodeUtf8(`attempt to use ${article} ${kind.name} that was ${revocation.reason}${when}`));
}

const string = converted(check.string, (bytes) => decodeUtf8(counted(bytes)));

export const arg = {
  /** Any value, converted as for a plain function. */
  any: converted(check.any, convert),
  boolean: check.boolean as Param<boolean>,
  /** Any number, NaN and the infinities included. */
  number: check.number as Param<number>,
  finite: check.finite as Param<number>,
  /** A finite number, rounded toward zero. */
  integer: check.integer as Param<number>,
  /** A string, read as UTF-8. A byte that does not fit becomes U+FFFD. */
  string,
  /** A string's bytes, exactly. */
  bytes: converted(check.string, (bytes) => bytesOf(counted(bytes))),
  /** A copy of a table. */
  table: converted(check.table, convert) as Param<unknown[] | Record<string, unknown> | Map<unknown, unknown>>,
  function: converted(check.function, (fn): ScriptFunction => {
    const held = convert(fn) as ScriptFunction | undefined;
    if (held === undefined) throw new LuaError("a computer's functions cannot be handed to the host");
    return held;
  }),

  /** One of some strings, exactly. */
  oneOf<const Name extends string>(names: readonly Name[]): Param<Name> {
    const type = names.map((name) => JSON.stringify(name)).join("|");
    return {
      type,
      check(value, position, all) {
        const text = string.check(value, position, all) as Name;
        if (names.includes(text)) return text;
        throw new LuaError(encodeUtf8(`bad argument #${position} (${type} expected, got "${text.slice(0, 100)}")`));
      },
    };
  },

  /** An object of that class whose handle is still valid. The body gets the host's object. */
  object<Target extends object>(kind: LuaClass<Target>): Param<Target> {
    return {
      type: kind.name,
      class: kind,
      check(value, position) {
        const handle = handleIn(value);
        if (handle?.kind !== kind) throw badArgument(position, encodeUtf8(kind.name), value);
        return targetOf(handle) as Target;
      },
    };
  },

  /** A check of your own. `accept` gets the converted value, and answers `undefined` if it will not do. */
  custom<Type>(type: string, accept: (value: unknown) => Type | undefined): Param<Type> {
    return {
      type,
      check(value, position) {
        const accepted = accept(convert(value));
        if (accepted === undefined) throw badArgument(position, encodeUtf8(type), value);
        return accepted;
      },
    };
  },

  optional: check.optional as <Type>(param: Param<Type>) => Param<Type | undefined>,

  /** All the remaining arguments, as an array. */
  rest: check.rest as <Type>(param: Param<Type>) => Param<Type[]>,
};
