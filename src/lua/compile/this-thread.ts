/** Stands in for a compiler thread, by working a little in each turn of the event loop. */

import { nextTurn, platform, type Thread } from "../../base/platform.js";
import { type Translation, translate } from "../dialect/translate.js";
import type { Sliced } from "../runtime/sliced.js";
import { runOneTurn } from "../runtime/turns.js";
import type { Reply, Request } from "./lanes.js";
import { parseSliced } from "./parse.js";

/** A dialect's translator cannot pause, so it gets no more than about a tenth of a second. */
const TRANSLATION_EFFORT = 20_000_000;

export class ThisThread implements Thread {
  /** What the latest request has taken, without what the host did between its slices. */
  usedMs = 0;
  private isStopped = false;

  async ask(request: Request): Promise<Reply | undefined> {
    const work = request.translation ? translateWhole(request, request.translation) : parseSliced(request);
    for (this.usedMs = 0; ; ) {
      await nextTurn();
      if (this.isStopped) return undefined;
      const start = platform.now();
      const next = runOneTurn(work);
      this.usedMs += platform.now() - start;
      if (next.done) return { result: next.value, milliseconds: this.usedMs };
    }
  }

  stop(): void {
    this.isStopped = true;
  }
}

function* translateWhole(request: Request, translation: Translation): Sliced<Reply["result"]> {
  yield;
  const result = translate({ ...request, effort: TRANSLATION_EFFORT }, translation);
  if (result.status !== "gave up") return result;
  return { status: "refused", message: "the source is too large to translate where no worker may be started" };
}
