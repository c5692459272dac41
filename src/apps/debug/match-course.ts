/** A match under a debugger. A step is a tick. The same match always goes the same way, so going back plays it again. */
import { dirname, join } from "node:path";
import { type LogLine, Match, type MatchPlan } from "../../arena/index.js";
import type { Script } from "../../arena/script/script.js";
import { stopwatch } from "../../base/clock.js";
import { nextTurn } from "../../base/platform.js";
import type { Sandbox } from "../../sandbox/index.js";
import type { BotFile } from "../cli/arena-files.js";
import type { Arrival, Course, Driver, Past, Position, Reporter, Subject } from "./course.js";
import { isScriptsChunk, ScriptSubject } from "./script-subject.js";
import { originOfFile } from "./sources.js";

const BREATH_MS = 20;

/** About what a bot uses in a tick. */
const FUEL_PER_TICK = 1000;

/** The names that Bitfighter gives to what only looks, and its functions for points. */
const LOOKS = /^(get|is|has|can|find|in[A-Z]|dist|length|angle|normalize|dot|cross|new$|__)/;

export class MatchCourse implements Course, Past {
  readonly past: Past = this;
  readonly first = 0;
  readonly isOwn = isScriptsChunk;
  step = 0;
  private match!: Match;
  /** The rest of the step in progress. */
  private turns: Iterator<void> | undefined;
  private readonly scripts = new Map<Script, ScriptSubject>();
  private running:
    | { readonly script: Script; readonly subject: ScriptSubject; readonly fuelBefore: number }
    | undefined;
  private until = Infinity;
  /** The lines that this match has logged, and how many the user has been shown by any. */
  private logged = 0;
  private shown = 0;

  constructor(
    private readonly plan: MatchPlan,
    /** Those of the plan's entrants. */
    private readonly files: readonly BotFile[],
    private readonly driver: Driver,
    private readonly reporter: Reporter,
  ) {
    this.open();
  }

  get fuel(): number {
    return this.running ? this.running.subject.fuel - this.running.fuelBefore : 0;
  }

  subjects(): Subject[] {
    return [...this.scripts].flatMap(([script, subject]) => (script.isRunning ? subject : []));
  }

  async advance(until: number): Promise<Arrival> {
    this.until = until;
    if (this.running?.subject.isHalted) {
      this.running.subject.isHalted = false;
      this.running.script.carryOn();
    }
    for (let breath = stopwatch(); ; ) {
      for (const line of this.match.takeLog()) this.print(line);
      if (this.running?.subject.isHalted) return "stopped";
      if (!this.turns && this.match.isOver) return this.conclude();
      if (!this.turns && this.step >= this.until) return "reached";
      this.turns ??= this.match.turns();
      if (!this.turns.next().done) continue;
      this.turns = this.running = undefined;
      this.step++;
      if (stopwatch() - breath < BREATH_MS) continue;
      await nextTurn();
      breath = stopwatch();
    }
  }

  interrupt(): void {
    this.until = -1;
  }

  close(): void {
    this.match.close();
  }

  landmark(): number {
    return 0;
  }

  rewind(): void {
    this.close();
    this.open();
  }

  before({ step }: Position, _: number, fuel: number): { step: number; fuel: number } {
    return { step: Math.max(0, step - Math.ceil(fuel / FUEL_PER_TICK)), fuel: 0 };
  }

  cut(): void {
    this.shown = this.logged;
  }

  private open(): void {
    this.step = this.logged = 0;
    this.turns = this.running = undefined;
    this.scripts.clear();
    this.match = new Match({ ...this.plan, onSandbox: (script, box) => this.adopt(script, box) });
    this.turns = this.match.opening();
  }

  private adopt(script: Script, box: Sandbox): void {
    const id = this.plan.entrants.indexOf(script.script);
    if (id < 0) return;
    const { path, file } = this.files[id];
    const subject: ScriptSubject = new ScriptSubject(box, this.driver, {
      ...{ id, name: file, isConfined: false, onlyReads: (name) => LOOKS.test(name), onStop() {} },
      originOf: (name) => originOfFile(name === file ? path : join(dirname(path), name)),
      onRun: () => {
        if (this.running?.subject !== subject) this.running = { script, subject, fuelBefore: subject.fuel };
      },
    });
    this.scripts.set(script, subject);
    this.reporter.subjectsChanged();
  }

  private print({ time, bot, kind, text }: LogLine): void {
    if (++this.logged <= this.shown) return;
    this.shown = this.logged;
    const from = bot === undefined ? "" : `${this.match.bots[bot].ship.player.name}: `;
    this.reporter.print(`[${(time / 1000).toFixed(2)}] ${from}${text}\n`, kind === "error" ? "stderr" : "stdout");
  }

  private conclude(): Arrival {
    const { winner } = this.match.result;
    this.print({ time: this.match.game.time, kind: "news", text: winner === null ? "A draw." : `${winner} wins.` });
    this.reporter.exited(0);
    return "ended";
  }
}
