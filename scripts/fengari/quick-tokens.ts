/** Takes the commonest tokens straight from the source. Fengari's lexer, which goes through a buffer, gets the rest. */
import { append, type PatchSet, prepend, replace } from "./patch.js";

const QUICK_TOKENS = String.raw`
  const SPACES = /[ \t\f\v]*/y, LINE = /[^\r\n]*/y, NAME = /\w*/y, PLAIN_STRING = /"[^"\\\r\n]*"|'[^'\\\r\n]*'/y;
  const WHOLE_NUMBER = /\d{0,14}(?![\w.])/y;
  const KEYWORDS = new Map(luaX_tokens.slice(0, 22).map((word, index) => [word, FIRST_RESERVED + index]));
  // The parser decides whether this one is a keyword.
  KEYWORDS.delete("goto");

  const LETTER = 0, ALONE = 1, QUOTE = 2, DIGIT = 3, BEFORE_NAME = 4, EQUALS = 5;
  const CLASSES = [/[A-Za-z_]/, /[(){}\],;+*#%^]/, /["']/, /\d/, /[.:]/, /=/];
  const CLASS_OF = Array.from({ length: 256 }, (_, code) =>
    CLASSES.findIndex((pattern) => pattern.test(String.fromCharCode(code))));

  function skip(ls, pattern) {
    pattern.lastIndex = ls.offset - 1;
    pattern.test(ls.z);
    ls.offset = pattern.lastIndex;
    next(ls);
  }

  function takeLongString(ls, seminfo, level) {
    const { z: source, offset } = ls;
    const equals = "=".repeat(level);
    const end = source.indexOf("]" + equals + "]", offset);
    const text = source.slice(offset, end);
    if (end < 0 || text.includes("\r")) return false;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) ls.linenumber++;
    if (seminfo) {
      seminfo.ts = text[0] === "\n" ? text.slice(1) : text;
      ls.text = "[" + equals + "[" + seminfo.ts + "]" + equals + "]";
    }
    ls.offset = end + level + 2;
    next(ls);
    return true;
  }

  function llex(ls, seminfo) {
    const { z: source } = ls;
    const { length } = source;
    let { offset, current } = ls;
    while (current === 32 && offset < length) current = source.charCodeAt(offset++);
    if (current === 10 && offset < length && source.charCodeAt(offset) !== 13) {
      ls.linenumber++;
      SPACES.lastIndex = offset;
      SPACES.test(source);
      offset = SPACES.lastIndex;
      current = offset < length ? source.charCodeAt(offset++) : EOZ;
    }
    const kind = current === EOZ ? -1 : CLASS_OF[current];
    let token = 0, end = offset;
    if (kind === LETTER) {
      NAME.lastIndex = offset;
      NAME.test(source);
      end = NAME.lastIndex;
      const name = ls.text = seminfo.ts = source.slice(offset - 1, end);
      token = (end - offset < 8 && KEYWORDS.get(name)) || TK_NAME;
    } else if (kind === ALONE) token = current;
    else if (kind === QUOTE) {
      PLAIN_STRING.lastIndex = offset - 1;
      if (PLAIN_STRING.test(source)) {
        end = PLAIN_STRING.lastIndex;
        ls.text = source.slice(offset - 1, end);
        seminfo.ts = source.slice(offset, end - 1);
        token = TK_STRING;
      }
    } else if (kind === DIGIT) {
      WHOLE_NUMBER.lastIndex = offset;
      if (WHOLE_NUMBER.test(source)) {
        end = WHOLE_NUMBER.lastIndex;
        seminfo.r = Number(ls.text = source.slice(offset - 1, end));
        token = TK_FLT;
      }
    } else if (kind >= BEFORE_NAME && offset < length) {
      const following = source.charCodeAt(offset);
      if (kind === EQUALS ? following !== 61 : CLASS_OF[following] === LETTER) token = current;
    }
    if (token === 0) {
      ls.offset = offset;
      ls.current = current;
      return readtoken(ls, seminfo);
    }
    ls.current = end < length ? source.charCodeAt(end++) : EOZ;
    ls.offset = end;
    return token;
  }`;

export const quickTokenPatches: PatchSet = {
  "llex.js": [
    // `text` is the last token, for a message, unless that is in the buffer.
    replace("this.offset = 0;", "$& this.text = undefined;"),
    replace(
      "true), toLatin1(ls.buff.buffer, 0, ls.buff.n)",
      "true), ls.text ?? toLatin1(ls.buff.buffer, 0, ls.buff.n)",
    ),
    replace("const llex = function(ls, seminfo) {", "const readtoken = function(ls, seminfo) { ls.text = undefined;"),
    replace(/do {\s+save_and_next\(ls\);\s+} while \(lislalnum[\s\S]*?return TK_NAME;/, "return llex(ls, seminfo);"),
    replace(/^( +case 32 [\s\S]*?)next\(ls\);/, "$1skip(ls, SPACES);"),
    replace(
      /while \(!currIsNewline\(ls\) && ls.current !== EOZ\)\s+next\(ls\);/,
      "if (ls.current !== EOZ) skip(ls, LINE);",
    ),
    prepend("read_long_string", "if (takeLongString(ls, seminfo, sep)) return;"),
    append(QUICK_TOKENS),
  ],
};
