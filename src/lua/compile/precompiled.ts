/**
 * The ROM, compiled when the package is built. A cold parser would otherwise take longer over it than all the rest of
 * a short run. Entries are found by their text, so a file that has been edited since is simply compiled afresh.
 */
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../../node/paths.js";
import type { Parsed } from "./parse.js";

export const precompiledPath = (): string => packagePath("dist", "rom.bin");

/** Each entry is three words (the lengths of its image and its source, and its depth), the image and the source. */
const WORD = 4;
const HEADER_BYTES = 3 * WORD;

const padded = (length: number): number => Math.ceil(length / WORD) * WORD;

export function encodeEntry(source: string, { image, depth }: Parsed): Buffer {
  const entry = Buffer.alloc(HEADER_BYTES + image.length + padded(source.length));
  entry.writeUInt32LE(image.length, 0);
  entry.writeUInt32LE(source.length, WORD);
  entry.writeUInt32LE(depth, 2 * WORD);
  entry.set(image, HEADER_BYTES);
  entry.write(source, HEADER_BYTES + image.length, "latin1");
  return entry;
}

let entries: Buffer | undefined;

export function findPrecompiled(source: string): Parsed | undefined {
  entries ??= existsSync(precompiledPath()) ? readFileSync(precompiledPath()) : Buffer.alloc(0);
  for (let start = 0; start + HEADER_BYTES <= entries.length; ) {
    const imageEnd = start + HEADER_BYTES + entries.readUInt32LE(start);
    const length = entries.readUInt32LE(start + WORD);
    if (length === source.length && entries.toString("latin1", imageEnd, imageEnd + length) === source) {
      const image = entries.subarray(start + HEADER_BYTES, imageEnd);
      return { status: "parsed", image, depth: entries.readUInt32LE(start + 2 * WORD) };
    }
    start = imageEnd + padded(length);
  }
  return undefined;
}
