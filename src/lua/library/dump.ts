/**
 * Binary chunks. The engines trust bytecode, so one is accepted only with a seal that proves this runtime made it.
 * It consists of the signature, the seal, the length of the chunk's name in decimal, a colon, the name and the image.
 *
 * A repeatable machine must seal alike in every process, so it has no secret. It remembers the seals that it has made.
 */

import { equalBytes, fromLatin1, toLatin1 } from "../../base/bytes.js";
import { createHmac } from "../../base/codecs.js";
import { platform } from "../../base/platform.js";
import { chunkFromImage } from "../compile/compile.js";
import type { Chunk } from "../compile/prototype.js";
import { LuaError } from "../errors.js";
import { andThen, pause, runStep, type Step, step } from "../runtime/frames.js";
import { fixed, type NativeSpec } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { Closure, type Result } from "../runtime/values.js";
import { mustPause, reserveString, spend, vm } from "../runtime/vm.js";
import { checkFunction } from "./check.js";

/** Lua 5.2's signature, which some programs look for, then the version of this format. */
const SIGNATURE = "\x1bLuaR\x01";
const SEAL_LENGTH = 32;
const BODY_START = SIGNATURE.length + SEAL_LENGTH;

/** A body is sealed in blocks, each with the seal of those before, so that the work can pause between them. */
const BLOCK_LENGTH = 65_536;
const BLOCK_FUEL = 800;

const NO_SECRET = new Uint8Array(SEAL_LENGTH);

let key: Uint8Array | undefined;

/**
 * Sets the secret with which this process seals and checks binary chunks, so that those saved by an earlier process
 * with the same secret still load. By default it is random.
 */
export function setDumpKey(secret: Uint8Array): void {
  key = Uint8Array.from(secret);
}

const sealing: Step<{ body: string; at: number; seal: string }> = step("dump.seal", (state) => {
  key ??= platform.randomBytes(SEAL_LENGTH);
  const { isRepeatable, dumpKey = key } = vm.universe.options;
  while (state.at < state.body.length) {
    if (mustPause()) return pause(sealing, state);
    const block = state.body.slice(state.at, state.at + BLOCK_LENGTH);
    state.seal = toLatin1(
      createHmac(isRepeatable ? NO_SECRET : dumpKey)
        .update(fromLatin1(state.seal + block))
        .digest(),
    );
    state.at += BLOCK_LENGTH;
    spend(BLOCK_FUEL + (block.length >> 1));
  }
  return state.seal;
});

/** Starting from the length keeps the seal of one body from being that of the start of another. */
const sealOf = (body: string): Result => runStep(sealing, { body, at: 0, seal: `${body.length}:` });

const assemble = step<string>("dump.assemble", (body, seal) => {
  const { universe } = vm;
  if (universe.options.isRepeatable) {
    universe.dumped ??= new Table();
    universe.dumped.set(seal as string, true);
  }
  return SIGNATURE + seal + body;
});

/** Returns a Lua function as a binary chunk, which `load` turns into a copy with fresh upvalues. */
export const dump: NativeSpec = fixed("dump", (value) => {
  const fn = checkFunction(value);
  if (!(fn instanceof Closure)) throw new LuaError("unable to dump given function");
  const { chunk, image } = fn.prototype;
  reserveString(BODY_START + chunk.name.length + image.length);
  const code = toLatin1(image);
  const body = `${chunk.name.length}:${chunk.name}${code}`;
  return andThen(sealOf(body), assemble, body);
});

export const isBinary = (source: string): boolean => source[0] === SIGNATURE[0];

const compareSeal = step<string>("dump.compare", (source, seal) => {
  const { options, dumped } = vm.universe;
  if (options.isRepeatable && dumped?.get(seal as string) === undefined) return false;
  return equalBytes(fromLatin1(source.slice(0, BODY_START)), fromLatin1(SIGNATURE + seal));
});

/** Finds out whether `string.dump` made this, under the present key. */
export function isSealed(source: string): Result {
  return source.length > BODY_START && andThen(sealOf(source.slice(BODY_START)), compareSeal, source);
}

/** Only for what `isSealed` has passed. Throws if the image is from another version. */
export function undump(source: string): Chunk {
  const colon = source.indexOf(":", BODY_START);
  const nameEnd = colon + 1 + Number(source.slice(BODY_START, colon));
  // Copying keeps the chunk from holding on to the whole string.
  const name = toLatin1(fromLatin1(source.slice(colon + 1, nameEnd)));
  return chunkFromImage(fromLatin1(source.slice(nameEnd)), name);
}
