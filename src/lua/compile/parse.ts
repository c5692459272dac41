/** Compiles source within limits. It knows no chunk names. */
import { runToEnd, type Sliced } from "../runtime/sliced.js";
import { Instance } from "./instance.js";
import { type Limited, type Supervised, type Supervisor, supervise, type Work } from "./supervisor.js";

export interface Parsed extends Work {
  readonly status: "parsed";
  readonly image: Uint8Array;
  /** The least `syntaxDepth` that allows this source. */
  readonly depth: number;
}

let idle: Instance | undefined;

function* parseText(supervisor: Supervisor, text: string): Sliced<Parsed> {
  const instance = idle ?? new Instance();
  idle = undefined;
  try {
    const { image, depth } = yield* instance.compile(text, supervisor);
    return { status: "parsed", image, depth };
  } finally {
    if (instance.isWorthKeeping) idle = instance;
  }
}

export const parseSliced = (request: Limited): Sliced<Supervised<Parsed>> => supervise(request, parseText);

export const parse = (request: Limited): Supervised<Parsed> => runToEnd(parseSliced(request));
