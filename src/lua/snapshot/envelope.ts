/**
 * The outside of a snapshot: a signature, the format's version, a SHA-256 of the rest, and the deflated body.
 * The body is four counts, then the doubles, the words, the lengths of the blobs, and the blobs. All is little-endian.
 */

import {
  concatBytes,
  equalBytes,
  fromLatin1,
  toLatin1,
  transientBytes,
  viewBytes,
  writeLatin1,
} from "../../base/bytes.js";
import { deflate, inflate, sha256 } from "../../base/codecs.js";

export class SnapshotError extends Error {
  override readonly name = "SnapshotError";
}

export interface Body {
  readonly words: ArrayLike<number>;
  readonly doubles: ArrayLike<number>;
  /** Strings of bytes. */
  readonly blobs: readonly string[];
}

const SIGNATURE = "MOONSNAP";
const VERSION = 1;
const CHECKSUM_AT = SIGNATURE.length + 4;
const BODY_AT = CHECKSUM_AT + 32;
const COUNTS_BYTES = 16;

export function seal({ words, doubles, blobs }: Body): Uint8Array {
  const text = transientBytes(blobs.reduce((sum, blob) => sum + blob.length, 0));
  blobs.reduce((at, blob) => writeLatin1(text, at, blob), 0);
  const body = concatBytes([
    viewBytes(Int32Array.of(doubles.length, words.length, blobs.length, text.length)),
    viewBytes(new Float64Array(doubles)),
    viewBytes(new Int32Array(words)),
    viewBytes(new Int32Array(blobs.map((blob) => blob.length))),
    text,
  ]);
  const packed = deflate(body, { level: 1 });
  return concatBytes([fromLatin1(SIGNATURE), viewBytes(Int32Array.of(VERSION)), sha256(packed), packed]);
}

export function unseal(bytes: Uint8Array): Body {
  if (bytes.length < BODY_AT || toLatin1(bytes, 0, SIGNATURE.length) !== SIGNATURE) {
    throw new SnapshotError("this is not a Moonrack snapshot");
  }
  const version = new DataView(bytes.buffer, bytes.byteOffset).getInt32(SIGNATURE.length, true);
  if (version !== VERSION) {
    throw new SnapshotError(`the snapshot has format ${version}, and this version of Moonrack reads format ${VERSION}`);
  }
  const packed = bytes.subarray(BODY_AT);
  if (!equalBytes(sha256(packed), bytes.subarray(CHECKSUM_AT, BODY_AT))) {
    throw new SnapshotError("the snapshot is damaged: its checksum does not match");
  }
  // The copy is aligned, as a pooled buffer need not be.
  const { buffer } = new Uint8Array(inflate(packed));
  const [doubleCount, wordCount, blobCount] = new Int32Array(buffer, 0, 4);
  const doubles = new Float64Array(buffer, COUNTS_BYTES, doubleCount);
  const words = new Int32Array(buffer, COUNTS_BYTES + doubles.byteLength, wordCount);
  const lengths = new Int32Array(buffer, words.byteOffset + words.byteLength, blobCount);
  const text = viewBytes(new Uint8Array(buffer, lengths.byteOffset + lengths.byteLength));
  let at = 0;
  const blobs = Array.from(lengths, (length) => {
    at += length;
    return toLatin1(text, at - length, at);
  });
  return { words, doubles, blobs };
}
