import { decodeUtf8, type Failure } from "../lua/index.js";

/** `syntax` is for source that does not compile, and `memory` also for a value that is too large to copy. */
export type ScriptErrorKind = "syntax" | "runtime" | "fuel" | "memory";

/** A script chooses its error messages, so only this much of one is kept. */
const LONGEST_MESSAGE = 4096;

/** What went wrong in a script. If a host function's own fault led to it, that is its `cause`. */
export class ScriptError extends Error {
  override readonly name = "ScriptError";
  /** The script or module, and the line in it, where these are known. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** The Lua calls that were in progress, as `debug.traceback` shows them. Empty if there were none. */
  readonly traceback: string;

  constructor(
    readonly kind: ScriptErrorKind,
    message: string,
    details: { file?: string; line?: number; traceback?: string; cause?: unknown } = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.file = details.file;
    this.line = details.line;
    this.traceback = details.traceback ?? "";
  }
}

export const readable = (bytes: string): string => decodeUtf8(bytes.slice(0, LONGEST_MESSAGE));

/** The name of the chunk that starts a script written in a dialect. It raises nothing but that script's syntax errors. */
export const LAUNCHER = "(launcher)";

const POSITION = /^([^\n]*?):(\d+): /;

/** How `require` and `import` report a module's syntax error, perhaps of a module that the module imports. */
const IN_MODULE = /^.* does not compile:\n {2}([^\n]*?):(\d+): /s;

/** `problem` is what `load` answered for a script. */
export function compileError(problem: string, file: string): ScriptError {
  const line = POSITION.exec(problem)?.[2];
  const kind = problem.includes("(limit: memory") ? "memory" : "syntax";
  return new ScriptError(kind, readable(problem), { file, line: line === undefined ? undefined : Number(line) });
}

export function errorFrom(failure: Failure, given: ScriptErrorKind, cause?: unknown): ScriptError {
  const message = readable(failure.message);
  const inModule = given === "runtime" ? IN_MODULE.exec(message) : null;
  const isLauncher = failure.source === LAUNCHER;
  // The module system raises errors on a script's behalf, and their messages say where.
  const named = inModule ?? (isLauncher || failure.source?.startsWith("/rom/") ? POSITION.exec(message) : null);
  const [file, line] = named
    ? [named[1], Number(named[2])]
    : [failure.source && readable(failure.source), failure.line];
  const kind = inModule || (given === "runtime" && isLauncher) ? "syntax" : given;
  const position = kind === "fuel" && file ? `${file}:${line}: ` : "";
  return new ScriptError(kind, position + message, { file, line, traceback: readable(failure.traceback), cause });
}
