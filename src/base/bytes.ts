/** Bytes come in two forms: a `Uint8Array`, and a string with one character for each byte (Latin-1), as Lua's are. */
import { isomorphicDecode } from "@exodus/bytes/encoding-lite.js";

export const toLatin1 = (bytes: Uint8Array, start = 0, end = bytes.length): string =>
  isomorphicDecode(bytes.subarray(start, end));

/** Returns the offset after what it wrote. */
export function writeLatin1(target: Uint8Array, offset: number, text: string): number {
  for (let index = 0; index < text.length; index++) target[offset + index] = text.charCodeAt(index);
  return offset + text.length;
}

export function fromLatin1(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  writeLatin1(bytes, 0, text);
  return bytes;
}

/** The same memory, not a copy. */
export const viewBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** `equalBytes` takes as long wherever they differ, so it is safe for comparing a secret. */
export { bytesToHex as toHex, equalBytes } from "@noble/ciphers/utils.js";

/** Up to this length, a loop is quicker than a regular expression. */
const SHORT = 24;
const BEYOND_ASCII = /[\u0080-\uffff]/;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function isAscii(text: string): boolean {
  if (text.length > SHORT) return !BEYOND_ASCII.test(text);
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7f) return false;
  return true;
}

/** Text as a string of the bytes of its UTF-8 form. */
export const encodeUtf8 = (text: string): string => (isAscii(text) ? text : toLatin1(encoder.encode(text)));

/** Bytes that are not UTF-8 become U+FFFD. */
export const decodeUtf8 = (bytes: string): string => (isAscii(bytes) ? bytes : decoder.decode(fromLatin1(bytes)));

/** The text that some bytes spell, or nothing if they are not UTF-8. */
export function decodeValidUtf8(bytes: string): string | undefined {
  const text = decodeUtf8(bytes);
  return text === bytes || !text.includes("\ufffd") || encodeUtf8(text) === bytes ? text : undefined;
}
