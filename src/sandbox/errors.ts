import { decodeUtf8, encodeUtf8, type Failure } from "../lua/index.js";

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

/** The module system raises errors on a script's behalf, and their messages say where. */
function attribute(failure: Failure): Failure {
  const isModuleSystem = failure.source === LAUNCHER || failure.source?.startsWith("/rom/");
  const [, source, line] = (isModuleSystem && /^([^\n]*?):(\d+): /.exec(readable(failure.message))) || [];
  return source === undefined ? failure : { ...failure, source: encodeUtf8(source), line: Number(line) };
}

export function errorFrom(failure: Failure, given: ScriptErrorKind, cause?: unknown): ScriptError {
  const kind = given === "runtime" && failure.source === LAUNCHER ? "syntax" : given;
  const { message, source, line, traceback } = attribute(failure);
  const file = source && readable(source);
  const position = kind === "fuel" && file ? `${file}:${line}: ` : "";
  return new ScriptError(kind, position + readable(message), { file, line, traceback: readable(traceback), cause });
}
