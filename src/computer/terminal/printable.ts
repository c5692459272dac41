/** Turns a program's output into text that is safe to send to the user's terminal. */
import { decodeUtf8 } from "../../base/bytes.js";
import { GLYPHS } from "./charset.js";

const TAIL = "[\\x80-\\xbf]";

/** One character in UTF-8, leaving out overlong forms, surrogates, and the controls U+0080 to U+009F. */
const CHARACTER = [
  "\\xc2[\\xa0-\\xbf]",
  `[\\xc3-\\xdf]${TAIL}`,
  `(?:\\xe0[\\xa0-\\xbf]|[\\xe1-\\xec\\xee\\xef]${TAIL}|\\xed[\\x80-\\x9f])${TAIL}`,
  `(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3]${TAIL}|\\xf4[\\x80-\\x8f])${TAIL}{2}`,
].join("|");

const NOT_PLAIN = new RegExp(`((?:${CHARACTER}){1,256})|\\r\\n|[^ -~\\t\\n]`, "g");

const UNFINISHED = new RegExp(`(?:\\r|[\\xc2-\\xf4]|[\\xe0-\\xf4]${TAIL}|[\\xf0-\\xf4]${TAIL}{2})$`);

/**
 * Valid UTF-8, tabs and line ends pass through. Every other byte becomes its picture in ComputerCraft's character
 * set, so none can act as a control.
 */
export function printable(bytes: string): string {
  return bytes.replace(NOT_PLAIN, (match, utf8: string | undefined) => {
    if (utf8 !== undefined) return decodeUtf8(utf8);
    return match === "\r\n" ? "\n" : GLYPHS[match.charCodeAt(0)];
  });
}

/** `printable` for output that arrives in pieces, which may split a character. */
export class PrintableStream {
  private held = "";

  push(bytes: string): string {
    const all = this.held + bytes;
    this.held = UNFINISHED.exec(all.slice(-3))?.[0] ?? "";
    return printable(all.slice(0, all.length - this.held.length));
  }

  /** Gives up waiting for the rest of a character. */
  end(): string {
    const rest = printable(this.held);
    this.held = "";
    return rest;
  }
}
