/** Source that Moonrack compiles and the game's compiler, Cobalt's, refuses. */
import type { Compiled } from "../machine.js";
import type { Chunk, Prototype } from "./prototype.js";

type Refusal = readonly [line: number, reason: string];

const MOST_UPVALUES = 60;

/** A long string or comment with its level and its text, a short comment, or the start of a short string. */
const QUOTED = /(?:--)?\[(=*)\[([\s\S]*?)\]\1\]|--.*|["']/g;

function crowdedFunction(prototype: Prototype): Refusal | undefined {
  const { upvalues, firstLine, childCount } = prototype;
  for (let index = 0; index < childCount; index++) {
    const refusal = crowdedFunction(prototype.child(index));
    if (refusal) return refusal;
  }
  if (upvalues.length <= MOST_UPVALUES) return undefined;
  return [firstLine, `function at line ${firstLine} has more than ${MOST_UPVALUES} upvalues`];
}

/** Where the short string that is open at `from` ends. */
function endOfString(source: string, from: number, quote: string): number {
  let at = from;
  while (at < source.length && source[at] !== quote) at += source[at] === "\\" ? 2 : 1;
  return at + 1;
}

function nestedBrackets(source: string): Refusal | undefined {
  const quoted = new RegExp(QUOTED);
  quoted.lastIndex = /^(?:#.*)?/.exec(source)?.[0].length ?? 0;
  for (let match = quoted.exec(source); match; match = quoted.exec(source)) {
    const [whole, level, text] = match;
    if (whole.length === 1) quoted.lastIndex = endOfString(source, quoted.lastIndex, whole);
    else if (level === "" && text.includes("[[")) {
      const before = source.slice(0, quoted.lastIndex - text.length - 2 + text.indexOf("[["));
      return [before.split("\n").length, "nesting of [[...]] is deprecated near '['"];
    }
  }
  return undefined;
}

export const refusalByCobalt = (source: string, compiled: Compiled): Refusal | undefined =>
  source.startsWith("\xef\xbb\xbf")
    ? [1, "unexpected symbol"]
    : (nestedBrackets(source) ?? crowdedFunction((compiled as Chunk).main));
