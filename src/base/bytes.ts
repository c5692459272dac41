/**
 * Bytes come in two forms: a `Uint8Array`, and a string with one character for each byte (Latin-1), as Lua's are.
 * Where the runtime has Node's `Buffer`, that does the converting, several times as fast as a loop.
 */

interface NodeBuffer extends Uint8Array<ArrayBuffer> {
  toString(encoding?: "latin1" | "utf8", start?: number, end?: number): string;
  write(text: string, offset: number, encoding: "latin1"): number;
}

interface NodeBufferClass {
  new (...never: never[]): NodeBuffer;
  from(text: string, encoding: "latin1" | "utf8"): NodeBuffer;
  from(buffer: ArrayBufferLike, offset: number, length: number): NodeBuffer;
  allocUnsafe(length: number): NodeBuffer;
}

export const NodeBuffer = (globalThis as object as { Buffer?: NodeBufferClass }).Buffer;

const asBuffer = (type: NodeBufferClass, bytes: Uint8Array): NodeBuffer =>
  bytes instanceof type ? bytes : type.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Well within the arguments that any engine lets one call have. */
const CHARACTERS_PER_CALL = 8192;

/** Up to this length, a loop is quicker than a call to Node or a regular expression. */
const SHORT = 24;

export function toLatin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (NodeBuffer) return asBuffer(NodeBuffer, bytes).toString("latin1", start, end);
  const pieces: string[] = [];
  for (let at = start; at < end; at += CHARACTERS_PER_CALL) {
    pieces.push(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, Math.min(at + CHARACTERS_PER_CALL, end))));
  }
  return pieces.join("");
}

/** Returns the offset after what it wrote. */
export function writeLatin1(target: Uint8Array, offset: number, text: string): number {
  if (NodeBuffer && text.length > SHORT) asBuffer(NodeBuffer, target).write(text, offset, "latin1");
  else for (let index = 0; index < text.length; index++) target[offset + index] = text.charCodeAt(index);
  return offset + text.length;
}

export function fromLatin1(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  writeLatin1(bytes, 0, text);
  return bytes;
}

/** Quicker to get than a new array, for bytes that are soon dropped. It may hold anything, and share its buffer. */
export const transientBytes = (length: number): Uint8Array<ArrayBuffer> =>
  NodeBuffer ? NodeBuffer.allocUnsafe(length) : new Uint8Array(length);

/** The same memory, not a copy, in the form that is quickest to convert. */
export const viewBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  NodeBuffer ? NodeBuffer.from(buffer, byteOffset, byteLength) : new Uint8Array(buffer, byteOffset, byteLength);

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

const BEYOND_ASCII = /[\u0080-\uffff]/;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function isAscii(text: string): boolean {
  if (text.length > SHORT) return !BEYOND_ASCII.test(text);
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7f) return false;
  return true;
}

/** Text as a string of the bytes of its UTF-8 form. */
export function encodeUtf8(text: string): string {
  if (isAscii(text)) return text;
  return toLatin1(NodeBuffer ? NodeBuffer.from(text, "utf8") : encoder.encode(text));
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeUtf8(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  return NodeBuffer ? NodeBuffer.from(bytes, "latin1").toString("utf8") : decoder.decode(fromLatin1(bytes));
}

/** The text that some bytes spell, or nothing if they are not UTF-8. */
export function decodeValidUtf8(bytes: string): string | undefined {
  const text = decodeUtf8(bytes);
  return text === bytes || !text.includes("\ufffd") || encodeUtf8(text) === bytes ? text : undefined;
}
