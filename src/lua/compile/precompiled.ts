/**
 * The ROM, compiled when the package is built. A short run would otherwise spend much of its time on that.
 * Entries are found by their text, so a file that has been edited since is simply compiled afresh.
 */

import { packageFiles } from "#assets";
import { concatBytes, fromLatin1, toLatin1, viewBytes } from "../../base/bytes.js";
import type { Parsed } from "./parse.js";

export const PRECOMPILED_PATH = "dist/rom.bin";

/** Each entry is three words (the lengths of its image and its source, and its depth), the image and the source. */
const WORD = 4;
const HEADER_BYTES = 3 * WORD;

const padded = (length: number): number => Math.ceil(length / WORD) * WORD;

export function encodeEntry(source: string, { image, depth }: Parsed): Uint8Array {
  const header = viewBytes(Uint32Array.of(image.length, source.length, depth));
  return concatBytes([header, image, fromLatin1(source.padEnd(padded(source.length), "\0"))]);
}

let entries: Uint8Array | undefined;

export function findPrecompiled(source: string): Parsed | undefined {
  entries ??= packageFiles.read(PRECOMPILED_PATH) ?? new Uint8Array(0);
  const view = new DataView(entries.buffer, entries.byteOffset);
  for (let start = 0; start + HEADER_BYTES <= entries.length; ) {
    const imageEnd = start + HEADER_BYTES + view.getUint32(start, true);
    const length = view.getUint32(start + WORD, true);
    if (length === source.length && toLatin1(entries, imageEnd, imageEnd + length) === source) {
      const image = entries.subarray(start + HEADER_BYTES, imageEnd);
      return { status: "parsed", image, depth: view.getUint32(start + 2 * WORD, true) };
    }
    start = imageEnd + padded(length);
  }
  return undefined;
}
