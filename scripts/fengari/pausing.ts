/**
 * Makes Fengari's parser yield after each few hundred statements and expressions. That slows it by a third, so it is
 * done only for browsers, where there may be no other thread to parse on.
 */
import { type Patch, type PatchSet, prepend, replace } from "./patch.js";

/** Every function through which the parser can reach a statement or an expression. */
const RULES = `mainfunc statlist statement block body expr subexpr simpleexp suffixedexp primaryexp explist funcargs
  constructor field recfield listfield yindex assignment cond exp1 forbody fornum forlist test_then_block localfunc
  whilestat repeatstat forstat ifstat localstat funcstat exprstat retstat labelstat skipnoopstat`.split(/\s+/);

const asGenerator = (name: string): Patch[] => [
  replace(new RegExp(`^const ${name} ?= function`), "$&*"),
  (text) => text.replace(new RegExp(`(?<![\\w.])${name}\\(ls`, "g"), "yield* $&"),
];

const MAY_YIELD = "if (++ls.rules % 256 === 0) yield;";

export const pausingPatches: PatchSet = {
  "llex.js": [replace("this.envn = null;", "$& this.rules = 0;")],
  "lparser.js": [prepend("statement", MAY_YIELD), prepend("subexpr", MAY_YIELD), ...RULES.flatMap(asGenerator)],
};
