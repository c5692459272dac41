/** What `syn.crypt` is made of. Each function takes a long string a share at a time. */

import { GHASH } from "@noble/ciphers/_polyval.js";
import { ctr } from "@noble/ciphers/aes.js";
import { sha384 } from "@noble/hashes/sha2.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { equalBytes, fromLatin1, toHex, toLatin1 } from "../../../base/bytes.js";
import { platform } from "../../../base/platform.js";
import { LuaError } from "../../errors.js";
import { fixed, type NativeSpec } from "../../runtime/native.js";
import { endQuantum, spend, vm } from "../../runtime/vm.js";
import { checkString, optString } from "../check.js";
import { defineJob, UNFINISHED } from "../jobs.js";
import { append, finish, newOutput, type Output } from "../output.js";

/** A multiple of 3 and of 16, so that neither base64 nor AES needs padding in the middle. */
const PIECE = 3072;
const PIECE_FUEL = 40_000;

const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const BLOCK_BYTES = 16;

/** Turns `input`, piece by piece, into what follows `prefix` in the result. */
interface Filter {
  readonly input: string;
  readonly prefix?: string;
  update(piece: string): string;
  end?(): string;
}

function fromBase64(piece: string): string {
  const digits = piece.replace(/==?$/, "");
  if (!/^[A-Za-z\d+/]*$/.test(digits) || digits.length % 4 === 1) throw new LuaError("invalid base64", 0);
  return atob(digits);
}

function hash(input: string): Filter {
  const state = sha384.create();
  return { input, update: (piece) => state.update(fromLatin1(piece)) && "", end: () => toHex(state.digest()) };
}

/** AES-256-GCM from its two halves, since the library's own takes a message only whole. */
function gcm(keyDigits: string, nonce: string) {
  // The ROM hashes the user's key first, which can take long, and passes on the digits.
  const key = hexToBytes(keyDigits.slice(0, 2 * KEY_BYTES).padEnd(2 * KEY_BYTES, "0"));
  const mask = (block: number, bytes: Uint8Array): Uint8Array => {
    const counter = fromLatin1(nonce.padEnd(BLOCK_BYTES));
    new DataView(counter.buffer).setUint32(NONCE_BYTES, block);
    return ctr(key, counter).encrypt(bytes);
  };
  const digest = new GHASH(ctr(key, new Uint8Array(BLOCK_BYTES)).encrypt(new Uint8Array(BLOCK_BYTES)), PIECE);
  let length = 0;
  return {
    convert(piece: string, isSealed: boolean): string {
      const given = fromLatin1(piece);
      const made = mask(2 + length / BLOCK_BYTES, given);
      digest.update(isSealed ? given : made);
      length += piece.length;
      return toLatin1(made);
    },
    tag(): Uint8Array {
      const lengths = new Uint8Array(BLOCK_BYTES);
      new DataView(lengths.buffer).setBigUint64(8, BigInt(8 * length));
      return mask(1, digest.update(lengths).digest());
    },
  };
}

/** A repeatable machine has no chance but its seed, so it counts. */
function nextNonce(): Uint8Array {
  const { universe } = vm;
  if (!universe.options.isRepeatable) return platform.randomBytes(NONCE_BYTES);
  return fromLatin1(`${++universe.lastId}:${universe.random[0]}`.padEnd(NONCE_BYTES).slice(0, NONCE_BYTES));
}

/** The result is the nonce, the ciphertext and the tag. */
function encrypt(input: string, key: string, nonce = toLatin1(nextNonce())): Filter {
  const { convert, tag } = gcm(key, nonce);
  return { input, prefix: nonce, update: (piece) => convert(piece, false), end: () => toLatin1(tag()) };
}

const cannotDecrypt = (): LuaError => new LuaError("cannot decrypt: the key is wrong or the data is damaged", 0);

function decrypt(sealed: string, key: string): Filter {
  if (sealed.length < NONCE_BYTES + TAG_BYTES) throw cannotDecrypt();
  const { convert, tag } = gcm(key, sealed.slice(0, NONCE_BYTES));
  const end = (): string => {
    if (equalBytes(tag(), fromLatin1(sealed.slice(-TAG_BYTES)))) return "";
    throw cannotDecrypt();
  };
  return { input: sealed.slice(NONCE_BYTES, -TAG_BYTES), update: (piece) => convert(piece, true), end };
}

const FILTERS: Readonly<Record<string, (text: string, key: string, prefix?: string) => Filter>> = {
  toBase64: (input) => ({ input, update: (piece) => btoa(piece) }),
  fromBase64: (input) => ({ input, update: fromBase64 }),
  sha384: hash,
  encrypt,
  decrypt,
};

interface Job {
  readonly operation: string;
  readonly text: string;
  readonly key: string;
  position: number;
  output: Output;
  /** Set once it has started. */
  prefix?: string;
}

/**
 * A snapshot cannot hold a hash or a cipher, so they are kept out of it, with how much of the input each has had. A job
 * that is restored gives a new one that much again, for no fuel.
 */
const filters = new WeakMap<Job, { readonly filter: Filter; fed: number }>();

function start(job: Job): { readonly filter: Filter; fed: number } {
  const feeding = { filter: FILTERS[job.operation](job.text, job.key, job.prefix), fed: 0 };
  filters.set(job, feeding);
  if (job.prefix === undefined) {
    job.prefix = feeding.filter.prefix ?? "";
    job.position = 0;
    job.output = newOutput();
    append(job.output, job.prefix);
  }
  return feeding;
}

const run = defineJob<Job>("crypt", (job) => {
  const feeding = filters.get(job) ?? start(job);
  const { input, update, end } = feeding.filter;
  const { fed } = feeding;
  feeding.fed += PIECE;
  if (fed < job.position) {
    update(input.slice(fed, fed + PIECE));
    endQuantum();
    return UNFINISHED;
  }
  const { position, output } = job;
  spend(PIECE_FUEL);
  append(output, position < input.length ? update(input.slice(position, position + PIECE)) : (end?.() ?? ""));
  job.position += PIECE;
  return position < input.length ? UNFINISHED : finish(output);
});

export const cryptNatives: readonly NativeSpec[] = Object.keys(FILTERS).map((operation) =>
  fixed(operation, (text, key) => {
    spend(PIECE_FUEL / 10);
    return run({ operation, text: checkString(text), key: optString(key, ""), position: 0, output: newOutput() });
  }),
);
