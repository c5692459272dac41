/** Decides what is translated, and when. Nothing that Lua can see depends on it. */
import { isTrustedChunk } from "../compile/cache.js";
import type { Universe } from "../runtime/universe.js";
import { endQuantum, vm } from "../runtime/vm.js";
import type { LuaClosure } from "./closure.js";
import { type Layout, layOutEntry, layOutRegion, layOutSequel } from "./layout.js";
import { bodyOf, LINK_BYTES } from "./links.js";
import { type Entry, NO_TRANSLATIONS, type Region, type Routine } from "./routine.js";
import { canGenerateCode, translateEntry, translateRegion } from "./translator.js";

/** Before anything has been translated. */
const LEAST_HOT = 1000;

/** Of `rise`, for the smallest programs. */
const LEAST_SHARE = 1 / 15;

export const tuning = {
  /** The heat at which a function gets links. Code that runs only once or twice would not repay them. */
  warm: 3,
  /**
   * The heat at which a function is translated, and the visits at which a loop is. It starts low, since a small hot
   * program gains at once, and rises with each instruction that is translated, since a large one would spend its run
   * in slow code that is waiting for V8's optimiser. It stops where interpreting has cost as much as optimising would.
   */
  hot: LEAST_HOT,
  rise: 45,
  hottest: 100_000,
  /** How many instructions have links, and have been translated. The ROM is a large program, and is counted apart. */
  linked: 0,
  translated: 0,
  translatedInRom: 0,
  /** A program that has linked fewer gets only a share of `rise`, since it soon runs out of code to translate. */
  large: 4500,
  /**
   * A piece of twice as many instructions must become hot twice, and so on. Each run takes a smaller part of it, and V8
   * waits longer before it optimises a longer function.
   */
  usualSize: 30,
  /**
   * A longer piece leaves out the paths that have never run. V8 would leave them out too, and then start again at each
   * one that it met. A shorter one must not be translated twice, since V8 then stops taking it into its callers.
   */
  wholeSize: 60,
  /** The heat of a call from translated code. V8 starts again on the caller once the callee is translated. */
  urgency: 8,
  /** Given each piece of generated source. */
  inspect: undefined as ((source: string) => void) | undefined,
};

/** In place of a count of visits, so that the interpreter always leaves for the region. */
const TRANSLATED = 2 ** 30 - 1;

/** Regions overlap, but not so much that a function is translated more than this many times over. */
const MAX_COPIES = 6;
const SPARE_INSTRUCTIONS = 2000;

const DETOURS_PER_INSTRUCTION = 200;

/** What V8 keeps for one translated instruction: source, bytecode, feedback and machine code. */
const TRANSLATED_BYTES = 512;

/**
 * Translations are not charged as memory, since which machine makes one is a matter of chance. Instead each machine
 * may cause as much again as its limit, and is let off a function's share when that function is collected.
 */
const accounts = new WeakMap<Universe, { bytes: number }>();
const refunds = new FinalizationRegistry<{ account: { bytes: number }; bytes: number }>(({ account, bytes }) => {
  account.bytes -= bytes;
});

function afford(routine: Routine, bytes: number): boolean {
  const { universe } = vm;
  const account = accounts.get(universe) ?? { bytes: 0 };
  if (account.bytes + bytes > universe.memory.limit) return false;
  account.bytes += bytes;
  accounts.set(universe, account);
  refunds.register(routine, { account, bytes });
  return true;
}

const isInRom = ({ prototype }: Routine): boolean => isTrustedChunk(prototype.chunk);

function raiseHot(): void {
  const { rise, linked, translated, translatedInRom, large, hottest } = tuning;
  const share = Math.min(Math.max((linked / large) ** 2, LEAST_SHARE), 1);
  if (rise > 0) tuning.hot = Math.min(LEAST_HOT + (translated * share + translatedInRom) * rise, hottest) | 0;
}

function mayTranslate(routine: Routine, parts: readonly Layout[]): boolean {
  const size = parts.reduce((sum, { reached }) => sum + reached.size, 0);
  if (++routine.timesHot * tuning.usualSize < size) return false;
  routine.timesHot = 0;
  if (!canGenerateCode() || !afford(routine, (size + 8) * TRANSLATED_BYTES)) return false;
  routine.translated += size;
  if (isInRom(routine)) tuning.translatedInRom += size;
  else tuning.translated += size;
  raiseHot();
  // Translating takes up to a few milliseconds and no fuel, so the next toll looks at the clock.
  endQuantum();
  return true;
}

/** Whether the interpreter can run a function. It is given links if it has become warm. */
export function isLinked(routine: Routine): boolean {
  if (routine.links !== undefined) return true;
  const count = routine.visits.length;
  if (routine.heat < tuning.warm && routine.entry === undefined) return false;
  if (!afford(routine, count * LINK_BYTES)) return false;
  routine.links = new Array(count);
  if (!isInRom(routine)) tuning.linked += count;
  raiseHot();
  if (!routine.isPinned) routine.body = bodyOf(routine);
  return true;
}

/** Counts a call of a function that has no translation, and returns one if that makes it hot. */
export function noteCall(fn: LuaClosure): Entry | undefined {
  const { routine } = fn;
  if (++routine.heat < tuning.hot || routine.isPinned) return undefined;
  const parts = layOutEntry(routine);
  if (mayTranslate(routine, parts)) routine.entry = translateEntry(fn, parts, tuning.inspect);
  else routine.heat = tuning.warm;
  return routine.entry;
}

/** Counts a visit to an instruction, and returns the region that starts there if it is hot. */
export function regionAt(routine: Routine, ip: number): Region | undefined {
  return (ip < routine.regions.length && routine.regions[ip]) || visit(routine, ip, "regions");
}

/** Counts a resumption of a call that has no sequel yet, and translates the code after it if that is hot. */
export function noteResumption(routine: Routine, ip: number): void {
  visit(routine, ip, "sequels");
}

function visit(routine: Routine, ip: number, list: "regions" | "sequels"): Region | undefined {
  const { visits } = routine;
  if (visits[ip] < tuning.hot) {
    visits[ip] += 1 + routine.extraHeat;
    routine.extraHeat = 0;
    if (routine.heat < tuning.warm) routine.heat++;
    return undefined;
  }
  const parts = list === "regions" ? layOutRegion(routine, ip) : layOutSequel(routine, ip);
  if (routine.translated >= MAX_COPIES * visits.length + SPARE_INSTRUCTIONS || !mayTranslate(routine, parts)) {
    visits[ip] = 0;
    return undefined;
  }
  const region = translateRegion(routine, parts, list === "sequels", tuning.inspect);
  if (routine[list] === NO_TRANSLATIONS) routine[list] = new Array(visits.length);
  routine[list][ip] = region;
  visits[ip] = TRANSLATED;
  return region;
}

/** Counts a path that a translation left out. Once those have cost as much as translating, that is done afresh. */
export function noteDetour(routine: Routine): void {
  if (++routine.detours < DETOURS_PER_INSTRUCTION * routine.translated) return;
  routine.detours = 0;
  routine.entry = undefined;
  routine.regions = routine.sequels = NO_TRANSLATIONS;
}
