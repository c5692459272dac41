/** The value of a numeral, for the compiler and `tonumber` alike. It costs no fuel. */
import { powerOfTwo } from "../math/precision.js";

const DECIMAL = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

export const HEX_PREFIX = /^0x/i;

/** Of one without a sign or spaces. */
export const numeralValue = (text: string): number | undefined =>
  HEX_PREFIX.test(text) ? hexadecimalValue(text.slice(2)) : decimalValue(text);

export const decimalValue = (text: string): number | undefined => (DECIMAL.test(text) ? Number(text) : undefined);

export function hexadecimalValue(numeral: string): number | undefined {
  const parts = HEXADECIMAL.exec(numeral);
  if (parts === null) return undefined;
  const [, before, after = "", exponent = "0"] = parts;
  const digits = `${before}${after}`.replace(/^0+/, "");
  // Digits beyond these are far below the last bit, and would overflow before the exponent is applied.
  const kept = digits.slice(0, 32);
  return scale(Number(`0x0${kept}`), Number(exponent) + 4 * (digits.length - kept.length - after.length));
}

/** `value` times two to a whole power, which may lie outside the range of a double's own exponent. */
export function scale(value: number, exponent: number): number {
  let result = value;
  let rest = Math.max(-2200, Math.min(2200, exponent));
  for (; rest > 1000; rest -= 1000) result *= powerOfTwo(1000);
  // The smallest step comes first, so that only the last one can round.
  const steps = rest < 0 ? Math.floor(-rest / 1000) : 0;
  result *= powerOfTwo(rest + steps * 1000);
  for (let step = 0; step < steps; step++) result *= powerOfTwo(-1000);
  return result;
}
