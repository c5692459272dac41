import { Sandbox } from "../../src/index.js";

/** The result of a call that has to finish. */
export function resultOf(outcome) {
  if (outcome.status !== "finished") throw outcome.error ?? new Error(`The call is ${outcome.status}`);
  return outcome.value;
}

/** Makes sandboxes on one engine, with a script loaded. */
export const sandboxesOn =
  (engine) =>
  (source = "", options = {}) => {
    const sandbox = new Sandbox({ engine, ...options });
    resultOf(sandbox.load(source, "bot.lua"));
    return sandbox;
  };

/** An outcome as plain data: its results, or else what stopped it. */
export const brief = ({ status, values, error }) => values ?? (error ? `${error.kind}: ${error.message}` : status);

/** Ticks until a call that was paused has ended. */
export function finish(sandbox, first) {
  let outcome = first;
  for (let ticks = 0; outcome.status === "paused" && ticks < 10_000; ticks++) outcome = sandbox.tick();
  return outcome;
}

/** Lua of about 40 bytes a line, which returns the number of lines. `salt` keeps it out of the compiler's cache. */
export const longSource = (lines, salt = "") =>
  `local n = 0 --${salt}\n${Array.from({ length: lines }, (_, line) => `if n == ${line} then n = n + 1 end -- step\n`).join("")} return n`;
