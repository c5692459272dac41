/**
 * Compiles a Lua pattern into a list of items. Patterns have no alternatives, so which capture a bracket opens or
 * closes is known here, and so is the set of bytes with which the rest of the pattern can begin.
 */
import { LuaError } from "../../errors.js";
import { spend } from "../../runtime/vm.js";
import { CompileCache } from "../cache.js";
import { type Target, targetOf } from "./scan.js";
import * as sets from "./sets.js";
import { ANY_BYTE, type ByteSet, ESCAPES, LITERALS, NO_BYTE } from "./sets.js";

export const MAX_CAPTURES = 32;

/** Compiling cannot pause, so it needs a bound. Plain text that `find` looks for may have any length. */
export const MAX_PATTERN_LENGTH = 32_768;

export enum Step {
  /** One byte of `set`. */
  One,
  /** As many bytes of `set` as there are, and at least `argument` of them. */
  Greedy,
  /** Like `Greedy`, where giving bytes back could not help the rest to match. */
  Possessive,
  /** As few bytes of `set` as will do. */
  Lazy,
  Optional,
  /** Stores the position in the slot `argument`: twice the capture's number for its start, and one more for its end. */
  Mark,
  /** From the byte in `set` to the byte `argument` that balances it. */
  Balanced,
  Frontier,
  /** The text of the capture `argument` again. */
  Reference,
  AtEnd,
  /** Lua reports a mistake in a pattern only when matching gets that far. */
  Mistake,
  Accept,
}

export interface Item {
  step: Step;
  readonly set: ByteSet;
  readonly argument: number;
  /** For a repeat, the bytes at which it has to stop: those it does not take, and for a lazy one those it need not. */
  until: Target;
}

export enum Capture {
  Text,
  Position,
  Unfinished,
}

export interface Pattern {
  readonly source: string;
  readonly items: readonly Item[];
  /** The pattern cannot match at any other byte than these. */
  readonly first: Target;
  readonly isAnchored: boolean;
  /** The kind of each capture. Capture 0 is the whole match. */
  readonly captures: readonly Capture[];
  /** The message of the `Mistake` item, if there is one. */
  readonly mistake: string;
}

const AT_ONCE = targetOf(ANY_BYTE);

const cache = new CompileCache((source) => new PatternReader(source).read());

/** A call does this once, however often it is resumed, since it costs fuel. */
export function compilePattern(source: string): Pattern {
  spend(8 + Math.min(source.length >> 1, MAX_PATTERN_LENGTH));
  if (source.length > MAX_PATTERN_LENGTH) throw tooComplex();
  return cache.getAndPay(source, source.length);
}

/** The pattern of a call that is resumed. */
export const recallPattern = (source: string): Pattern => cache.get(source);

export const tooComplex = (): LuaError => new LuaError(`pattern too complex (longer than ${MAX_PATTERN_LENGTH} bytes)`);

class PatternReader {
  private readonly items: Item[] = [];
  private readonly captures = [Capture.Text];
  private at = 0;

  constructor(private readonly source: string) {}

  read(): Pattern {
    const isAnchored = this.take("^");
    let mistake = "";
    try {
      while (this.at < this.source.length) this.readItem();
      this.add(Step.Accept);
    } catch (error) {
      if (!(error instanceof LuaError)) throw error;
      mistake = error.message;
      this.add(Step.Mistake);
    }
    const first = targetOf(lookAhead(this.items));
    return { source: this.source, items: this.items, first, isAnchored, captures: this.captures, mistake };
  }

  private add(step: Step, set = ANY_BYTE, argument = 0): void {
    this.items.push({ step, set, argument, until: AT_ONCE });
  }

  private take(character: string): boolean {
    if (this.at >= this.source.length || this.source[this.at] !== character) return false;
    this.at++;
    return true;
  }

  /** The next byte, without which the pattern has this mistake. */
  private need(mistake: string): number {
    if (this.at >= this.source.length) throw new LuaError(mistake);
    return this.source.charCodeAt(this.at++);
  }

  private readItem(): void {
    const character = this.source[this.at++];
    if (character === "(") this.openCapture();
    else if (character === ")") this.closeCapture();
    else if (character === "%") this.readEscape();
    else if (character === "[") this.readRepeat(this.readBrackets());
    else if (character === "$" && this.at === this.source.length) this.add(Step.AtEnd, NO_BYTE);
    else this.readRepeat(character === "." ? ANY_BYTE : LITERALS[character.charCodeAt(0)]);
  }

  private openCapture(): void {
    if (this.captures.length > MAX_CAPTURES) throw new LuaError("too many captures");
    this.add(Step.Mark, ANY_BYTE, this.captures.length * 2);
    this.captures.push(this.take(")") ? Capture.Position : Capture.Unfinished);
  }

  private closeCapture(): void {
    const capture = this.captures.lastIndexOf(Capture.Unfinished);
    if (capture < 0) throw new LuaError("invalid pattern capture");
    this.captures[capture] = Capture.Text;
    this.add(Step.Mark, ANY_BYTE, capture * 2 + 1);
  }

  private readEscape(): void {
    if (this.take("b")) {
      this.add(Step.Balanced, LITERALS[this.need("unbalanced pattern")], this.need("unbalanced pattern"));
    } else if (this.take("f")) {
      if (!this.take("[")) throw new LuaError("missing '[' after '%f' in pattern");
      this.add(Step.Frontier, this.readBrackets());
    } else {
      const byte = this.need("malformed pattern (ends with '%')");
      if (byte >= 0x30 && byte <= 0x39) this.addReference(byte - 0x30);
      else this.readRepeat(ESCAPES[byte]);
    }
  }

  private addReference(capture: number): void {
    if (capture === 0 || capture >= this.captures.length || this.captures[capture] === Capture.Unfinished)
      throw new LuaError("invalid capture index");
    // A position has no text, so nothing repeats it.
    if (this.captures[capture] === Capture.Position) this.add(Step.One, NO_BYTE);
    else this.add(Step.Reference, ANY_BYTE, capture);
  }

  private readBrackets(): ByteSet {
    const { source } = this;
    const isInverted = this.take("^");
    const start = this.at;
    // The first member may be `]` itself.
    do {
      if (this.need("malformed pattern (missing ']')") === 0x25) this.at++;
    } while (!this.take("]"));

    const set = sets.emptySet();
    const end = this.at - 1;
    for (let at = start; at < end; at++) {
      const byte = source.charCodeAt(at);
      if (source[at] === "%") {
        sets.addSet(set, ESCAPES[source.charCodeAt(++at)]);
      } else {
        if (source[at + 1] === "-" && at + 2 < end) at += 2;
        sets.addRange(set, byte, source.charCodeAt(at));
      }
    }
    return isInverted ? sets.complementOf(set) : set;
  }

  private readRepeat(set: ByteSet): void {
    if (this.take("*")) this.add(Step.Greedy, set, 0);
    else if (this.take("+")) this.add(Step.Greedy, set, 1);
    else if (this.take("-")) this.add(Step.Lazy, set);
    else this.add(this.take("?") ? Step.Optional : Step.One, set);
  }
}

/** Works out where each repeat stops, last to first, and returns the set with which the whole pattern can begin. */
function lookAhead(items: readonly Item[]): ByteSet {
  /** The items after the present one cannot match at a byte outside this set. */
  let follow = ANY_BYTE;
  for (let index = items.length - 1; index >= 0; index--) {
    const item = items[index];
    const { step, set } = item;
    if (step === Step.Greedy) item.until = targetOf(sets.complementOf(set));
    if (step === Step.Lazy) item.until = targetOf(sets.addSet(sets.complementOf(set), follow));
    if (step === Step.Greedy && !sets.overlap(set, follow)) item.step = Step.Possessive;
    const mayBeEmpty = step === Step.Lazy || step === Step.Optional || (step === Step.Greedy && item.argument === 0);
    if (mayBeEmpty) follow = follow === ANY_BYTE ? follow : sets.addSet(sets.copyOf(set), follow);
    else if (step !== Step.Mark) follow = set;
  }
  return follow;
}
