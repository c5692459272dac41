/**
 * The standard library's argument checks, with CC:Tweaked's coercions and wording. Each is one test of the usual
 * case and a call for the rest, so that V8 inlines it.
 */
import { LuaError } from "../errors.js";
import { typeNameOf } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { Callable, type Value } from "../runtime/values.js";
import { payToRead } from "../runtime/vm.js";
import { numberToString, stringToNumber } from "./numbers.js";

/** CC:Tweaked's standard library does not say which argument had the wrong type. */
export function wrongType(value: Value, expected: string): LuaError {
  return new LuaError(`bad argument (${expected} expected, got ${typeNameOf(value)})`);
}

export function argumentError(position: number, reason: string): LuaError {
  return new LuaError(`bad argument #${position} (${reason})`);
}

/** Takes a number, or a string that reads as one. */
export function checkNumber(value: Value): number {
  return typeof value === "number" ? value : coerceToNumber(value);
}

function coerceToNumber(value: Value): number {
  const number = typeof value === "string" ? stringToNumber(value) : undefined;
  if (number === undefined) throw wrongType(value, "number");
  return number;
}

/** Rounds toward zero and stops at the largest safe integer on either side, so counting up to it ends. NaN is 0. */
export function checkInteger(value: Value): number {
  return typeof value === "number" && (value | 0) === value ? value | 0 : coerceToInteger(value);
}

function coerceToInteger(value: Value): number {
  const whole = Math.trunc(checkNumber(value)) || 0;
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, whole));
}

/** Takes a string, or a number as its text. */
export function checkString(value: Value): string {
  if (typeof value !== "string") return coerceToString(value);
  payToRead(value);
  return value;
}

function coerceToString(value: Value): string {
  if (typeof value !== "number") throw wrongType(value, "string");
  return numberToString(value);
}

export function checkTable(value: Value): Table {
  if (value instanceof Table) return value;
  throw wrongType(value, "table");
}

export function checkFunction(value: Value): Callable {
  if (value instanceof Callable) return value;
  throw wrongType(value, "function");
}

export function optInteger(value: Value, fallback: number): number {
  return value === undefined ? fallback : checkInteger(value);
}

export function optString(value: Value, fallback: string): string {
  return value === undefined ? fallback : checkString(value);
}

/** Requires that a call with `count` arguments has one at `position`, counted from 1. It may be nil. */
export function checkPresent(count: number, position: number): void {
  if (count < position) throw argumentError(position, "value expected");
}
