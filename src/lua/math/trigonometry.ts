/** The circular functions and their inverses. */
import {
  fixedArctangent,
  fixedPi,
  highHalf,
  ONE,
  POINT,
  powerOfTwo,
  productError,
  storeWide,
  sumError,
  sumSeries,
  tail,
  wideQuotient,
  wideSum,
} from "./precision.js";

/** What is left of pi after `Math.PI`, and what is left after that. */
const PI_TAIL = 1.2246467991473532e-16;
const PI_REST = -2.9947698097183397e-33;

/** An angle is taken as a whole number of steps, of which this many make a turn, and a small rest. */
const STEPS = 64;
const QUARTER = STEPS / 4;
const STEP = Math.PI / 32;

/** The sine of each step. */
const SINES = new Float64Array(2 * STEPS);

/** The angle whose tangent is each 64th from 0 to 1. */
const ARCTANGENTS = new Float64Array(2 * 65);

function fillSines(): void {
  const step = fixedPi() / 32n;
  for (let index = 1; index <= QUARTER; index++) {
    const angle = step * BigInt(index);
    const sine = sumSeries(angle, (term, n) => (-term * angle * angle) / ONE / ONE / (2n * n * (2n * n + 1n)));
    for (const at of [index, 2 * QUARTER - index]) {
      storeWide(SINES, at, sine);
      storeWide(SINES, at + 2 * QUARTER, -sine);
    }
  }
}

function fillArctangents(): void {
  for (let index = 1; index <= 64; index++) storeWide(ARCTANGENTS, index, fixedArctangent(BigInt(index), 64n));
}

/** From here on an angle is divided by pi in whole numbers, which takes a few microseconds. */
export const HUGE_ANGLE = powerOfTwo(42);

/** Enough bits after the point to leave a wide rest of the largest double. */
const HUGE_POINT = 1280n;
let hugeStep: bigint | undefined;

/** The rest of the angle that was last split, as a wide number. */
const rest = new Float64Array(2);

/** Returns the number of steps in a finite angle, less any whole turns. */
function splitAngle(angle: number): number {
  if (!(Math.abs(angle) < HUGE_ANGLE)) return splitHugeAngle(angle);
  const steps = Math.floor(angle * (1 / STEP) + 0.5);
  const first = steps * STEP;
  const second = steps * (PI_TAIL / 32);
  const left = angle - first - productError(steps, STEP, first);
  const head = left - second;
  rest[0] = head;
  rest[1] = sumError(left, -second, head) - productError(steps, PI_TAIL / 32, second) - steps * (PI_REST / 32);
  return steps & (STEPS - 1);
}

function splitHugeAngle(angle: number): number {
  if (!Number.isFinite(angle)) {
    rest[0] = Number.NaN;
    return 0;
  }
  hugeStep ??= fixedPi(1n << HUGE_POINT) / 32n;
  const whole = Math.trunc(angle);
  const fixed = (BigInt(whole) << HUGE_POINT) + (BigInt((angle - whole) * 1024) << (HUGE_POINT - 10n));
  const steps = (fixed + (angle < 0 ? -hugeStep : hugeStep) / 2n) / hugeStep;
  storeWide(rest, 0, (fixed - steps * hugeStep) >> (HUGE_POINT - POINT));
  return Number(BigInt.asUintN(6, steps));
}

/** The wide sine of some steps and the `rest`. */
function sineAt(steps: number): number {
  if (SINES[2] === 0) fillSines();
  const here = 2 * (steps & (STEPS - 1));
  const ahead = 2 * ((steps + QUARTER) & (STEPS - 1));
  const sine = SINES[here];
  const cosine = SINES[ahead];
  const r = rest[0];
  const s = r * r;
  const sineLessRest = -r * s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s * (1 / 362_880))));
  const cosineLessOne = -s * (1 / 2 - s * (1 / 24 - s * (1 / 720 - s * (1 / 40_320))));
  const rise = cosine * r;
  const sum = sine + rise;
  const lost = rise - (sum - sine) + productError(cosine, r, rise);
  const tails = SINES[here + 1] + SINES[ahead + 1] * r + (cosine - sine * r) * rest[1];
  return wideSum(sum, lost + tails + sine * cosineLessOne + cosine * sineLessRest);
}

export const sin = (angle: number): number => (angle === 0 ? angle : sineAt(splitAngle(angle)));

export const cos = (angle: number): number => sineAt(splitAngle(angle) + QUARTER);

export function tan(angle: number): number {
  if (angle === 0) return angle;
  const steps = splitAngle(angle);
  const sine = sineAt(steps);
  const sineTail = tail[0];
  return wideQuotient(sine, sineTail, sineAt(steps + QUARTER), tail[0]);
}

/** Below this many 64ths, the series alone is more exact than the table. */
const FIRST_ARCTANGENT = 6;

/**
 * The angle of a point of moderate size whose coordinates are not negative, plus a tiny `nudge`; or, if `isLeft`, the
 * angle of its mirror image.
 */
function angleOf(y: number, x: number, nudge: number, isLeft: boolean): number {
  if (ARCTANGENTS[2] === 0) fillArctangents();
  const isSteep = y > x;
  const short = isSteep ? x : y;
  const long = isSteep ? y : x;
  const nearest = ((short / long) * 64 + 0.5) | 0;
  const step = nearest < FIRST_ARCTANGENT ? 0 : nearest;
  const near = step / 64;
  const high = highHalf(long);
  const u = (short - near * high - near * (long - high)) / (long + near * short);
  const s = u * u;
  const series = 1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * (1 / 11 - s * (1 / 13 - s * (1 / 15))))));
  const known = ARCTANGENTS[2 * step];
  const angle = known + u;
  const small = u - (angle - known) - u * s * series + ARCTANGENTS[2 * step + 1] + (isSteep ? -nudge : nudge);

  const sign = isSteep === isLeft ? 1 : -1;
  const halfTurns = isSteep ? 0.5 : isLeft ? 1 : 0;
  const sum = halfTurns * Math.PI + sign * angle;
  return sum + (sign * angle - (sum - halfTurns * Math.PI) + halfTurns * PI_TAIL + sign * small);
}

const MODERATE = powerOfTwo(400);

/** A smaller angle is its own tangent. */
const TINY_ANGLE = powerOfTwo(-60);

const isNegative = (x: number): boolean => x < 0 || (x === 0 && 1 / x < 0);

export function atan2(y: number, x: number): number {
  const size = Math.abs(y) + Math.abs(x);
  if (!(size < MODERATE && size > 1 / MODERATE)) return atan2OfUnusual(y, x);
  const angle = angleOf(Math.abs(y), Math.abs(x), 0, x < 0);
  return isNegative(y) ? -angle : angle;
}

function atan2OfUnusual(y: number, x: number): number {
  const size = Math.max(Math.abs(y), Math.abs(x));
  if (Number.isNaN(size)) return size;
  if (size === 0) return atan2(y, isNegative(x) ? -1 : 1);
  if (x > 0 && Math.abs(y) < x * TINY_ANGLE) return y / x;
  if (size === Number.POSITIVE_INFINITY) return atan2(finitePart(y), finitePart(x));
  const scale = size > 1 ? 1 / MODERATE : MODERATE;
  return atan2(y * scale, x * scale);
}

/** A coordinate of a point that is infinitely far away, as that of a near one in the same direction. */
const finitePart = (x: number): number => (Number.isFinite(x) ? x * 0 : Math.sign(x));

export const atan = (x: number): number => atan2(x, 1);

/** The wide square root of `1 - x * x`. */
function otherSide(x: number): number {
  const high = highHalf(x);
  const whole = 1 - high * high;
  const less = (x - high) * (x + high) - (1 - whole - high * high);
  const root = Math.sqrt(whole - less);
  const rootHigh = highHalf(root);
  tail[0] = root === 0 ? 0 : (whole - rootHigh * rootHigh - less - (root - rootHigh) * (root + rootHigh)) / (2 * root);
  return root;
}

export function asin(x: number): number {
  const size = Math.abs(x);
  return size <= 1 ? Math.sign(x) * angleOf(size, otherSide(x), -size * tail[0], false) : Number.NaN;
}

export function acos(x: number): number {
  const size = Math.abs(x);
  return size <= 1 ? angleOf(otherSide(x), size, size * tail[0], x < 0) : Number.NaN;
}
