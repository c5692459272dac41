/** The one place that knows how people's editors save text. */

import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { toLatin1 } from "./bytes.js";
import { UsageError } from "./errors.js";

/** The text of a file: UTF-8, or what its byte order mark says. `name` is the file's, for the error. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = legacyHookDecode(bytes);
  // A file may hold the replacement character itself.
  const fault = text.search(toLatin1(bytes).includes("\xef\xbf\xbd") ? /\0/ : /[\0\ufffd]/);
  if (fault < 0) return text;
  const cause = text.includes("\0")
    ? "it has zero bytes, so it is binary, or UTF-16 without a byte order mark"
    : `line ${lineAt(text, fault)} has a character from another encoding, such as Windows-1252`;
  throw new UsageError(`${name} is not UTF-8 text: ${cause}. Save it as UTF-8.`);
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** For a string of bytes that is used as it is, such as Lua source. */
export const isUtf16 = (bytes: string): boolean => /^(?:\xff\xfe|\xfe\xff|(?:[^\0]\0){2}|(?:\0[^\0]){2})/.test(bytes);

export const withoutByteOrderMark = (bytes: string): string => bytes.replace(/^\xef\xbb\xbf/, "");
