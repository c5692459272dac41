import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Hash } from "../base/codecs.js";

export { deflateSync as deflateNatively, inflateSync as inflate } from "fflate/browser";

export const createSha256 = (): Hash => sha256.create();

export const createHmac = (key: Uint8Array): Hash => hmac.create(sha256, key);
