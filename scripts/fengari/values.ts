/**
 * Makes Fengari hold Moonrack's values (src/lua/runtime/values.ts). A string is a JavaScript string of bytes, every
 * number is a double, and a `TValue` is only a box: a register, a constant or an upvalue.
 */
import { type PatchSet, redefine, replace } from "./patch.js";

/** Fengari's own compiler, strings, tables, metamethods, C API and debug interface. Moonrack's take their place. */
export const DROPPED_FILES = ["lapi.js", "ldebug.js", "lparser.js", "lstring.js", "ltable.js", "ltm.js", "lundump.js"];

export const valuePatches: PatchSet = {
  "luaconf.js": [replace(/^const conf = .*/, "const conf = {};")],
  "defs.js": [
    redefine("to_luastring", "(text) => text"),
    redefine("to_jsstring", "undefined"),
    redefine("to_uristring", "undefined"),
  ],
  "lobject.js": [
    replace(
      /^class TValue {[\s\S]*?^}/,
      `class TValue {
        constructor(type, value) { this.value = value ?? undefined; this.captured = false; }
        ttisinteger() { return false; }
        ttisfloat() { return typeof this.value === "number"; }
        ttisnil() { return this.value === undefined; }
        l_isfalse() { return this.value === undefined || this.value === false; }
        setnilvalue() { this.value = undefined; }
        setbvalue(value) { this.value = value; }
        setfltvalue(value) { this.value = value; }
        chgfltvalue(value) { this.value = value; }
        setfrom(other) { this.value = other.value; }
      }`,
    ),
    redefine("luaO_chunkid", "undefined"),
  ],
  // Numeric strings take the metamethod path, where the shared arithmetic converts them.
  "lvm.js": [redefine("tonumber", `(box) => typeof box.value === "number" && box.value`)],
};
