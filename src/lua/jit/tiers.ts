/** Decides what is translated, and when. Nothing that Lua can see depends on it. */
import type { Universe } from "../runtime/universe.js";
import { endQuantum, vm } from "../runtime/vm.js";
import { type Layout, layOutEntry, layOutRegion, layOutSequel } from "./layout.js";
import { type Entry, NO_TRANSLATIONS, type Region, type Routine, type Sequel } from "./routine.js";
import { canGenerateCode, translateEntry, translateRegion } from "./translator.js";

export const tuning = {
  /** Calls before a function is translated, and visits before a loop is. At 255 visits or more, none is. */
  hotCalls: 40,
  hotVisits: 150,
  /** Given each piece of generated source. */
  inspect: undefined as ((source: string) => void) | undefined,
};

/** Marks an instruction where no region will ever start. */
const GIVEN_UP = 255;

/** Regions overlap, but not so much that a function is translated more than this many times over. */
const MAX_COPIES = 6;
const SPARE_INSTRUCTIONS = 2000;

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

function afford(routine: Routine, parts: readonly Layout[]): boolean {
  const size = parts.reduce((sum, { reached }) => sum + reached.size, 0);
  const { universe } = vm;
  const account = accounts.get(universe) ?? { bytes: 0 };
  const bytes = (size + 8) * TRANSLATED_BYTES;
  if (account.bytes + bytes > universe.memory.limit) return false;
  account.bytes += bytes;
  accounts.set(universe, account);
  refunds.register(routine, { account, bytes });
  routine.translated += size;
  // Translating takes up to a few milliseconds and no fuel, so the next toll looks at the clock.
  endQuantum();
  return true;
}

/** Counts a call of a function that has no translation, and returns one if that makes it hot. */
export function noteCall(routine: Routine): Entry | undefined {
  if (++routine.calls < tuning.hotCalls) return undefined;
  const parts = canGenerateCode() && layOutEntry(routine.lowered);
  if (parts && afford(routine, parts)) routine.entry = translateEntry(routine, parts, tuning.inspect);
  else routine.calls = -10_000;
  return routine.entry;
}

/** Counts a visit to an instruction, and returns the region that starts there if it is hot. */
export function regionAt(routine: Routine, ip: number): Region | undefined {
  return (ip < routine.regions.length && routine.regions[ip]) || warm(routine, ip, "regions");
}

/** Counts a resumption of the call at `ip`, and returns the code after it if that is hot. */
export function sequelAt(routine: Routine, ip: number): Sequel | undefined {
  return (ip < routine.sequels.length && routine.sequels[ip]) || warm(routine, ip, "sequels");
}

function warm(routine: Routine, ip: number, list: "regions" | "sequels"): Region | undefined {
  const { heat, lowered } = routine;
  if (heat[ip] === GIVEN_UP) return undefined;
  if (heat[ip] < tuning.hotVisits) {
    heat[ip]++;
    return undefined;
  }
  const parts = canGenerateCode() && (list === "regions" ? layOutRegion(lowered, ip) : layOutSequel(lowered, ip));
  if (!parts || routine.translated >= MAX_COPIES * heat.length + SPARE_INSTRUCTIONS || !afford(routine, parts)) {
    heat[ip] = GIVEN_UP;
    return undefined;
  }
  const region = translateRegion(routine, parts, list === "sequels", tuning.inspect);
  if (routine[list] === NO_TRANSLATIONS) routine[list] = new Array(heat.length);
  routine[list][ip] = region;
  return region;
}
