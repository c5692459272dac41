/** Compiled code in snapshots. A snapshot carries its code, or pins it by hash, so it outlives the ROM that made it. */

import { toHex } from "../../base/bytes.js";
import { sha256 } from "../../base/codecs.js";
import { chunkFromImage } from "../compile/compile.js";
import type { Chunk, Prototype } from "../compile/prototype.js";
import { SnapshotError } from "./envelope.js";
import { found, type Kind } from "./graph.js";

/** Somewhere to keep code once for many snapshots. It must keep each image for as long as any snapshot names it. */
export interface CodeStore {
  /** Needed only for saving. A `Map` will do. */
  set?(hash: string, image: Uint8Array): void;
  get(hash: string): Uint8Array | undefined;
}

const hashes = new WeakMap<Chunk, string>();

/** The chunks in this process by hash and name, so that restored machines share code, and its translations. */
const living = new Map<string, WeakRef<Chunk>>();
const forget = new FinalizationRegistry<string>((key) => {
  if (living.get(key)?.deref() === undefined) living.delete(key);
});

function remember(chunk: Chunk, hash: string): string {
  hashes.set(chunk, hash);
  living.set(hash + chunk.name, new WeakRef(chunk));
  forget.register(chunk, hash + chunk.name);
  return hash;
}

const hashOf = (chunk: Chunk): string => hashes.get(chunk) ?? remember(chunk, toHex(sha256(chunk.main.image)));

export function chunkKind(store: CodeStore | undefined): Kind<Chunk> {
  return {
    name: "chunk",
    parts(chunk) {
      store?.set?.(hashOf(chunk), chunk.main.image);
      return [chunk.name, hashOf(chunk), store === undefined ? chunk.main.image : undefined];
    },
    make(name: string, hash: string, carried: Uint8Array | undefined) {
      const known = living.get(hash + name)?.deref();
      if (known !== undefined) return known;
      const image = found(carried ?? store?.get(hash), `the code of ${name}`);
      if (toHex(sha256(image)) !== hash) throw new SnapshotError(`the stored code of ${name} is damaged`);
      const chunk = chunkFromImage(image, name);
      remember(chunk, hash);
      return chunk;
    },
  };
}

/** The way down to each function from its chunk's main one. */
const paths = new WeakMap<Prototype, readonly number[]>();

function findPaths(prototype: Prototype, path: readonly number[]): void {
  paths.set(prototype, path);
  for (let index = 0; index < prototype.childCount; index++) findPaths(prototype.child(index), [...path, index]);
}

export const prototypeKind: Kind<Prototype> = {
  name: "prototype",
  parts(prototype) {
    if (!paths.has(prototype)) findPaths(prototype.chunk.main, []);
    return [prototype.chunk, ...(paths.get(prototype) as number[])];
  },
  make: (chunk: Chunk, ...path: number[]) => path.reduce((parent, index) => parent.child(index), chunk.main),
};
