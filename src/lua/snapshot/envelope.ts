/**
 * The outside of a snapshot: a signature, the format's version, a SHA-256 of the rest, and the body in deflated blocks,
 * each after its length. Format 1 had one block, and no length.
 * The body is four counts, then the doubles, the words, the lengths of the blobs, and the blobs. All is little-endian.
 */
import { equalBytes, fromLatin1, toLatin1, viewBytes, writeLatin1 } from "../../base/bytes.js";
import { createSha256, inflate } from "../../base/codecs.js";
import type { Sliced } from "../runtime/sliced.js";
import { flatten, spend, vm } from "../runtime/vm.js";

/** Says why a script cannot be saved, or a snapshot restored. */
export class SnapshotError extends Error {
  override readonly name = "SnapshotError";
}

export interface Body {
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /** Strings of bytes. */
  readonly blobs: readonly string[];
}

type Deflate = (bytes: Uint8Array, options: { readonly level: 1 }) => Uint8Array;

const SIGNATURE = "MOONSNAP";
const VERSION = 2;
const CHECKSUM_AT = SIGNATURE.length + 4;
const BLOCKS_AT = CHECKSUM_AT + 32;
const COUNTS_BYTES = 16;

/** Deflating a block takes about a millisecond. */
const BLOCK_BYTES = 2 ** 15;

/** How much is copied or hashed between two chances to give way. */
const PIECE_BYTES = 2 ** 17;

const FIRST_PAGE = 1024;
const LARGEST_PAGE = 2 ** 16;

/** A list of numbers that grows a page at a time, and so is never copied. */
export class Column {
  length = 0;
  private readonly full: (Int32Array | Float64Array)[] = [];
  private page: Int32Array | Float64Array;
  private used = 0;

  constructor(private readonly Page: Int32ArrayConstructor | Float64ArrayConstructor) {
    this.page = new Page(FIRST_PAGE);
  }

  /** Returns the number's index. */
  push(number: number): number {
    if (this.used === this.page.length) {
      this.full.push(this.page);
      this.page = new this.Page(Math.min(this.length, LARGEST_PAGE));
      this.used = 0;
    }
    this.page[this.used++] = number;
    return this.length++;
  }

  pages(): Uint8Array[] {
    return [...this.full, this.page.subarray(0, this.used)].map(viewBytes);
  }
}

/** A body as it is written. */
export interface Draft {
  readonly words: Column;
  readonly doubles: Column;
  readonly blobs: readonly string[];
}

const wordBytes = (word: number): Uint8Array => viewBytes(Int32Array.of(word));
const wordAt = (bytes: Uint8Array, at: number): number =>
  new DataView(bytes.buffer, bytes.byteOffset).getInt32(at, true);

/** Cuts a run of sections into blocks, and returns each one's length and deflated bytes in turn. */
function* pack(sections: readonly (readonly (Uint8Array | string)[])[], deflate: Deflate): Sliced<Uint8Array[]> {
  const packed: Uint8Array[] = [];
  const block = new Uint8Array(BLOCK_BYTES);
  let used = 0;
  const flush = (): void => {
    const deflated = deflate(block.subarray(0, used), { level: 1 });
    packed.push(wordBytes(deflated.length), deflated);
    used = 0;
  };
  for (const section of sections) {
    for (const piece of section) {
      for (let from = 0; from < piece.length; ) {
        const to = Math.min(piece.length, from + BLOCK_BYTES - used);
        if (typeof piece === "string") writeLatin1(block, used, piece.slice(from, to));
        else block.set(piece.subarray(from, to), used);
        used += to - from;
        from = to;
        if (used < BLOCK_BYTES) break;
        flush();
        yield;
      }
    }
  }
  if (used > 0) flush();
  return packed;
}

function* join(pieces: readonly Uint8Array[]): Sliced<Uint8Array<ArrayBuffer>> {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
    spend(piece.length >> 6);
    if (vm.fuel <= 0) yield;
  }
  return whole;
}

export function* hashOf(bytes: Uint8Array): Sliced<Uint8Array> {
  const hash = createSha256();
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    if (at > 0) yield;
    hash.update(bytes.subarray(at, at + PIECE_BYTES));
  }
  return hash.digest();
}

export function* seal({ words, doubles, blobs }: Draft, deflate: Deflate): Sliced<Uint8Array> {
  const lengths = new Column(Int32Array);
  let textLength = 0;
  for (const blob of blobs) {
    lengths.push(blob.length);
    textLength += blob.length;
    if (--vm.fuel <= 0) yield;
  }
  const counts = [doubles.length, words.length, blobs.length, textLength].map(wordBytes);
  const packed = yield* pack([counts, doubles.pages(), words.pages(), lengths.pages(), blobs], deflate);
  const header = [fromLatin1(SIGNATURE), wordBytes(VERSION), new Uint8Array(BLOCKS_AT - CHECKSUM_AT)];
  const snapshot = yield* join([...header, ...packed]);
  snapshot.set(yield* hashOf(snapshot.subarray(BLOCKS_AT)), CHECKSUM_AT);
  return snapshot;
}

function* unpack(packed: Uint8Array): Sliced<Uint8Array[]> {
  const blocks: Uint8Array[] = [];
  for (let at = 0; at < packed.length; at += 4 + wordAt(packed, at)) {
    if (at > 0) yield;
    blocks.push(inflate(packed.subarray(at + 4, at + 4 + wordAt(packed, at))));
  }
  return blocks;
}

function* readBlobs(lengths: Int32Array, text: Uint8Array): Sliced<string[]> {
  const blobs: string[] = [];
  let at = 0;
  for (const length of lengths) {
    let blob = "";
    for (const end = at + length; at < end; at = Math.min(at + PIECE_BYTES, end)) {
      blob += toLatin1(text, at, Math.min(at + PIECE_BYTES, end));
      spend(8 + (Math.min(length, PIECE_BYTES) >> 6));
      if (vm.fuel <= 0) yield;
    }
    blobs.push(flatten(blob));
  }
  return blobs;
}

export function* unseal(snapshot: Uint8Array): Sliced<Body> {
  if (snapshot.length < BLOCKS_AT || toLatin1(snapshot, 0, SIGNATURE.length) !== SIGNATURE) {
    throw new SnapshotError("this is not a Moonrack snapshot");
  }
  const version = wordAt(snapshot, SIGNATURE.length);
  if (version < 1 || version > VERSION) {
    throw new SnapshotError(
      `the snapshot has format ${version}, and this version of Moonrack reads formats up to ${VERSION}`,
    );
  }
  const packed = snapshot.subarray(BLOCKS_AT);
  if (!equalBytes(yield* hashOf(packed), snapshot.subarray(CHECKSUM_AT, BLOCKS_AT))) {
    throw new SnapshotError("the snapshot is damaged: its checksum does not match");
  }
  const { buffer } = yield* join(version === 1 ? [inflate(packed)] : yield* unpack(packed));
  const [doubleCount, wordCount, blobCount] = new Int32Array(buffer, 0, 4);
  const doubles = new Float64Array(buffer, COUNTS_BYTES, doubleCount);
  const words = new Int32Array(buffer, COUNTS_BYTES + doubles.byteLength, wordCount);
  const lengths = new Int32Array(buffer, words.byteOffset + words.byteLength, blobCount);
  const text = new Uint8Array(buffer, lengths.byteOffset + lengths.byteLength);
  return { words, doubles, blobs: yield* readBlobs(lengths, text) };
}
