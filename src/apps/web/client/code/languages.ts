/** Highlighting and indentation for Lua, and for the two dialects that add to it. */
import { StreamLanguage, type StreamParser, type StringStream } from "@codemirror/language";
import { lua } from "@codemirror/legacy-modes/mode/lua";
import type { Extension } from "@codemirror/state";
import { DIALECT_KEYWORDS } from "../../../../lua/dialect/keywords.js";

/** The part of the Lua mode's state that a dialect shares, and what the dialects add to it. */
interface State {
  indentDepth: number;
  inTemplate?: boolean;
}

/** Whether a name is a keyword, given the text of its line on either side. */
type KeywordTest = (word: string, before: string, after: string) => boolean;

const base = lua as StreamParser<State>;

const CLOSERS = /^\s*(?:catch|finally|end_[a-z]+)\b/;

const KEYWORDS: Record<keyof typeof DIALECT_KEYWORDS, readonly string[]> = DIALECT_KEYWORDS;

/** The words of `.luax` are ordinary names except at the start of a statement, and inside an import or an export. */
const isLuaxKeyword: KeywordTest = (word, before, after) => {
  if (!KEYWORDS.luax.includes(word)) return false;
  if (/(?:^|;)\s*(?:import|export|from)\s[^=(]*$/.test(before)) return true;
  return /(?:^|[;)}]|\b(?:do|then|else|end))\s*$/.test(before) && !/^\s*[=,(:[]/.test(after);
};

/** Luan's text from `%>` to `<%`. */
function readTemplate(stream: StringStream, state: State): string | undefined {
  if (!state.inTemplate && !stream.match("%>")) return undefined;
  state.inTemplate = !stream.match(/^.*?<%=?/);
  if (state.inTemplate) stream.skipToEnd();
  return "string";
}

function dialect(isKeyword: KeywordTest, hasTemplates: boolean): Extension {
  return StreamLanguage.define<State>({
    ...base,
    token(stream, state) {
      const style = (hasTemplates && readTemplate(stream, state)) || base.token(stream, state);
      const word = stream.current();
      const { string: line, start, pos: end } = stream;
      if (style !== "variable") return style;
      const after = line.slice(end);
      // Only calls are coloured, or nearly the whole of a program would be.
      if (!isKeyword(word, line.slice(0, start), after))
        return /^\s*[("'{]/.test(after) ? "variableName.function" : null;
      if (word === "try") state.indentDepth++;
      if (word.startsWith("end_")) state.indentDepth--;
      return "keyword";
    },
    indent: (state, textAfter, context) =>
      base.indent?.(state, CLOSERS.test(textAfter) ? "end" : textAfter, context) ?? null,
    languageData: { ...base.languageData, indentOnInput: /^\s*(?:end|until|else|catch|finally|[)}])$/ },
  });
}

export const LANGUAGES = {
  lua: dialect(() => false, false),
  luax: dialect(isLuaxKeyword, false),
  luan: dialect((word) => KEYWORDS.luan.includes(word), true),
};

export type Language = keyof typeof LANGUAGES;

/** A file with no ending is Lua too, as programs often are. */
export function languageOf(name: string): Language | undefined {
  if (/\.luax$/i.test(name)) return "luax";
  if (/\.luan$/i.test(name)) return "luan";
  return /\.(?:lua|bot)$|(?:^|\/)[^./]+$/i.test(name) ? "lua" : undefined;
}
