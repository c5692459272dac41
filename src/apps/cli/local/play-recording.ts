/** `moonrack replay`. What was printed is printed again at full speed, and what was on screens is shown at its own pace. */
import { setTimeout as sleep } from "node:timers/promises";
import { stopwatch } from "../../../base/clock.js";
import { messageOf } from "../../../base/errors.js";
import { nextTurn } from "../../../base/platform.js";
import type { End } from "../../../node/recording-file.js";
import type { Timeline } from "../../../site/recording/timeline.js";
import { hasTerminal } from "../../tui/raw/index.js";
import { Batch } from "./batch.js";
import type { TraceOptions } from "./options.js";
import { type Header, openRecording, reopen } from "./recording.js";
import { traceTo } from "./trace.js";

const BREATH_MS = 5;

const CUT_SHORT = "The recording ends here, because the run was killed.";

/** @param waitFor Asked before each step. */
async function playAll(timeline: Timeline, waitFor: (time: number) => Promise<unknown> | undefined): Promise<void> {
  const { log } = timeline;
  let breath = stopwatch();
  for (let step = log.stepAt(timeline.index); step; step = log.stepAt(timeline.index)) {
    const wait = waitFor(step.time) ?? (timeline.play() as Promise<void> | undefined);
    if (!wait && stopwatch() - breath < BREATH_MS) continue;
    await (wait ?? nextTurn());
    breath = stopwatch();
  }
}

async function showInInterface(file: string, timeline: Timeline, end: End | undefined): Promise<void> {
  const [{ App }, { SiteView }, { awaitInterface }] = await Promise.all([
    import("../../tui/app.js"),
    import("../../../protocol/site-view.js"),
    import("../interface.js"),
  ]);
  const app: InstanceType<typeof App> = new App(
    new SiteView(file, (message) => app.tell(message)).showLocal(timeline.site),
  );
  const lead = timeline.clock.now() - stopwatch();
  const pace = (time: number): Promise<void> | undefined =>
    time > stopwatch() + lead ? sleep(time - stopwatch() - lead) : undefined;
  playAll(timeline, pace).then(
    () => app.tell(end ? "The recording has ended. Ctrl+Q quits." : CUT_SHORT),
    (error) => app.tell(messageOf(error)),
  );
  await awaitInterface(app.display);
  process.exit(process.exitCode ?? end?.status ?? 0);
}

async function print({ first, presentation }: Header, timeline: Timeline, end: End | undefined): Promise<void> {
  const { site } = timeline;
  const batch = new Batch({ site, first: site.station(first), presentation });
  // The recording says when it ends, and how.
  const finished = batch.run({ endsByItself: false });
  await playAll(timeline, () => batch.room).then(
    () => batch.end(end?.status ?? 0, end ? end.message : CUT_SHORT),
    (error) => batch.end(1, messageOf(error)),
  );
  await finished;
}

export async function playRecording(file: string, options: TraceOptions): Promise<void> {
  const { header, log, end } = openRecording(file);
  const timeline = reopen(header, header.image, 0, { log });
  traceTo(timeline.site, options);
  if (header.presentation.kind === "interface" && hasTerminal()) await showInInterface(file, timeline, end);
  else await print(header, timeline, end);
}
