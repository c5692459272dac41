/** Leaves out Fengari's interpreter, of which its parser needs one function, for folding constants. */
import type { PatchSet } from "./patch.js";

const only = (exported: string) => [() => `module.exports = { ${exported} };`];

export const parserOnlyPatches: PatchSet = {
  "ldo.js": only(""),
  "lstate.js": only(""),
  "lvm.js": only(`tonumber: (box) => typeof box.value === "number" && box.value`),
};
