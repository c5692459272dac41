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

let idle: Instance | undefined;

export const parseSliced = (request: Limited): Sliced<Supervised<Parsed>> =>
  supervise(request, function* (supervisor, text) {
    const instance = idle ?? new Instance();
    idle = undefined;
    try {
      return { status: "parsed", ...(yield* instance.compile(text, supervisor)) };
    } finally {
      if (instance.isWorthKeeping) idle = instance;
    }
  });

export const parse = (request: Limited): Supervised<Parsed> => runToEnd(parseSliced(request));
