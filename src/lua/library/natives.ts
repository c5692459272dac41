/**
 * The functions behind the ROM's module system and built-in libraries. They are in no global, so that a plain program
 * sees nothing new: a computer finds them in the registry, and a sandbox is handed them.
 */
import { acceptTranslation, translateIfQuick, translateLater, translateWithin } from "../compile/compile.js";
import { DIALECTS, type Translated, type Translation } from "../dialect/translate.js";
import { pause, runStep, type Step, step, waitFor } from "../runtime/frames.js";
import { fixed, type NativeSpec } from "../runtime/native.js";
import { fitsShape } from "../runtime/shape.js";
import { NOTHING, type Result } from "../runtime/values.js";
import { reserve, spend, vm } from "../runtime/vm.js";
import { argumentError, checkString, checkTable } from "./check.js";
import { refuseSize, spendOnSource } from "./load.js";
import { type Pacing, pace, startPacing } from "./pacing.js";
import { passEvents } from "./pass-events.js";
import { regex } from "./regex/search.js";
import { makeStrict } from "./strict.js";

/** Setting up the translator takes about this much, however short the source. */
const TRANSLATE_FUEL = 5000;

/** Copying cannot pause. */
const MOST_COPIED_FIELDS = 512;

export const NATIVES_KEY = "moonrack_natives";

const deliver = step<{ translated: Translated | string }>("translate.deliver", ({ translated }) => {
  if (typeof translated === "string") return [undefined, translated];
  reserve(translated.code.length + translated.outline.length);
  return [translated.code, translated.outline];
});

const translatePaced: Step<Pacing> = step("translate.paced", (job) => {
  const { source, name, translation } = job;
  const translated = pace(
    job,
    (effort) => translateWithin(effort, source, name, translation as Translation, vm.universe.limits),
    (answer) => acceptTranslation(answer, name),
  );
  return translated === undefined ? pause(translatePaced, job) : runStep(deliver, { translated });
});

interface Translating {
  readonly source: string;
  readonly name: string;
  readonly translation: Translation;
  translated?: Translated | string;
}

/** A machine that was saved while it waited comes back with nothing translated, and asks again. */
const afterTranslating: Step<Translating> = step("translate.done", ({ source, name, translation, translated }) =>
  translated === undefined ? translateText(source, name, translation) : runStep(deliver, { translated }),
);

function translateText(source: string, name: string, translation: Translation): Result {
  const { universe } = vm;
  const { limits, options } = universe;
  const translated =
    options.compile === "inline"
      ? translateWithin(Number.POSITIVE_INFINITY, source, name, translation, limits)
      : translateIfQuick(source, name, translation, limits);
  if (translated !== undefined) return runStep(deliver, { translated });
  if (options.compile === "paced") return runStep(translatePaced, startPacing({ source, name, translation }, true));
  const state: Translating = { source, name, translation };
  const done = translateLater(source, name, translation, limits, universe).then((translated) =>
    Object.assign(state, { translated }),
  );
  return waitFor(done, afterTranslating, state);
}

export const hiddenNatives: readonly NativeSpec[] = [
  /** Returns the Lua and the outline of a dialect's source, or nil and the reason why not. It costs more than `load`. */
  fixed("translate", (text, chunkName, dialectName, linkText) => {
    const [source, name, links] = [checkString(text), checkString(chunkName), checkString(linkText)];
    const dialect = DIALECTS.find((known) => known === dialectName);
    if (!dialect) throw argumentError(3, "unknown dialect");
    const refusal = refuseSize(source.length + links.length);
    if (refusal) return [undefined, refusal];
    spendOnSource(source.length + links.length, name);
    spend(TRANSLATE_FUEL);
    return translateText(source, name, { dialect, links });
  }),

  /** Makes an environment strict. */
  fixed("strict", (environment) => {
    makeStrict(checkTable(environment));
    return NOTHING;
  }),

  /** Returns a table with the same fields as a small one, in the same order. They must have short names. */
  fixed("copyFields", (value) => {
    const table = checkTable(value);
    if (table.slotCount > MOST_COPIED_FIELDS) throw argumentError(1, "too many fields");
    if (table.dictionary?.keys.some((key, slot) => table.valueIn(slot) !== undefined && !fitsShape(key))) {
      throw argumentError(1, "a field has no short name");
    }
    return table.copyFields();
  }),

  passEvents,
  regex,
];
