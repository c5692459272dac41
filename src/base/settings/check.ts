/** Checks settings that a user wrote. */
import { UsageError } from "../errors.js";
import { didYouMean } from "../suggest.js";
import type { Setting } from "./define.js";
import { SETTINGS, type Settings } from "./index.js";

/** Checks an object of settings. `origin` says where they were written, for the error. */
export function checkSettings(given: unknown, origin = "settings"): Partial<Settings> {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new UsageError(`${origin}: expected an object of settings, such as {"memory": 128}.`);
  }
  for (const [name, value] of Object.entries(given)) {
    const { accepts, expected, default: usual } = settingNamed(name, origin);
    if (accepts(value)) continue;
    throw new UsageError(
      `${origin}: ${name} must be ${expected}, not ${JSON.stringify(value)}. The default is ${JSON.stringify(usual)}.`,
    );
  }
  return given;
}

/** Reads one setting from text, as it is typed on a command line. A list is separated by commas. */
export function parseSetting(name: string, text: string, origin: string): Partial<Settings> {
  return checkSettings({ [name]: settingNamed(name, origin).read(text.trim()) }, origin);
}

function settingNamed(name: string, origin: string): Setting<unknown> {
  if (Object.hasOwn(SETTINGS, name)) return SETTINGS[name as keyof Settings];
  const hint = didYouMean(name, Object.keys(SETTINGS)) ?? "`moonrack settings` lists them all.";
  throw new UsageError(`${origin}: there is no setting named ${JSON.stringify(name)}. ${hint}`);
}
