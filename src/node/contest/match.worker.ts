/** The process behind a `MatchRunner`. It plays each job that it is sent, and ends when its parent lets go of it. */

import { gzipSync } from "node:zlib";
import { play } from "../../arena/index.js";
import { messageOf } from "../../base/errors.js";
import type { Job, Reply } from "./runner.js";

async function run({ plan, replaySize }: Job): Promise<Reply> {
  try {
    const { result, replay } = await play(plan, { replaySize });
    return { result, replay: replay && gzipSync(JSON.stringify(replay)) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

process.on("message", async (job: Job) => process.send?.(await run(job), () => {}));
process.on("disconnect", () => process.exit());
