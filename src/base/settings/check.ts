/** Checks settings that a user wrote. It loads zod, so import it only once something has been set. */
import { z } from "zod";
import { UsageError } from "../errors.js";
import { didYouMean } from "../suggest.js";
import type { Rule } from "./define.js";
import { SETTINGS, type Settings } from "./index.js";

/** Checks an object of settings. `origin` says where they were written, for the error. */
export function checkSettings(given: unknown, origin = "settings"): Partial<Settings> {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new UsageError(`${origin}: expected an object of settings, such as {"memory": 128}.`);
  }
  for (const [name, value] of Object.entries(given)) {
    const rule = ruleOf(name, origin);
    if (schemaOf(rule).safeParse(value).success) continue;
    const example = JSON.stringify(SETTINGS[name as keyof Settings].default);
    throw new UsageError(
      `${origin}: ${name} must be ${describe(rule)}, not ${JSON.stringify(value)}. The default is ${example}.`,
    );
  }
  return given;
}

/** Reads one setting from text, as it is typed on a command line. A list is separated by commas. */
export function parseSetting(name: string, text: string, origin: string): Partial<Settings> {
  return checkSettings({ [name]: fromText(ruleOf(name, origin), text.trim()) }, origin);
}

function fromText(rule: Rule, text: string): unknown {
  if (rule.type === "list") return text.split(/\s*,\s*/).filter((item) => item !== "");
  if (rule.type === "boolean") return text === "true" || text === "false" ? text === "true" : text;
  return text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

function ruleOf(name: string, origin: string): Rule {
  if (Object.hasOwn(SETTINGS, name)) return SETTINGS[name as keyof Settings].rule;
  const hint = didYouMean(name, Object.keys(SETTINGS)) ?? "`moonrack settings` lists them all.";
  throw new UsageError(`${origin}: there is no setting named ${JSON.stringify(name)}. ${hint}`);
}

function schemaOf(rule: Rule): z.ZodType {
  if (rule.type === "boolean") return z.boolean();
  if (rule.type === "list") return z.array(z.string().min(1));
  return (rule.whole ? z.int() : z.number()).min(rule.min).max(rule.max);
}

function describe(rule: Rule): string {
  if (rule.type === "boolean") return "true or false";
  if (rule.type === "list") return "a list of strings";
  const range = rule.max === Number.MAX_SAFE_INTEGER ? `of at least ${rule.min}` : `from ${rule.min} to ${rule.max}`;
  return `${rule.whole ? "a whole number" : "a number"} ${range}`;
}
