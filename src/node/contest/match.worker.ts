/** The process behind a `MatchRunner`. It plays each job that it is sent, and ends when its parent lets go of it. */

import { gzipSync } from "node:zlib";
import { play } from "../../arena/index.js";
import { messageOf } from "../../base/errors.js";
import { answer, Refusal } from "../../protocol/index.js";
import { openPlan } from "./plan.js";
import type { Finished, Job } from "./runner.js";

function run({ plan, replaySize }: Job): Finished {
  try {
    const { result, replay } = play(openPlan(plan), { replaySize });
    return { result, replay: replay && gzipSync(JSON.stringify(replay)) };
  } catch (error) {
    throw new Refusal("unavailable", messageOf(error));
  }
}

process.on("message", ({ request, job }: { request: number; job: Job }) =>
  answer(request, () => run(job), { send: (message) => process.send?.(message, () => {}), fault: console.error }),
);
process.on("disconnect", () => process.exit());
