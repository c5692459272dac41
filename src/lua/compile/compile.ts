/** The ways from source to a `Chunk`. Source and names are bytes, like every Lua string. */

import { type Translated, type Translation, translate } from "../dialect/translate.js";
import { LuaSyntaxError } from "../errors.js";
import type { MachineLimits } from "../machine.js";
import { findChunk, isTrusted, storeChunk } from "./cache.js";
import { shortNameOf } from "./image.js";
import { type Owner, parseInLane } from "./lanes.js";
import { type Parsed, parse } from "./parse.js";
import type { Chunk } from "./prototype.js";
import type { Refused } from "./supervisor.js";

export { chunkFromImage, shortNameOf } from "./image.js";

export type CompileLimits = Pick<MachineLimits, "syntaxDepth" | "memory" | "compileTime">;

/** What a script may compile without pausing: about two milliseconds' worth, even without WebAssembly. */
let inlineLength = 24_576;
let inlineEffort = 600_000;

/** A dialect's translator takes three times as long over a byte. */
const TRANSLATION_SHARE = 1 / 3;

/** In bytes of source, however many files they are in. */
const LARGE_PROGRAM = 32_768;

let watch: { left: number; readonly onLarge: () => void } | undefined;

function noteSource({ length }: string): void {
  if (watch === undefined || watch.left < 0) return;
  watch.left -= length;
  if (watch.left < 0) watch.onLarge();
}

/**
 * For a process whose one script holds up nobody else. What takes up to a third of a second is then compiled at once.
 * `onLarge` is called once, before the source that shows the program to be a large one.
 */
export function compileAtOnce(onLarge: () => void): void {
  watch = { left: LARGE_PROGRAM, onLarge };
  inlineLength = 8 * 2 ** 20;
  inlineEffort = 120_000_000;
}

/** Compiles on this thread, however long that takes. Throws `LuaSyntaxError`. */
export function compileNow(source: string, name: string, limits: CompileLimits): Chunk {
  return compileWithin(Number.POSITIVE_INFINITY, source, name, limits) as Chunk;
}

/**
 * Compiles a script's source on this thread if that is quick. Otherwise it answers nothing, and the caller should use
 * `compileLater`. Throws `LuaSyntaxError`.
 */
export function compileIfQuick(source: string, name: string, limits: CompileLimits): Chunk | undefined {
  if (isTrusted(source)) return compileNow(source, name, limits);
  return source.length <= inlineLength ? compileWithin(inlineEffort, source, name, limits) : undefined;
}

/** Compiles in a lane, taking turns with other owners. Rejects with `LuaSyntaxError`, also past `compileTime`. */
export async function compileLater(source: string, name: string, limits: CompileLimits, owner: Owner): Promise<Chunk> {
  const { syntaxDepth, memory, compileTime } = limits;
  const cached = findChunk(source, name, { syntaxDepth, memory, effort: Number.POSITIVE_INFINITY });
  if (cached) return cached;
  const result = await parseInLane({ source, syntaxDepth, memory, compileTime, owner });
  return accept(result as Parsed | Refused, source, name);
}

/** Answers nothing if the parser needs more than `effort`. Throws `LuaSyntaxError`. */
export function compileWithin(effort: number, source: string, name: string, limits: CompileLimits): Chunk | undefined {
  const { syntaxDepth, memory } = limits;
  const cached = findChunk(source, name, { syntaxDepth, memory, effort });
  if (cached) return cached;
  noteSource(source);
  const result = parse({ source, syntaxDepth, memory, effort });
  return result.status === "gave up" ? undefined : accept(result, source, name);
}

export function accept(result: Parsed | Refused, source: string, name: string): Chunk {
  if (result.status === "parsed") return storeChunk(source, name, result);
  throw syntaxError(result, name);
}

function syntaxError({ line, message }: Refused, name: string): LuaSyntaxError {
  return new LuaSyntaxError(`${shortNameOf(name)}${line === undefined ? "" : `:${line}`}: ${message}`, line);
}

/** As `compileWithin`, for turning a dialect into Lua. A string says why it cannot be done. */
export function translateWithin(
  effort: number,
  source: string,
  name: string,
  translation: Translation,
  limits: CompileLimits,
): Translated | string | undefined {
  const { syntaxDepth, memory } = limits;
  const result = translate({ source, syntaxDepth, memory, effort }, translation);
  return result.status === "gave up" ? undefined : acceptTranslation(result, name);
}

export function translateIfQuick(
  source: string,
  name: string,
  translation: Translation,
  limits: CompileLimits,
): Translated | string | undefined {
  const isShort = source.length + translation.links.length <= inlineLength * TRANSLATION_SHARE;
  return isShort ? translateWithin(inlineEffort * TRANSLATION_SHARE, source, name, translation, limits) : undefined;
}

export async function translateLater(
  source: string,
  name: string,
  translation: Translation,
  { syntaxDepth, memory, compileTime }: CompileLimits,
  owner: Owner,
): Promise<Translated | string> {
  const result = await parseInLane({ source, translation, syntaxDepth, memory, compileTime, owner });
  return acceptTranslation(result as Translated | Refused, name);
}

export const acceptTranslation = (result: Translated | Refused, name: string): Translated | string =>
  result.status === "refused" ? syntaxError(result, name).message : result;
