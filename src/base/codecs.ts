/** Hashing and compression. Each gives the same bytes on every runtime, but for `deflateNatively`. */
import { createSha256 } from "#codecs";

// Not zlib, whose output differs with its version and the processor.
export { deflateSync as deflate } from "fflate/browser";
export { createHmac, createSha256, deflateNatively, inflate } from "#codecs";

export interface Hash {
  update(bytes: Uint8Array): Hash;
  digest(): Uint8Array;
}

export const sha256 = (bytes: Uint8Array): Uint8Array => createSha256().update(bytes).digest();
