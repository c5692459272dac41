/** The limits on reading source, and the wording of its errors, for Lua's parser and the dialects' alike. */

import { isUtf16, withoutByteOrderMark } from "../../base/text.js";
import type { Sliced } from "../runtime/sliced.js";

export interface Limited {
  readonly source: string;
  readonly syntaxDepth: number;
  /** Mebibytes that the parser may take. */
  readonly memory: number;
  /** Steps, of a few nanoseconds each, after which the parser gives up. */
  readonly effort: number;
}

/** What reading some source took. It is the same on every run, so it can stand in for reading it again. */
export interface Work {
  readonly steps?: number;
  readonly bytes?: number;
}

export interface Refused extends Work {
  readonly status: "refused";
  readonly message: string;
  readonly line?: number;
}

interface GaveUp {
  readonly status: "gave up";
}

export type Supervised<Result> = Result | Refused | GaveUp;

/** A `#!` line. The line break stays, so that lines keep their numbers. */
const PREAMBLE = /^#[^\r\n]*/;

/** These match UTF-8 and, at the start of a token, Windows-1252. */
const CURLY_QUOTE = /\xe2\x80[\x98\x99\x9c-\x9e]|^[\x91-\x94]/;
const NO_BREAK_SPACE = /^\xc2?\xa0/;

const MISSING_OPERATORS = new Map([
  ["'//'", "math.floor(a / b), or bit32 for bits"],
  ["'&'", "bit32.band"],
  ["'|'", "bit32.bor"],
  ["'~'", "bit32.bxor or bit32.bnot"],
  ["'<<'", "bit32.lshift"],
  ["'>>'", "bit32.rshift"],
]);

/** A token longer than this is cut short in a message. */
const NEAR_LENGTH = 200;

/** Mebibytes, whatever a machine may have. The compiler's addresses have 32 bits. */
const MOST_MEMORY = 1024;

/** Thrown through the parser to end it. */
class Stop {
  constructor(readonly result: Refused | GaveUp) {}
}

export class Supervisor {
  readonly syntaxDepth: number;
  readonly effort: number;
  /** The bytes that may be taken. */
  readonly room: number;
  private steps = 0;
  private bytes = 0;

  constructor(
    request: Limited,
    private readonly text: string,
  ) {
    this.syntaxDepth = request.syntaxDepth;
    this.effort = request.effort;
    this.room = Math.min(request.memory, MOST_MEMORY) * 2 ** 20;
  }

  get work(): Work {
    return { steps: this.steps, bytes: this.bytes };
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.effort) throw new Stop({ status: "gave up" });
  }

  /** Each byte goes with a step of work. */
  allocate(bytes: number): void {
    this.bytes += bytes;
    this.spend(bytes);
    if (this.bytes <= this.room) return;
    const message = `not enough memory to compile (limit: memory = ${this.room / 2 ** 20} MiB)`;
    throw new Stop({ status: "refused", message });
  }

  fail(problem: string, line: number, near?: string, offset = 0): never {
    let message = problem;
    if (near !== undefined) {
      const hint = this.hintFor(problem, near, offset);
      message += ` near ${near.length > NEAR_LENGTH ? `${near.slice(0, NEAR_LENGTH)}...'` : near}`;
      if (hint) message += ` (${hint})`;
    }
    throw new Stop({ status: "refused", message, line });
  }

  private hintFor(problem: string, near: string, offset: number): string | undefined {
    const replacement = MISSING_OPERATORS.get(near);
    if (replacement) return `this Lua has no integer operators; use ${replacement}`;
    // The lexer takes a character outside ASCII a byte at a time, and is one byte past that.
    const character = near.startsWith("'<\\") ? this.text.slice(offset - 2, offset + 1) : "";
    const unfinished = near === "<eof>" ? this.text.slice(this.text.lastIndexOf("\n") + 1) : near;
    if (CURLY_QUOTE.test(problem === "unfinished string" ? unfinished : character)) {
      return `curly quotes do not make a string; use " or '`;
    }
    return NO_BREAK_SPACE.test(character) ? "this is a no-break space; use an ordinary one" : undefined;
  }
}

/** Runs `work` on the source without its preamble, and turns whatever stops it into a result. */
export function* supervise<Result extends object>(
  request: Limited,
  work: (supervisor: Supervisor, text: string) => Sliced<Result>,
): Sliced<Supervised<Result>> {
  if (isUtf16(request.source)) {
    return { status: "refused", message: "the source is saved as UTF-16; save it as UTF-8", line: 1 };
  }
  const text = withoutByteOrderMark(request.source).replace(PREAMBLE, "");
  const supervisor = new Supervisor(request, text);
  try {
    return Object.assign(yield* work(supervisor, text), supervisor.work);
  } catch (error) {
    if (error instanceof Stop) return { ...error.result, ...supervisor.work };
    if (!(error instanceof RangeError)) throw error;
    return { status: "refused", message: "the source is nested too deeply to compile, whatever syntaxDepth allows" };
  }
}
