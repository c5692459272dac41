import { tuning } from "../../src/lua/jit/tiers.js";
import { runLua } from "../support/lua.js";

let serial = 0;

/** A name that makes the compiler, and so the jit, treat source as never seen. */
export const freshName = () => `=run${String(++serial).padStart(6, "0")}`;

/**
 * Does some work with everything translated at once ("hot"), after a few runs and without the paths that they missed
 * ("warm") or never ("cold"), and collects the generated source.
 */
export async function inTier(tier, work) {
  const usual = { ...tuning };
  const generated = [];
  const thresholds = { hot: { hot: 2, warm: 8, cold: Infinity }[tier], rise: 0, usualSize: Infinity };
  if (tier === "warm") thresholds.wholeSize = 0;
  Object.assign(tuning, thresholds, { inspect: (text) => generated.push(text) });
  try {
    return { ...(await work()), generated };
  } finally {
    Object.assign(tuning, usual);
  }
}

export const runInTier = (tier, source, options = {}) =>
  inTier(tier, () => runLua(`${source}\n-- ${freshName()}`, { engine: "jit", ...options }));
