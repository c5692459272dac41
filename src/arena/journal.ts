import type { BotLimits } from "../base/settings/arena.js";
import type { LogLine } from "./replay.js";

/** Keeps one bot from flooding the log. */
export class LogAllowance {
  private lines: number;
  private hasWarned = false;

  constructor(
    private readonly limits: BotLimits,
    private readonly write: (kind: LogLine["kind"], text: string) => void,
  ) {
    this.lines = limits.botLogLines;
  }

  tick(): void {
    this.lines = Math.min(this.limits.botLogLines, this.lines + 1);
  }

  add(kind: LogLine["kind"], text: string): void {
    if (this.lines >= 1) {
      this.lines--;
      this.write(kind, shorten(text, this.limits));
    } else if (!this.hasWarned) {
      this.hasWarned = true;
      this.write("log", "logs too fast, so some of its lines are left out (limit: botLogLines)");
    }
  }
}

/** The parts are joined, because a bare slice would keep the whole of a huge text alive. */
export const shorten = (text: string, { botMessageSize }: BotLimits): string =>
  text.length <= botMessageSize ? text : [text.slice(0, botMessageSize), "… (limit: botMessageSize)"].join("");
