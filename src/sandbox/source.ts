import { type Compiled, encodeUtf8, LuaSyntaxError, type Machine } from "../lua/index.js";
import { readable, ScriptError } from "./errors.js";
import type { Source } from "./options.js";
import { toBytes } from "./to-lua.js";

export type Compilation = Compiled | ScriptError;

/** Compiles a script or module. Whatever is wrong with the source is the answer, and is not thrown. */
export function compile(
  machine: Machine,
  source: Source,
  name: string,
  inline: boolean,
): Compilation | Promise<Compilation> {
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throw new TypeError(`The source of ${name} must be a string or a Uint8Array, not ${typeof source}.`);
  }
  const refuse = (cause: unknown): ScriptError => {
    if (!(cause instanceof LuaSyntaxError))
      return new ScriptError("runtime", `${name}: the compiler failed`, { file: name, cause });
    const kind = cause.message.includes("(limit: memory") ? "memory" : "syntax";
    return new ScriptError(kind, readable(cause.message), { file: name, line: cause.line });
  };
  try {
    const compiled = machine.compile(toBytes(source), `@${encodeUtf8(name)}`, inline);
    return compiled instanceof Promise ? compiled.catch(refuse) : compiled;
  } catch (error) {
    return refuse(error);
  }
}
