/**
 * Arithmetic beyond a double's 53 bits. A wide number is a double and a far smaller one, its tail, to be added to it.
 * Tables of them are worked out from their series in fixed point, when they are first needed.
 */

/** A function that answers a wide number returns the double, and leaves the tail here. */
export const tail = new Float64Array(1);

/** What rounding took from `sum`, which is `a + b`. */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** The first 26 bits of a double. Its product with a number that has no more is exact. */
export const highHalf = (x: number): number => x * 134_217_729 - (x * 134_217_729 - x);

/** What rounding took from `product`, which is `a * b`. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The wide sum of a number and one that is no larger. */
export function wideSum(large: number, small: number): number {
  const sum = large + small;
  tail[0] = small - (sum - large);
  return sum;
}

export function wideQuotient(a: number, aTail: number, b: number, bTail: number): number {
  const quotient = a / b;
  const product = quotient * b;
  return wideSum(quotient, (a - product - productError(quotient, b, product) + aTail - quotient * bTail) / b);
}

const LEAST_EXPONENT = -1074;
const POWERS_OF_TWO = new Float64Array(1024 - LEAST_EXPONENT);
for (let at = 0, power = Number.MIN_VALUE; at < POWERS_OF_TWO.length; at++, power *= 2) POWERS_OF_TWO[at] = power;

/** For a whole exponent from -1074 to 1023. */
export const powerOfTwo = (exponent: number): number => POWERS_OF_TWO[exponent - LEAST_EXPONENT];

/** The bits after the point in the fixed-point numbers that tables are made from. */
export const POINT = 128n;
export const ONE = 1n << POINT;

/** Stores a fixed-point number as the wide number at `index` in a table. */
export function storeWide(table: Float64Array, index: number, fixed: bigint): void {
  const head = Number(fixed);
  table[2 * index] = head / Number(ONE);
  table[2 * index + 1] = Number(fixed - BigInt(head)) / Number(ONE);
}

/** Sums a series from its first term and the way from each term to the next, which is told how many have been added. */
export function sumSeries(first: bigint, next: (term: bigint, count: bigint) => bigint): bigint {
  let sum = 0n;
  for (let term = first, count = 1n; term !== 0n; term = next(term, count++)) sum += term;
  return sum;
}

/** The angle whose tangent is `a / b`, times `one`. This is Euler's series, which is quick even where `a` is `b`. */
export function fixedArctangent(a: bigint, b: bigint, one = ONE): bigint {
  const size = a * a + b * b;
  return sumSeries((one * a * b) / size, (term, n) => (term * 2n * n * a * a) / ((2n * n + 1n) * size));
}

export const fixedPi = (one = ONE): bigint => 16n * fixedArctangent(1n, 5n, one) - 4n * fixedArctangent(1n, 239n, one);

/** The logarithm of `a / b`, from the series for the inverse hyperbolic tangent. */
export function fixedLogarithm(a: bigint, b: bigint): bigint {
  const [over, under] = [a - b, a + b];
  const next = (term: bigint, n: bigint) => (term * (2n * n - 1n) * over * over) / ((2n * n + 1n) * under * under);
  return sumSeries((2n * ONE * over) / under, next);
}
