import { Match, type MatchPlan } from "./match.js";
import { Recorder } from "./recorder.js";
import type { LogLine, MatchResult, Replay } from "./replay.js";

export interface PlayOptions {
  /** Record a replay of at most about this many mebibytes. */
  readonly replaySize?: number;
  onLog?(line: LogLine, match: Match): void;
}

export interface Played {
  readonly result: MatchResult;
  readonly replay?: Replay;
}

/** A match in progress, with its log passed on and its replay kept. */
export class RecordedMatch {
  private readonly recorder: Recorder | undefined;

  constructor(
    readonly match: Match,
    private readonly options: PlayOptions,
  ) {
    this.recorder = options.replaySize === undefined ? undefined : new Recorder(match, options.replaySize);
    this.passLog();
  }

  step(): void {
    this.match.step();
    this.recorder?.capture();
    this.passLog();
  }

  passLog(): void {
    for (const line of this.match.takeLog()) {
      this.recorder?.note(line);
      this.options.onLog?.(line, this.match);
    }
  }

  finish(): Played {
    this.match.close();
    return { result: this.match.result, replay: this.recorder?.finish() };
  }
}

/** Plays a whole match as fast as it will go. */
export function play(plan: MatchPlan, options: PlayOptions = {}): Played {
  const match = Match.start(plan);
  const recorded = new RecordedMatch(match, options);
  while (!match.isOver && !match.isDeserted) recorded.step();
  return recorded.finish();
}
