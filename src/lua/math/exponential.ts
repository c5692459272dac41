/** Exponentials, logarithms, powers and the hyperbolic functions. */
import {
  fixedLogarithm,
  highHalf,
  ONE,
  powerOfTwo,
  productError,
  storeWide,
  sumError,
  sumSeries,
  tail,
  wideQuotient,
  wideSum,
} from "./precision.js";

/** The head has few enough bits that its products with exponents are exact. */
const LN2_HEAD = Math.round(Math.LN2 * 0x1_0000_0000) / 0x1_0000_0000;
const LN2_TAIL = Math.LN2 - LN2_HEAD + 2.3190468138462996e-17;
const LOG10E_TAIL = 1.098319650216765e-17;

/** Two to the power of each 64th. */
const ROOTS = new Float64Array(2 * 64);

/** The logarithm of each 128th from three quarters to one and a half. */
const FIRST_LOGARITHM = 96;
const LOGARITHMS = new Float64Array(2 * (FIRST_LOGARITHM + 1));

function fillRoots(): void {
  const step = fixedLogarithm(2n, 1n) / 64n;
  const ratio = sumSeries(ONE, (term, n) => (term * step) / ONE / n);
  for (let index = 0, root = ONE; index < 64; index++, root = (root * ratio) / ONE) storeWide(ROOTS, index, root);
}

function fillLogarithms(): void {
  for (let index = 0; index <= FIRST_LOGARITHM; index++) {
    storeWide(LOGARITHMS, index, fixedLogarithm(BigInt(FIRST_LOGARITHM + index), 128n));
  }
}

/** Beyond this, an exponential is zero or infinite. */
const LARGEST_EXPONENT = 746;

function wideExp(x: number, xTail: number): number {
  if (!(Math.abs(x) < LARGEST_EXPONENT)) return x < 0 ? 0 : x + Number.POSITIVE_INFINITY;
  if (ROOTS[0] === 0) fillRoots();
  const steps = Math.floor(x * (64 / Math.LN2) + 0.5) | 0;
  const r = x - steps * (LN2_HEAD / 64) + (xTail - steps * (LN2_TAIL / 64));
  const growth = r + r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))));
  const root = ROOTS[2 * (steps & 63)];
  const fraction = wideSum(root, ROOTS[2 * (steps & 63) + 1] + root * growth);
  // The power of two is applied in halves, since the whole of it may be out of range.
  const half = powerOfTwo(steps >> 7);
  const rest = powerOfTwo((steps >> 6) - (steps >> 7));
  tail[0] = tail[0] * half * rest;
  return fraction * half * rest;
}

export const exp = (x: number): number => wideExp(x, 0);

const bits = new DataView(new ArrayBuffer(8));
const SMALLEST_NORMAL = powerOfTwo(-1022);

/** For a finite number above zero. */
function wideLog(x: number): number {
  if (LOGARITHMS[0] === 0) fillLogarithms();
  const shift = x < SMALLEST_NORMAL ? 64 : 0;
  const normal = x * powerOfTwo(shift);
  bits.setFloat64(0, normal);
  // Adding the first bit of the fraction puts what is left between three quarters and one and a half.
  const scale = ((bits.getInt32(0) + 0x8_0000) >>> 20) - 1023;
  const fraction = normal * powerOfTwo(-scale);
  const step = (fraction * 128 + 0.5) | 0;
  const near = step / 128;
  // What is left is the logarithm of 1 + u + uTail.
  const u = highHalf((fraction - near) / near);
  const uTail = (fraction - near - u * near) / near;
  const v = u + uTail;
  const series = 1 / 3 - v * (1 / 4 - v * (1 / 5 - v * (1 / 6 - v * (1 / 7 - v * (1 / 8 - v * (1 / 9))))));
  const halfSquare = (u * u) / 2;
  const small = uTail - (uTail * (u + v)) / 2 + v * v * v * series;

  const whole = (scale - shift) * LN2_HEAD;
  const known = LOGARITHMS[2 * (step - FIRST_LOGARITHM)];
  const first = whole + known;
  const second = first + u;
  const third = second - halfSquare;
  const lost = known - (first - whole) + (u - (second - first)) + (second - third - halfSquare);
  return wideSum(third, lost + small + LOGARITHMS[2 * (step - FIRST_LOGARITHM) + 1] + (scale - shift) * LN2_TAIL);
}

const isOrdinary = (x: number): boolean => x > 0 && x < Number.POSITIVE_INFINITY;

const logOfUnusual = (x: number): number => (x === 0 ? Number.NEGATIVE_INFINITY : x > 0 ? x : Number.NaN);

export const log = (x: number): number => (isOrdinary(x) ? wideLog(x) : logOfUnusual(x));

export function log10(x: number): number {
  if (!isOrdinary(x)) return logOfUnusual(x);
  const natural = wideLog(x);
  const product = natural * Math.LOG10E;
  return product + (productError(natural, Math.LOG10E, product) + natural * LOG10E_TAIL + tail[0] * Math.LOG10E);
}

/** As C's `pow`, which unlike JavaScript's says that 1 to any power is 1. */
export function pow(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  return base > 0 ? powOfPositive(base, exponent) : powOfOther(base, exponent);
}

function powOfOther(base: number, exponent: number): number {
  if (exponent === 0) return 1;
  const isWhole = Math.floor(exponent) === exponent;
  if (Number.isNaN(base) || (!isWhole && isOrdinary(-base))) return Number.NaN;
  const size = base === 0 ? powOfPositive(Number.POSITIVE_INFINITY, -exponent) : powOfPositive(-base, exponent);
  return isWhole && Math.abs(exponent % 2) === 1 && (base < 0 || 1 / base < 0) ? -size : size;
}

function powOfPositive(base: number, exponent: number): number {
  if (base === 1 || exponent === 0) return 1;
  if (exponent === 0.5) return Math.sqrt(base);
  if (exponent === 1) return base;
  if ((exponent & 63) === exponent && (base | 0) === base) {
    const whole = wholePower(base, exponent);
    if (whole <= Number.MAX_SAFE_INTEGER) return whole;
  }
  // This lies exactly between two doubles, and programs expect what the numeral gives.
  if (base === 10 && exponent === 23) return 1e23;
  const logarithm = log(base);
  const product = logarithm * exponent;
  return wideExp(product, productError(logarithm, exponent, product) + tail[0] * exponent);
}

function wholePower(base: number, exponent: number): number {
  let result = 1;
  for (let rest = exponent, square = base; rest > 0; rest >>= 1, square *= square) if (rest & 1) result *= square;
  return result;
}

/** Below this, the difference of two exponentials would lose bits, and a series is used. */
const SMALL = 0.25;

/** Above this, the lesser exponential is too small to matter. */
const LARGE = 24;

/** Half the sum of `exp(size)` and `sign * exp(-size)`, as a wide number. */
function halfSum(size: number, sign: number): number {
  if (!(size < LARGE)) return wideExp(size - LN2_HEAD, -LN2_TAIL);
  const greater = wideExp(size, 0);
  const greaterTail = tail[0];
  const lesser = wideQuotient(sign, 0, greater, greaterTail);
  const sum = greater + lesser;
  return wideSum(sum / 2, (sumError(greater, lesser, sum) + greaterTail + tail[0]) / 2);
}

function wideSinh(size: number): number {
  if (!(size < SMALL)) return halfSum(size, -1);
  const s = size * size;
  const series = 1 + (s / 20) * (1 + (s / 42) * (1 + (s / 72) * (1 + (s / 110) * (1 + s / 156))));
  return wideSum(size, ((size * s) / 6) * series);
}

export const sinh = (x: number): number => Math.sign(x) * wideSinh(Math.abs(x));

export const cosh = (x: number): number => halfSum(Math.abs(x), 1);

export function tanh(x: number): number {
  const size = Math.min(Math.abs(x), LARGE);
  const over = wideSinh(size);
  const overTail = tail[0];
  return Math.sign(x) * wideQuotient(over, overTail, halfSum(size, 1), tail[0]);
}
