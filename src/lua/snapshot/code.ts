/** Compiled code in snapshots. A snapshot carries its code, or pins it by hash, so it outlives the ROM that made it. */

import { toHex } from "../../base/bytes.js";
import { chunkFromImage } from "../compile/compile.js";
import type { Chunk, Prototype } from "../compile/prototype.js";
import type { Sliced } from "../runtime/sliced.js";
import { spend, vm } from "../runtime/vm.js";
import { hashOf, SnapshotError } from "./envelope.js";
import { found, type Kind } from "./graph.js";
import { hashes, livingChunk, remember } from "./living-chunks.js";

/** Somewhere to keep code once for many snapshots. It must keep each image for as long as any snapshot names it. */
export interface CodeStore {
  /** Needed only for saving. A `Map` will do. */
  set?(hash: string, image: Uint8Array): void;
  get(hash: string): Uint8Array | undefined;
  /** Nobody compares these snapshots' bytes, so the runtime's own faster compressor may be used. */
  readonly isLocal?: boolean;
}

export const asLocal = (code: CodeStore): CodeStore => ({
  set: (hash, image) => code.set?.(hash, image),
  get: (hash) => code.get(hash),
  isLocal: true,
});

/** The way down to each function from its chunk's main one. */
const paths = new WeakMap<Prototype, readonly number[]>();

const PROTOTYPE_FUEL = 200;

function* findPaths(prototype: Prototype, path: readonly number[]): Sliced {
  for (let index = 0; index < prototype.childCount; index++) yield* findPaths(prototype.child(index), [...path, index]);
  paths.set(prototype, path);
  spend(PROTOTYPE_FUEL);
  if (vm.fuel <= 0) yield;
}

export function chunkKind(store: CodeStore | undefined): Kind<Chunk> {
  let loaded: Chunk;
  return {
    name: "chunk",
    *beforeParts(chunk) {
      if (hashes.has(chunk)) return;
      remember(chunk, toHex(yield* hashOf(chunk.main.image)));
      yield;
    },
    parts(chunk) {
      const hash = hashes.get(chunk) as string;
      store?.set?.(hash, chunk.main.image);
      return [chunk.name, hash, store === undefined ? chunk.main.image : undefined];
    },
    *beforeMake(name: string, hash: string, carried: Uint8Array | undefined) {
      loaded = livingChunk(hash, name) as Chunk;
      if (loaded !== undefined) return;
      const image = found(carried ?? store?.get(hash), `the code of ${name}`);
      if (toHex(yield* hashOf(image)) !== hash) throw new SnapshotError(`the stored code of ${name} is damaged`);
      loaded = chunkFromImage(image, name);
      remember(loaded, hash);
      yield;
    },
    make: () => vm.universe.chunks.intern(loaded),
  };
}

export const prototypeKind: Kind<Prototype> = {
  name: "prototype",
  beforeParts: (prototype) => (paths.has(prototype) ? undefined : findPaths(prototype.chunk.main, [])),
  parts: (prototype) => [prototype.chunk, ...(paths.get(prototype) as number[])],
  make(chunk: Chunk, ...path: number[]) {
    spend(PROTOTYPE_FUEL);
    return path.reduce((parent, index) => parent.child(index), chunk.main);
  },
};
