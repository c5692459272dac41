/** Reads JSON that people write by hand, and says in their terms what is wrong with it. */
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { UsageError } from "./errors.js";
import { lineAt } from "./text.js";

/** What people often write where the parser stops. */
const SLIPS: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/^```/, "Remove the ``` lines around it."],
  [/^[“”‘’]/, 'It has curly quotes, and JSON needs straight ones (").'],
  [/^(\/[/*]|#)/, "JSON cannot have comments."],
  [/^'/, 'JSON needs double quotes ("), not single ones.'],
  [/^-?(NaN|Infinity)/, "JSON has no NaN or Infinity."],
  [/^\u00a0/, "It has a no-break space. Use an ordinary one."],
];

/** `name` is the file's, for errors. */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new UsageError(`${name} is not valid JSON${explain(text)}`);
  }
}

function explain(text: string): string {
  if (text.trim() === "") return ". It is empty.";
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    return ". It is nested too deeply.";
  }
  const [{ error, offset, length }] = errors;
  const [before, rest] = [text.slice(0, offset).trimEnd(), text.slice(offset)];
  if (before.endsWith(",") && /^[\]}]/.test(rest)) {
    return ` at line ${lineAt(text, before.length)}. Remove the comma after the last item.`;
  }
  const reason = printParseErrorCode(error).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const advice = SLIPS.find(([pattern]) => pattern.test(rest))?.[1];
  return ` at line ${lineAt(text, offset)}. ${advice ?? `${reason} at ${rest.slice(0, Math.min(length, 40)) || "the end"}.`}`;
}
