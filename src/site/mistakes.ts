/** Turns what zod finds into a sentence that gives the key and the fix. */
import type { z } from "zod";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";

export type Key = readonly PropertyKey[];

export const PROJECT_FILE = "moonrack.json";

/** Something wrong at one key of a project file. */
export class Mistake extends UsageError {
  constructor(key: Key, message: string, subject = PROJECT_FILE) {
    const path = key.map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part).slice(0, 64)}`));
    super(`${subject}: ${path.join("").replace(/^\./, "") || "the whole file"} ${message}`);
  }

  static of(issue: z.core.$ZodIssue, subject?: string): Mistake {
    if (issue.code === "invalid_key") return new Mistake(issue.path, issue.issues[0].message, subject);
    return new Mistake(
      issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path,
      issue.message,
      subject,
    );
  }
}

const TYPE_WORDS: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in square brackets",
  tuple: "a position such as [0, 64, 0]",
  object: "an object in braces",
  record: "an object in braces",
  literal: '"unlimited"',
};

function mustBe(what: string, input: unknown): string {
  if (input === undefined) return `is missing. It must be ${what}.`;
  const shown = typeof input === "object" && input !== null ? "" : `, not ${JSON.stringify(input).slice(0, 64)}`;
  return `must be ${what}${shown}.`;
}

function mustBeOneOf(options: readonly unknown[], input: unknown): string {
  const hint = typeof input === "string" && didYouMean(input, options.map(String));
  return (
    mustBe(`one of ${options.map((option) => JSON.stringify(option)).join(", ")}`, input) + (hint ? ` ${hint}` : "")
  );
}

export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      return `is not a known key. ${didYouMean(issue.keys[0], known) ?? `The keys here are ${known.join(", ")}.`}`;
    }
    case "invalid_type":
      return mustBe(TYPE_WORDS[issue.expected] ?? issue.expected, input);
    case "invalid_value":
      return mustBeOneOf(issue.values, input);
    case "invalid_union": {
      const options = (issue.inst as z.ZodUnion<z.ZodType[]>).options;
      if (!issue.discriminator) return mustBe(options.map((option) => TYPE_WORDS[option.type]).join(" or "), input);
      const types = options.map((option) => (option as z.ZodObject).shape.type.value);
      return mustBeOneOf(types, (input as { type?: unknown }).type);
    }
    case "too_small":
    case "too_big": {
      const bound = issue.code === "too_small" ? `at least ${issue.minimum}` : `at most ${issue.maximum}`;
      return typeof input === "number" ? mustBe(bound, input) : `must have a length of ${bound}.`;
    }
    case "not_multiple_of":
      return mustBe(`a multiple of ${issue.divisor}`, input);
    default:
      return undefined;
  }
}
