/**
 * The functions of `Math` whose last bits differ between JavaScript engines and their versions, and `**`.
 *
 * These use only the arithmetic that the language defines exactly, so they answer alike everywhere. Each is within about
 * one unit in the last place, and nearly always gives the nearest double.
 */
import { cosh, exp, log, log10, pow, sinh, tanh } from "./exponential.js";
import { acos, asin, atan, atan2, cos, sin, tan } from "./trigonometry.js";

/** The functions behind Lua's `math`, which give the same bits on every runtime. */
export const portableMath = { acos, asin, atan, atan2, cos, cosh, exp, log, log10, pow, sin, sinh, tan, tanh } as const;
