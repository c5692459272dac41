/**
 * Makes Fengari's lexer, parser and code generator accept CC:Tweaked's Lua, in CC:Tweaked's words, within limits.
 * Where they expect a Lua state, `L`, they are given the `ParserHost` of src/lua/compile/fengari.d.ts.
 */
import { append, type PatchSet, prepend, redefine, replace } from "./patch.js";

export const frontEndPatches: PatchSet = {
  "llex.js": [
    append(`const { toLatin1 } = require("moonrack:bytes");`),
    replace("ls.current = ls.z.zgetc();", "ls.current = ls.offset < ls.z.length ? ls.z.charCodeAt(ls.offset++) : EOZ;"),
    replace("this.envn = null;", "$& this.offset = 0;"),
    replace("luaS_bless(L, LUA_ENV)", "LUA_ENV"),
    replace("luaS_hash(e)", "e"),
    redefine("isreserved", "(name) => name in token_to_index"),
    redefine("luaX_newstring", "(ls, text) => text"),
    replace("ls.buff.buffer.subarray(", "toLatin1(ls.buff.buffer, ", 2),
    replace(/(luaX_newstring\(ls|true\)), luaZ_buffer\(ls.buff\)/, "$1, toLatin1(ls.buff.buffer, 0, ls.buff.n)", 2),
    redefine(
      "lexerror",
      "(ls, message, token) => ls.L.fail(message, ls.linenumber, token ? txtToken(ls, token) : undefined, ls.offset)",
    ),

    // The parser decides whether `goto` is a keyword, and may by then have looked ahead already.
    replace(
      "lua_assert(ls.lookahead.token === TK_EOS);",
      "if (ls.lookahead.token !== TK_EOS) return ls.lookahead.token;",
    ),
    // An unknown escape is its letter.
    replace(/esccheck\(ls, lisdigit.*/, "if (!lisdigit(ls.current)) { c = ls.current; will = 'read_save'; break; }"),
    replace("decimal escape too large", "escape sequence too large"),
    replace("(starting at line", "(started at line"),
  ],

  "lfunc.js": [replace("this.id = L.l_G.id_counter++;", "L.allocate(600);"), replace(/this\.cache = null;.*/, "")],

  "lopcodes.js": [
    // An object with a field for each operand is three times the size.
    redefine(
      "fullins",
      `(instruction) => typeof instruction === "number" ? new Instruction(instruction) : instruction`,
    ),
    append(`class Instruction {
      constructor(code) { this.code = code; }
      get opcode() { return this.code & 0x3f; }
      get A() { return (this.code >>> 6) & 0xff; }
      get B() { return this.code >>> 23; }
      get C() { return (this.code >>> 14) & 0x1ff; }
      get Bx() { return this.code >>> 14; }
      get Ax() { return this.code >>> 6; }
      get sBx() { return (this.code >>> 14) - 131071; }
    }`),
  ],

  "lcode.js": [
    // JavaScript's powers differ between engines in the last bit, so only the exact ones of two are folded.
    prepend(
      "validop",
      "if (op === require('./defs.js').LUA_OPPOW) return v1.value === 2 && (v2.value & 63) === v2.value;",
    ),
    redefine(
      "addk",
      `(fs, key, constant) => {
        const known = fs.constantIndex.get(constant.value);
        if (known !== undefined) return known;
        fs.ls.L.allocate(128 + (constant.value?.length ?? 0));
        fs.constantIndex.set(constant.value, fs.nk);
        fs.f.k[fs.nk] = constant;
        return fs.nk++;
      }`,
    ),
    // Walking to the end of the shorter list, not always of the first, keeps a long chain of `or` linear.
    redefine(
      "luaK_concat",
      `(fs, first, second) => {
        if (first === NO_JUMP) return second;
        if (second === NO_JUMP) return first;
        for (let a = first, b = second; ; a = getjump(fs, a), b = getjump(fs, b)) {
          if (getjump(fs, a) === NO_JUMP) { fixjump(fs, a, second); return first; }
          if (getjump(fs, b) === NO_JUMP) { fixjump(fs, b, first); return second; }
        }
      }`,
    ),
    prepend("getjump", "fs.ls.L.spend(1);"),
    prepend("luaK_code", "fs.ls.L.allocate(64);"),
    replace("function or expression needs too many registers", "function or expression too complex"),
  ],

  "lparser.js": [
    redefine(
      "luaY_parser",
      `function* (L, source) {
        const ls = new llex.LexState();
        const fs = new FuncState();
        fs.f = new Proto(L);
        ls.buff = { buffer: null, n: 0 };
        ls.dyd = new Dyndata();
        ls.dyd.actvar.n = ls.dyd.gt.n = ls.dyd.label.n = 0;
        // The lexer starts on an imaginary space, and reads the first byte for itself.
        llex.luaX_setinput(L, ls, source, null, 32);
        mainfunc(ls, fs);
        return fs.f;
      }`,
    ),
    // As in Lua 5.4, a label may not repeat one of an enclosing block.
    replace("let i = fs.bl.firstlabel; i < ll.n;", "let i = outermost(fs.bl).firstlabel; i < ll.n;"),
    append("function outermost(block) { while (block.previous) block = block.previous; return block; }"),
    replace("this.freereg = NaN;", "$& this.constantIndex = new Map();"),
    replace(`luaS_newliteral(ls.L, "break")`, `"break"`, 2),
    replace(".getstr()", "", 4),

    // Every search for a variable or a label, which is what hostile source makes quadratic, compares names.
    redefine("eqstr", "(L, a, b) => { L.spend(1 + (a.length >> 5)); return a === b; }"),
    replace(/eqstr\((up\[i\]|n,|label,)/, "eqstr(fs.ls.L, $1", 3),
    replace(/eqstr\((gt|lb|gl)\./, "eqstr(ls.L, $1.", 3),
    prepend("closegoto", "ls.L.spend(ls.dyd.gt.n - g);"),
    prepend("findlabel", "ls.L.spend(1);"),
    prepend("singlevaraux", "fs?.ls.L.spend(1);"),
    prepend("newlabelentry", "ls.L.allocate(96);"),
    prepend("registerlocalvar", "ls.L.allocate(96 + varname.length);"),
    prepend("newupvalue", "fs.ls.L.allocate(64 + name.length);"),
    prepend("addprototype", `checklimit(ls.fs, ls.fs.np + 1, 2 ** 18 - 1, "functions");`),

    redefine(
      "errorlimit",
      `(fs, limit, what) => {
        const where = fs.f.linedefined === 0 ? "main function" : "function at line " + fs.f.linedefined;
        semerror(fs.ls, where + " has more than " + limit + " " + what);
      }`,
    ),
    replace(/checklimit\(ls.fs, (.*), LUAI_MAXCCALLS, .*/, "checkdepth(ls, $1);", 2),
    append(`function checkdepth(ls, depth) {
      if (depth <= ls.L.deepest) return;
      ls.L.deepest = depth;
      checklimit(ls.fs, depth, ls.L.syntaxDepth, "syntax levels (limit: syntaxDepth = " + ls.L.syntaxDepth + ")");
    }`),
    redefine(
      "undefgoto",
      `(ls, jump) => {
        const problem = jump.name === "break" ? "break outside loop" : "no visible label '" + jump.name + "' for <goto>";
        ls.L.fail(problem + " at line " + jump.line, jump.line);
      }`,
    ),

    append(`function recognisegoto(ls) {
      if (ls.t.token === R.TK_NAME && ls.t.seminfo.ts === "goto" && llex.luaX_lookahead(ls) === R.TK_NAME)
        ls.t.token = R.TK_GOTO;
    }`),
    replace("switch(ls.t.token) {\n        case 59", "recognisegoto(ls); $&"),
    replace("checknext(ls, R.TK_THEN);", "$& recognisegoto(ls);"),
    replace(/^ *case .*return OPR_(IDIV|BAND|BOR|BXOR|SHL|SHR|BNOT);/, "", 7),
    // A call belongs to the line where its arguments begin, which matters in a chain of methods.
    prepend("funcargs", "line = ls.linenumber;"),
  ],
};
