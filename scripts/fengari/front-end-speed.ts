/**
 * Makes the front end quick before V8 has optimised it, which is how it reads nearly every program. None of these
 * changes the bytecode or a message.
 */
import { constantsAsNumbers } from "./constants.js";
import { append, type PatchSet, prepend, redefine, replace } from "./patch.js";

/** A field that starts as NaN holds boxed doubles for good. */
const startAtZero = (times: number) => replace(/( =|:) NaN/, "$1 0", times);

const withoutAssertions = (times: number) => replace(/^ +lua_assert\(.*\);/, "", times);

/** An expression's description was three objects. */
const withoutUnion = (times: number) => replace(/\.u\.(?:ind\.(?=idx|vt)|(?=info|ival|nval))/, ".", times);

/** Its messages are JavaScript's strings already. */
const withoutConversions = (times: number) => replace(/to_luastring\(("[^"\n]*"), true\)/, "$1", times);

/** V8 hashes a very long string by its length alone. */
const SHORT_NAME = 64;

export const frontEndSpeedPatches: PatchSet = {
  "llex.js": [
    withoutAssertions(5),
    replace("this.envn = null;", `$& this.declared = new Set(["_ENV"]);`),
    replace(/(current|linenumber|lastline|token) = NaN/, "$1 = 0", 4),
    constantsAsNumbers,
  ],

  "lopcodes.js": [
    redefine(
      "setarg",
      `(instruction, value, at, size) => {
        const mask = ~(-1 << size) << at;
        instruction.code = (instruction.code & ~mask) | ((value << at) & mask);
        return instruction;
      }`,
    ),
    replace("module.exports.BITRK", "module.exports.create = (code) => new Instruction(code); $&"),
  ],

  "lcode.js": [
    withoutAssertions(22),
    withoutUnion(66),
    replace(".u.ind.t", ".table", 4),
    replace(/^ +dischargejpc\(fs\);/, "if (fs.jpc !== NO_JUMP) $&"),
    redefine(
      "luaK_codeABC",
      "(fs, op, a, b, c) => luaK_code(fs, lopcodes.create(op | (a << 6) | (b << 23) | (c << 14)))",
    ),
    redefine(
      "freeexp",
      `(fs, e) => {
      if (e.k === lparser.expkind.VNONRELOC && e.info >= fs.nactvar && e.info < lopcodes.BITRK) fs.freereg--;
    }`,
    ),
    redefine("freereg", "(fs, register) => { if (register >= fs.nactvar && register < lopcodes.BITRK) fs.freereg--; }"),
    replace("luaK_checkstack(fs, n);", "if (fs.freereg + n > fs.f.maxstacksize) $&"),
    replace(/hasjumps\(e\)/, "(e.t !== e.f)", 5),
    replace(/^ +let ek = lparser.expkind;/, "", 15),
    constantsAsNumbers,
  ],

  "lparser.js": [
    withoutAssertions(12),
    replace(
      /^class expdesc {[\s\S]*?^}/,
      `class expdesc {
        constructor() {
          this.k = this.info = this.idx = this.table = this.vt = this.t = this.f = this.ival = 0;
          this.nval = undefined;
        }
        to(e) {
          this.k = e.k; this.info = e.info; this.idx = e.idx; this.table = e.table; this.vt = e.vt;
          this.t = e.t; this.f = e.f; this.ival = e.ival; this.nval = e.nval;
        }
      }`,
    ),
    withoutUnion(18),
    replace(".u.ind.t", ".table", 2),
    startAtZero(26),
    redefine(
      "searchvar",
      `(fs, name) => {
        const { firstlocal, nactvar, ls, f: { locvars } } = fs;
        const active = ls.dyd.actvar.arr;
        let index = nactvar - 1;
        while (index >= 0 && locvars[active[firstlocal + index].idx].varname !== name) index--;
        ls.L.spend((nactvar - Math.max(index, 0)) * (1 + (name.length >> 5)));
        return index;
      }`,
    ),
    // Most globals have a name that no local has had, and need no search through every enclosing function.
    prepend("registerlocalvar", `if (varname.length <= ${SHORT_NAME}) ls.declared.add(varname);`),
    replace(
      "singlevaraux(fs, varname, vr, 1);",
      `if (varname.length <= ${SHORT_NAME} && !ls.declared.has(varname)) vr.k = expkind.VVOID; else $&`,
    ),
    withoutConversions(13),
    replace("llex.luaX_next(", "luaX_next(", 26),
    append("const { luaX_next } = llex;"),
    replace(
      /(?<=checknext = .*\n|str_checkname = .*\n) +check\(ls, (.*)\);/,
      "if (ls.t.token !== $1) error_expected(ls, $1);",
      2,
    ),
    constantsAsNumbers,
  ],
};
