/** Images of a site along its log. Those near the present are kept closest together, and the rest thin out. */
import { stopwatch } from "../../base/clock.js";
import { SnapshotError } from "../../lua/index.js";
import { type Code, type SiteImage, takeImage, weightOf } from "../../site/recording/image.js";
import type { Timeline } from "../../site/recording/timeline.js";

export interface Keyframe {
  /** The step that is next. */
  readonly step: number;
  readonly image: SiteImage;
  /** How many pieces of output there had been. */
  readonly outputs: number;
}

/** The least work between two, which is about the most that going back has to do again. */
const LEAST_WORK_MS = 30;

/** A site that is always busy works at least this many times as long as it is saved. */
const WORK_PER_SAVE = 3;

const MOST_FRAMES = 1000;

export class Keyframes {
  private frames: Keyframe[];
  private workMs = 0;
  /** The shorter of the last two, since one may have met a collection. */
  private saveMs = 0;
  private lastSaveMs = Infinity;
  private savedAt = 0;

  constructor(
    first: Keyframe,
    readonly code: Code,
    readonly mostBytes: number,
  ) {
    this.frames = [first];
  }

  get first(): Keyframe {
    return this.frames[0];
  }

  get bytes(): number {
    return this.frames.reduce((sum, { image }) => sum + weightOf(image), 0);
  }

  /** Whether there has been enough work since the last one for another to be worth having. */
  get isFar(): boolean {
    return this.workMs >= Math.max(this.saveMs, LEAST_WORK_MS / 4);
  }

  upTo(step: number): Keyframe {
    return this.frames.findLast((frame) => frame.step <= step) ?? this.first;
  }

  restart(): void {
    this.workMs = 0;
    this.savedAt = stopwatch();
  }

  /** Called after each step. `isWanted` asks for one now, unless it would save next to nothing. */
  stepped(timeline: Timeline, workMs: number, outputs: number, isWanted: boolean): void {
    const step = timeline.index;
    this.workMs += workMs;
    if (this.workMs < (isWanted ? this.saveMs / 2 : LEAST_WORK_MS) || timeline.tasks > 0) return;
    const start = stopwatch();
    // Time that a live site has spent asleep pays for saving as well as work does.
    if (!isWanted && start - this.savedAt < WORK_PER_SAVE * this.saveMs) return;
    this.workMs = 0;
    if (this.upTo(step).step === step) return;
    try {
      const image = takeImage(timeline.site, this.code);
      this.frames.splice(this.frames.indexOf(this.upTo(step)) + 1, 0, { step, image, outputs });
    } catch (error) {
      if (!(error instanceof SnapshotError)) throw error;
    }
    this.savedAt = stopwatch();
    [this.saveMs, this.lastSaveMs] = [Math.min(this.savedAt - start, this.lastSaveMs), this.savedAt - start];
    while (this.frames.length > 2 && (this.frames.length > MOST_FRAMES || this.bytes > this.mostBytes)) this.thin(step);
  }

  /** Forgets all but those that `isKept` accepts. */
  keep(isKept: (frame: Keyframe) => boolean): void {
    this.frames = this.frames.filter(isKept);
  }

  /** Drops the one that leaves the smallest gap for its distance from the present. */
  private thin(step: number): void {
    const { frames } = this;
    const lossOf = (index: number): number =>
      (frames[index + 1].step - frames[index - 1].step) / Math.sqrt(Math.abs(frames[index].step - step));
    let least = 1;
    for (let index = 2; index < frames.length - 1; index++) if (lossOf(index) < lossOf(least)) least = index;
    frames.splice(least, 1);
  }
}
