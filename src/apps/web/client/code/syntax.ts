/** Finds syntax errors with the parser that will run the code. */
import { decodeValidUtf8, encodeUtf8 } from "../../../../base/bytes.js";
import { parse } from "../../../../lua/compile/parse.js";
import { translate } from "../../../../lua/dialect/translate.js";
import type { Language } from "./languages.js";

/** The parser gives up after about a tenth of a second, so that a huge file never holds up typing. */
const LIMITS = { syntaxDepth: 200, memory: 256, effort: 50_000_000 };

export interface SyntaxProblem {
  readonly line: number;
  readonly message: string;
}

export function findSyntaxProblem(text: string, language: Language): SyntaxProblem | undefined {
  const request = { ...LIMITS, source: encodeUtf8(text) };
  const dialect = language === "luan" ? "luan+env" : language;
  const result = dialect === "lua" ? parse(request) : translate(request, { dialect, links: "" });
  if (result.status !== "refused" || result.line === undefined) return undefined;
  return { line: result.line, message: decodeValidUtf8(result.message) ?? result.message };
}
