/**
 * Library calls that translated code does in line.
 *
 * The interpreter notes which of these functions each call instruction has called. The translation then tests that
 * the callee is still that function and that the arguments are the usual ones, and makes the call otherwise. Each
 * short cut must give the result, and cost the fuel and memory, that the function itself would.
 */

import { baseLibrary, pcall, pcallWithList } from "../library/base.js";
import { bit32Library } from "../library/bit32.js";
import { coroutineLibrary, resume, resumeWithList, statusOf, yieldList, yieldNative } from "../library/coroutine.js";
import { startList } from "../library/iteration.js";
import { mathLibrary, paidAngle } from "../library/math.js";
import { stringLibrary } from "../library/string.js";
import { tableLibrary } from "../library/table/index.js";
import { cos, sin } from "../math/trigonometry.js";
import { Event, eventIn, luaType } from "../runtime/metatables.js";
import type { Library, Native, NativeSpec } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { NOTHING, type Result, type Value } from "../runtime/values.js";
import { LONGEST_PREPAID, vm } from "../runtime/vm.js";
import type { Source } from "./source.js";

/** JavaScript for a test of the arguments and for the result, or nothing for this number of arguments. */
type Expansion = (args: readonly string[], source: Source) => readonly [test: string, value: string] | undefined;

export interface Intrinsic {
  readonly spec: NativeSpec;
  readonly expand?: Expansion;
  /** For one that can suspend: a way in that takes the native, `fixed` arguments, and a list of the rest. */
  readonly direct?: { readonly fixed: number; readonly call: (native: Native, ...args: never[]) => Result };
}

const isNumber = (value: string): string => `typeof ${value}==="number"`;

function numeric(counts: readonly number[], value: (...args: string[]) => string): Expansion {
  return (args) => (counts.includes(args.length) ? [args.map(isNumber).join("&&"), value(...args)] : undefined);
}

const ofMath = (name: string, ...counts: number[]): Expansion => numeric(counts, (...args) => `Math.${name}(${args})`);
const bitwise = (operator: string): Expansion => numeric([2, 3, 4], (...args) => `(${args.join(operator)})>>>0`);

function circular(work: (angle: number) => number): Expansion {
  return (args, source) =>
    args.length === 1 ? [isNumber(args[0]), `${source.bind(work)}(${source.bind(paidAngle)}(${args}))`] : undefined;
}

function shift(value: (bits: string, by: string) => string): Expansion {
  return ([bits, by, extra]) =>
    by === undefined || extra !== undefined
      ? undefined
      : [`${isNumber(bits)}&&${isNumber(by)}&&(${by}&31)===${by}`, value(bits, by)];
}

const isPaid = (text: string): boolean => vm.universe.ropes.isPaid(text.length);

/** `byte(s, i)` or `sub(s, i, i)`, with `i` inside `s`. */
function character(counts: readonly number[], value: (text: string, index: string) => string): Expansion {
  return (args, source) => {
    if (!counts.includes(args.length)) return undefined;
    const [text, at, last] = args;
    const inside = `typeof ${text}==="string"&&${isNumber(at)}&&(n=${at}|0)===${at}&&--n>=0&&n<${text}.length`;
    const paid = `(${text}.length<=${LONGEST_PREPAID}||${source.bind(isPaid)}(${text}))`;
    return [`${inside}&&${paid}${last === undefined ? "" : `&&${last}===${at}`}`, value(text, "n")];
  };
}

const isBare = (table: Value): boolean => table instanceof Table && table.meta === undefined && !table.isReadOnly;
const isPlainMetatable = (meta: Value): boolean => meta instanceof Table && eventIn(meta, Event.Gc) === undefined;

function append(list: Table, value: Value): readonly Value[] {
  list.setNumber(list.length() + 1, value);
  return NOTHING;
}

const EXPANSIONS: [Library, Record<string, Expansion>][] = [
  [
    baseLibrary,
    {
      type: (args, source) => (args.length === 1 ? ["true", `${source.bind(luaType)}(${args})`] : undefined),
      assert: (args) => (args.length === 1 ? [`${args[0]}!==void 0&&${args[0]}!==false`, args[0]] : undefined),
      ipairs: (args, source) => (args.length === 1 ? ["true", `${source.bind(startList)}(${args})`] : undefined),
      setmetatable: ([table, meta, extra], source) =>
        meta === undefined || extra !== undefined
          ? undefined
          : [
              `${source.bind(isBare)}(${table})&&${source.bind(isPlainMetatable)}(${meta})`,
              `(${table}.meta=${meta},${table})`,
            ],
    },
  ],
  [
    coroutineLibrary,
    {
      status: (args, source) =>
        args.length === 1
          ? [`${args} instanceof ${source.bind(Thread)}`, `${source.bind(statusOf)}(${args})`]
          : undefined,
    },
  ],
  [
    mathLibrary,
    {
      abs: ofMath("abs", 1),
      ceil: numeric([1], (x) => `Math.ceil(${x})+0`),
      cos: circular(cos),
      floor: ofMath("floor", 1),
      max: ofMath("max", 2, 3),
      min: ofMath("min", 2, 3),
      sin: circular(sin),
      sqrt: ofMath("sqrt", 1),
    },
  ],
  [
    bit32Library,
    {
      band: bitwise("&"),
      bor: bitwise("|"),
      bxor: bitwise("^"),
      bnot: numeric([1], (bits) => `~${bits}>>>0`),
      btest: numeric([2], (a, b) => `(${a}&${b})!==0`),
      lshift: shift((bits, by) => `${bits}<<${by}>>>0`),
      rshift: shift((bits, by) => `${bits}>>>${by}`),
      arshift: shift((bits, by) => `${bits}>>${by}>>>0`),
      lrotate: shift((bits, by) => `(${bits}<<${by}|${bits}>>>32-${by})>>>0`),
      rrotate: shift((bits, by) => `(${bits}>>>${by}|${bits}<<32-${by})>>>0`),
    },
  ],
  [
    stringLibrary,
    {
      byte: character([2, 3], (text, index) => `${text}.charCodeAt(${index})`),
      sub: character([3], (text, index) => `${text}[${index}]`),
    },
  ],
  [
    tableLibrary,
    {
      insert: (args, source) =>
        args.length === 2 ? [`${source.bind(isBare)}(${args[0]})`, `${source.bind(append)}(${args})`] : undefined,
    },
  ],
];

/** In place of the number of an intrinsic, for any other instruction that has run. */
export const HAS_RUN = 1;

/** Numbered from 2. */
export const INTRINSICS: readonly (Intrinsic | undefined)[] = [
  undefined,
  undefined,
  { spec: yieldNative, direct: { fixed: 0, call: yieldList } },
  { spec: resume, direct: { fixed: 1, call: resumeWithList } },
  { spec: pcall, direct: { fixed: 1, call: pcallWithList } },
  ...EXPANSIONS.flatMap(([library, expansions]) =>
    library.functions.filter(({ name }) => name in expansions).map((spec) => ({ spec, expand: expansions[spec.name] })),
  ),
];

/** In place of the number of an intrinsic, for a loop over `ipairs`. */
export const WALKS_LIST = 255;

const NUMBERS = new Map(INTRINSICS.map((intrinsic, number) => [intrinsic?.spec, number]));

export const intrinsicNumber = (spec: NativeSpec): number => NUMBERS.get(spec) ?? HAS_RUN;
