/** Reads JSON that people write by hand, and says in their terms what is wrong with it. */
import { messageOf, UsageError } from "./errors.js";

/** Takes UTF-8 or, as Windows tools write it, UTF-16 with a byte order mark. */
export function decodeText(bytes: Buffer): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

const STRING = /"(?:[^"\\\n]|\\.)*"/g;

/** These are looked for outside strings. */
const SLIPS: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/```/, "Remove the ``` lines around it."],
  [/[“”‘’]/, 'It has curly quotes, and JSON needs straight ones (").'],
  [/\/[/*]|#/, "JSON cannot have comments."],
  [/'/, 'JSON needs double quotes ("), not single ones.'],
  [/,\s*[\]}]/, "Remove the comma after the last item."],
  [/\b(NaN|Infinity)\b/, "JSON has no NaN or Infinity."],
  [/\u00a0/, "It has a no-break space. Use an ordinary one."],
];

/** `name` is the file's, for errors. */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [offset, advice] = explain(text, messageOf(error));
    const line = offset >= 0 ? ` at line ${text.slice(0, offset).split("\n").length}` : "";
    throw new UsageError(`${name} is not valid JSON${line}. ${advice}`);
  }
}

/** Where the first slip is, or -1 if that is not known, and what to say about it. */
function explain(text: string, complaint: string): readonly [offset: number, advice: string] {
  if (text.trim() === "") return [-1, "It is empty."];
  const bare = text.replace(STRING, (string) => "0".repeat(string.length));
  const slips = SLIPS.map(([pattern, advice]) => [bare.search(pattern), advice] as const);
  const [first] = slips.filter(([offset]) => offset >= 0).sort(([a], [b]) => a - b);
  // The parser's own complaint may quote several lines of the file.
  const reason = complaint.replace(/( in JSON)? at position .*|, (\.\.\.)?".*/s, "");
  return first ?? [Number(/ at position (\d+)/.exec(complaint)?.[1] ?? -1), `${reason}.`];
}
