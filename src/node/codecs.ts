import type { Hash } from "../base/codecs.js";

// Most runs never take a snapshot, and importing these two modules would add a tenth to their start.
const crypto = () => process.getBuiltinModule("node:crypto");
const zlib = () => process.getBuiltinModule("node:zlib");

/** Inflating in one piece, where it fits, saves joining many. */
const CHUNK_BYTES = 2 ** 20;

export const createSha256 = (): Hash => crypto().createHash("sha256");

export const createHmac = (key: Uint8Array): Hash => crypto().createHmac("sha256", key);

export const deflateNatively = (bytes: Uint8Array, options: { readonly level: number }): Uint8Array =>
  zlib().deflateRawSync(bytes, options);

export const inflate = (deflated: Uint8Array): Uint8Array =>
  zlib().inflateRawSync(deflated, { chunkSize: Math.min(8 * deflated.length + 64, CHUNK_BYTES) });
