/** Runs Fengari's parser within limits. It knows no chunk names. */

import { luaY_parser } from "#fengari";
import { runToEnd, type Sliced } from "../runtime/sliced.js";
import { imageOf } from "./image.js";
import { type Limited, type Supervised, supervise, type Work } from "./supervisor.js";

export interface Parsed extends Work {
  readonly status: "parsed";
  readonly image: Uint8Array;
  /** The least `syntaxDepth` that allows this source. */
  readonly depth: number;
}

export const parseSliced = (request: Limited): Sliced<Supervised<Parsed>> =>
  supervise(request, function* (supervisor, text) {
    const image = imageOf(yield* luaY_parser(supervisor, text));
    return { status: "parsed", image, depth: supervisor.deepest };
  });

export const parse = (request: Limited): Supervised<Parsed> => runToEnd(parseSliced(request));
