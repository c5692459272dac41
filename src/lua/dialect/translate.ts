/** Turns `.luax` and `.luan` into plain Lua, under the parser's limits. Like the parser, it runs on either thread. */
import { type Limited, type Supervised, supervise, type Work } from "../compile/supervisor.js";
import { runToEnd } from "../runtime/sliced.js";
import { Cursor } from "./cursor.js";
import { Lexer } from "./lexer.js";
import { LuanParser } from "./luan.js";
import { LuaxParser } from "./luax.js";
import { readLinks } from "./outline.js";
import { Parser } from "./parser.js";

/** Plain `lua` is only outlined. `luan+env` is Luan whose free names are fields of its environment. */
export const DIALECTS = ["lua", "luax", "luan", "luan+env"] as const;
export type Dialect = (typeof DIALECTS)[number];

export interface Translation {
  readonly dialect: Dialect;
  /** See `readLinks`. */
  readonly links: string;
}

export interface Translated extends Work {
  readonly status: "translated";
  readonly code: string;
  readonly outline: string;
}

/** What a byte of links may come to, as words, shapes and variables. */
const LINK_BYTES = 40;

function parserFor({ dialect, links }: Translation, cursor: Cursor): Parser {
  cursor.supervisor.allocate(links.length * LINK_BYTES);
  if (dialect === "lua") return new Parser(cursor);
  return dialect === "luax" ? new LuaxParser(cursor, readLinks(links)) : new LuanParser(cursor, dialect !== "luan");
}

export const translate = (request: Limited, translation: Translation): Supervised<Translated> =>
  runToEnd(
    supervise(request, function* (supervisor, text) {
      const cursor = new Cursor(new Lexer(text, supervisor, translation.dialect.startsWith("luan")), supervisor);
      const parser = parserFor(translation, cursor);
      yield parser.chunk();
      return { status: "translated", code: cursor.finish(), outline: parser.outline.toLua() };
    }),
  );
