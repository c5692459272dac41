/** What a compiler thread runs. The build makes it one script, `dist/compiler.js`, which the platform starts. */
import { translate } from "../dialect/translate.js";
import type { Reply, Request } from "./lanes.js";
import { parse } from "./parse.js";

/** Parses or translates. Gives the reply, and the buffers that can move with it. */
export function answer(request: Request, now: () => number): [Reply, ArrayBufferLike[]] {
  const start = now();
  const result = request.translation ? translate(request, request.translation) : parse(request);
  return [{ result, milliseconds: now() - start }, result.status === "parsed" ? [result.image.buffer] : []];
}
