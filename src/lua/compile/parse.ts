/** Compiles source within limits. It knows no chunk names. */
import { runToEnd, type Sliced } from "../runtime/sliced.js";
import { Instance } from "./instance.js";
import { type Limited, type Supervised, supervise, type Work } from "./supervisor.js";

export interface Parsed extends Work {
  readonly status: "parsed";
  readonly image: Uint8Array;
  /** The least `syntaxDepth` that allows this source. */
  readonly depth: number;
}

/** An instance is kept for the next source, unless its memory has grown past this. */
const KEPT_BYTES = 2 * 2 ** 20;

let idle: Instance | undefined;

export const parseSliced = (request: Limited): Sliced<Supervised<Parsed>> =>
  supervise(request, function* (supervisor, text) {
    const instance = idle ?? new Instance();
    idle = undefined;
    try {
      return { status: "parsed", ...(yield* instance.compile(text, supervisor)) };
    } finally {
      if (instance.size <= KEPT_BYTES) idle = instance;
    }
  });

export const parse = (request: Limited): Supervised<Parsed> => runToEnd(parseSliced(request));
