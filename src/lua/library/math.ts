/**
 * The `math` library. Each function is written out, not made by a shared wrapper: V8 would give all of a wrapper's
 * closures one profile, and could then inline none of the calls in it.
 */
import { cosh, exp, log, log10, sinh, tanh } from "../math/exponential.js";
import { powerOfTwo } from "../math/precision.js";
import { acos, asin, atan, atan2, cos, HUGE_ANGLE, sin, tan } from "../math/trigonometry.js";
import { fixed, type Library } from "../runtime/native.js";
import { power } from "../runtime/operations.js";
import type { Value } from "../runtime/values.js";
import { spend, vm } from "../runtime/vm.js";
import { checkInteger, checkNumber } from "./check.js";
import { scale } from "./numerals.js";
import { random, randomseed, seedRandom } from "./random.js";

/** Combines every argument, of which there must be one. */
function extreme(args: readonly Value[], pick: (a: number, b: number) => number): number {
  spend(args.length);
  let result = checkNumber(args[0]);
  for (let at = 1; at < args.length; at++) result = pick(result, checkNumber(args[at]));
  return result;
}

const maxOfMany = (args: readonly Value[]): number => extreme(args, Math.max);
const minOfMany = (args: readonly Value[]): number => extreme(args, Math.min);

const bits = new DataView(new ArrayBuffer(8));

/** Splits a number into a fraction from 0.5 up to 1, and a power of two. */
function splitExponent(x: number): [number, number] {
  if (x === 0 || !Number.isFinite(x)) return [x, 0];
  // A subnormal number's exponent field says nothing until it has been scaled up.
  const shift = Math.abs(x) < powerOfTwo(-1022) ? 64 : 0;
  bits.setFloat64(0, x * powerOfTwo(shift));
  const exponent = ((bits.getUint16(0) >> 4) & 0x7ff) - 1022 - shift;
  return [scale(x, -exponent), exponent];
}

/** Checks the argument of a function that takes as long as several instructions, and pays for those. */
function slow(value: Value): number {
  spend(6);
  return checkNumber(value);
}

const HUGE_ANGLE_FUEL = 200;

/** Answers the angle, having paid for it if it is one that takes long. */
export function paidAngle(angle: number): number {
  if (Math.abs(angle) >= HUGE_ANGLE) spend(HUGE_ANGLE_FUEL);
  return angle;
}

/** Adding 0 turns a negative zero, which CC:Tweaked does not have, into a plain one. */
const functions = [
  fixed("abs", (x) => Math.abs(checkNumber(x))),
  fixed("acos", (x) => acos(slow(x))),
  fixed("asin", (x) => asin(slow(x))),
  fixed("atan", (y, x) => (x === undefined ? atan(slow(y)) : atan2(slow(y) + 0, checkNumber(x) + 0))),
  fixed("atan2", (y, x) => atan2(slow(y) + 0, checkNumber(x) + 0)),
  fixed("ceil", (x) => Math.ceil(checkNumber(x)) + 0),
  fixed("cos", (x) => cos(paidAngle(checkNumber(x)))),
  fixed("cosh", (x) => cosh(slow(x))),
  fixed("deg", (x) => checkNumber(x) * (180 / Math.PI)),
  fixed("exp", (x) => exp(checkNumber(x))),
  fixed("floor", (x) => Math.floor(checkNumber(x))),
  fixed("fmod", (x, y) => (checkNumber(x) % checkNumber(y)) + 0),
  fixed("frexp", (x) => splitExponent(slow(x))),
  fixed("ldexp", (x, exponent) => scale(checkNumber(x), checkInteger(exponent))),
  fixed("log", (x, base) => log(slow(x)) / (base === undefined ? 1 : log(slow(base)))),
  fixed("log10", (x) => log10(slow(x))),
  fixed(
    "max",
    (a, b, c, d, count) => {
      if (count < 2) return checkNumber(a);
      const two = Math.max(checkNumber(a), checkNumber(b));
      return count === 2 ? two : Math.max(two, checkNumber(c), checkNumber(count === 3 ? c : d));
    },
    maxOfMany,
  ),
  fixed(
    "min",
    (a, b, c, d, count) => {
      if (count < 2) return checkNumber(a);
      const two = Math.min(checkNumber(a), checkNumber(b));
      return count === 2 ? two : Math.min(two, checkNumber(c), checkNumber(count === 3 ? c : d));
    },
    minOfMany,
  ),
  fixed("modf", (value) => {
    const x = slow(value);
    const whole = Math.trunc(x) + 0;
    return [whole, x === whole ? 0 : x - whole];
  }),
  fixed("pow", (x, y) => power(checkNumber(x), checkNumber(y))),
  fixed("rad", (x) => checkNumber(x) * (Math.PI / 180)),
  random,
  randomseed,
  fixed("sin", (x) => sin(paidAngle(checkNumber(x)))),
  fixed("sinh", (x) => sinh(slow(x))),
  fixed("sqrt", (x) => Math.sqrt(checkNumber(x))),
  fixed("tan", (x) => tan(paidAngle(slow(x)))),
  fixed("tanh", (x) => tanh(slow(x))),
];

export const mathLibrary: Library = {
  name: "math",
  functions,
  open(library) {
    library.setConstant("huge", Infinity);
    library.setConstant("mod", library.get("fmod"));
    library.setConstant("pi", Math.PI);
    seedRandom(vm.universe.seed, 0);
  },
};
