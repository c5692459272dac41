/**
 * Makes the front end quick before V8 has optimised it, which is how it reads nearly every program. None of these
 * changes the bytecode or a message.
 */
import { append, type PatchSet, redefine, replace } from "./patch.js";

/** A field that starts as NaN holds boxed doubles for good. */
const startAtZero = (times: number) => replace(/( =|:) NaN/, "$1 0", times);

const withoutAssertions = (times: number) => replace(/^ +lua_assert\(.*\);/, "", times);

/** An expression's description was three objects. */
const withoutUnion = (times: number) => replace(/\.u\.(?:ind\.(?=idx|vt)|(?=info|ival|nval))/, ".", times);

export const frontEndSpeedPatches: PatchSet = {
  "llex.js": [
    withoutAssertions(5),
    replace(/(current|linenumber|lastline|token) = NaN/, "$1 = 0", 4),
    replace("this.offset = 0;", "$& this.name = undefined;"),
    // Spaces and names are most of any source. They are taken straight from it, and not through the buffer.
    replace(
      "const llex = function(ls, seminfo) {",
      `const llex = function(ls, seminfo) {
        const { z: source } = ls;
        let { offset, current } = ls;
        const end = source.length;
        while (current === 32 || current === 9) current = offset < end ? source.charCodeAt(offset++) : EOZ;
        ls.offset = offset;
        ls.current = current;
        ls.name = undefined;`,
    ),
    replace(
      /do {\s+save_and_next\(ls\);\s+} while \(lislalnum[\s\S]*?return TK_NAME;/,
      "return readname(ls, seminfo);",
    ),
    replace(/^( +case 32 [\s\S]*?)next\(ls\);/, "$1skip(ls, SPACES);"),
    replace(
      /while \(!currIsNewline\(ls\) && ls.current !== EOZ\)\s+next\(ls\);/,
      "if (ls.current !== EOZ) skip(ls, LINE);",
    ),
    replace(
      "true), toLatin1(ls.buff.buffer, 0, ls.buff.n)",
      "true), ls.name ?? toLatin1(ls.buff.buffer, 0, ls.buff.n)",
    ),
    append(`const SPACES = /[ \\t\\f\\v]*/y, LINE = /[^\\r\\n]*/y, NAME = /\\w*/y;
      const KEYWORDS = new Map(luaX_tokens.slice(0, 22).map((word, index) => [word, FIRST_RESERVED + index]));
      // The parser decides whether this one is a keyword.
      KEYWORDS.delete("goto");
      function skip(ls, pattern) {
        pattern.lastIndex = ls.offset - 1;
        pattern.test(ls.z);
        const end = ls.offset = pattern.lastIndex;
        next(ls);
        return end;
      }
      function readname(ls, seminfo) {
        const start = ls.offset - 1;
        const name = ls.name = seminfo.ts = ls.z.slice(start, skip(ls, NAME));
        return (name.length <= 8 && KEYWORDS.get(name)) || TK_NAME;
      }`),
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
  ],

  "lcode.js": [
    withoutAssertions(22),
    withoutUnion(66),
    replace(".u.ind.t", ".table", 4),
    replace(/^ +dischargejpc\(fs\);/, "if (fs.jpc !== NO_JUMP) $&"),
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
  ],
};
