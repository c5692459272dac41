/** Between a file's bytes and the editor's text. Encoding what was decoded gives back the very same bytes. */
import { decodeValidUtf8, fromLatin1, toLatin1 } from "../../../../base/bytes.js";

export const ENCODINGS = { utf8: "UTF-8", utf8Bom: "UTF-8 with BOM", latin1: "Latin-1" } as const;

export interface TextFile {
  readonly text: string;
  readonly encoding: keyof typeof ENCODINGS;
  /** Whether every line ends in CRLF. In a file of mixed endings, each CR stays in the text. */
  readonly crlf: boolean;
}

const BOM = "\ufeff";

/** What is not UTF-8 is taken for ComputerCraft's own characters, one to a byte. */
export function decodeFile(bytes: Uint8Array): TextFile {
  const latin1 = toLatin1(bytes);
  const utf8 = decodeValidUtf8(latin1);
  const encoding = utf8 === undefined ? "latin1" : utf8.startsWith(BOM) ? "utf8Bom" : "utf8";
  const text = utf8?.slice(encoding === "utf8Bom" ? BOM.length : 0) ?? latin1;
  const crlf = text.includes("\r\n") && !/(?<!\r)\n/.test(text);
  return { text: crlf ? text.replaceAll("\r\n", "\n") : text, encoding, crlf };
}

export function encodeFile({ text, encoding, crlf }: TextFile): Uint8Array {
  const stored = crlf ? text.replaceAll("\n", "\r\n") : text;
  if (encoding !== "latin1") return new TextEncoder().encode(encoding === "utf8Bom" ? BOM + stored : stored);
  const stray = /[\u0100-\u{10ffff}]/u.exec(text);
  if (!stray) return fromLatin1(stored);
  const line = text.slice(0, stray.index).split("\n").length;
  throw new Error(`Latin-1 has no "${stray[0]}", which is on line ${line}. Remove it, or save the file as UTF-8.`);
}
