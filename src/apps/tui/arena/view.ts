/** A match, live in the terminal. */
import { setTimeout as delay } from "node:timers/promises";
import {
  type Blast,
  blastsOf,
  clock,
  figuresOf,
  goalCaption,
  type LogLine,
  type Match,
  type Picture,
  type Played,
  type PlayOptions,
  pictureOf,
  RecordedMatch,
  type Scenery,
  sceneryOf,
  sketchesOf,
  TICK_MS,
} from "../../../arena/index.js";
import { Display, type Grid, type Input, type Scene } from "../raw/index.js";
import { THEME } from "../theme.js";
import { MapView } from "./map.js";
import { drawLog, drawScores } from "./panel.js";

const PANEL_WIDTH = 38;
const SPEEDS = [1, 2, 4, 16];
const ZOOMS = [1, 2, 4];
/** For each bot, so that a talkative one does not push out what another said. */
const KEPT_LINES = 200;
/** How long the result stays up before the view closes by itself. */
const RESULT_MS = 2000;
const BLAST_MS = 250;
const KEYS = " Tab bot  z zoom  Space pause  . step  f faster  q quit";

export class ArenaView implements Scene {
  readonly display: Display;
  private readonly recorded: RecordedMatch;
  private readonly map = new MapView();
  private readonly log: LogLine[] = [];
  private readonly botLogs: LogLine[][] = [];
  private readonly reloads = new Map<number, Uint8Array>();
  private blasts: { readonly blast: Blast; readonly until: number }[] = [];
  private chosen: number | undefined;
  private speed = SPEEDS[0];
  private zoom = ZOOMS[0];
  private isPaused = false;
  /** While it is paused. */
  private stepsAsked = 0;

  /** While files are watched the view stays open, since a bot that failed may yet be mended. */
  constructor(
    private readonly match: Match,
    options: PlayOptions,
    private readonly isWatching: boolean,
  ) {
    this.recorded = new RecordedMatch(match, { ...options, onLog: (line) => this.note(line) });
    this.display = new Display(this);
  }

  /** The new code takes over between two ticks. */
  reload(index: number, source: Uint8Array): void {
    this.reloads.set(index, source);
  }

  tell(text: string): void {
    this.note({ time: this.match.game.time, kind: "error", text });
  }

  private get hasEnded(): boolean {
    return this.match.isOver || (this.match.isDeserted && !this.isWatching);
  }

  /** Plays until the match is over or the display is closed. */
  async play(): Promise<Played> {
    let due = performance.now();
    let closesAt = Infinity;
    while (!this.display.isClosed && due < closesAt) {
      await this.applyReloads();
      if (this.hasEnded && !this.isWatching) closesAt = Math.min(closesAt, due + RESULT_MS);
      const steps = this.isPaused ? this.stepsAsked : this.speed;
      this.stepsAsked = 0;
      for (let step = 0; step < steps; step++) this.step();
      this.display.invalidate();
      // A machine that cannot keep up slows the match, and does not rush it afterwards.
      due = Math.max(due + TICK_MS, performance.now());
      await delay(due - performance.now());
    }
    return this.recorded.finish();
  }

  private async applyReloads(): Promise<void> {
    for (const [index, source] of this.reloads) {
      this.reloads.delete(index);
      await this.match.reload(index, source);
      this.recorded.passLog();
    }
  }

  private step(): void {
    if (this.hasEnded) return;
    this.recorded.step();
    const { time } = this.match.game;
    const fresh = blastsOf(this.match).map((blast) => ({ blast, until: time + BLAST_MS }));
    this.blasts = [...this.blasts.filter(({ until }) => until > time), ...fresh];
  }

  private note(line: LogLine): void {
    if (line.bot !== undefined) this.botLogs[line.bot] ??= [];
    for (const lines of line.bot === undefined ? [this.log] : [this.log, this.botLogs[line.bot]]) {
      if (lines.push(line) > KEPT_LINES) lines.shift();
    }
  }

  input(input: Input): void {
    if (input.type !== "key" || input.action === "release") return;
    const after = <Choice>(choices: readonly Choice[], current: Choice): Choice =>
      choices[(choices.indexOf(current) + 1) % choices.length];
    const key = input.text ?? input.name;
    if (key === "q" || input.name === "escape" || (input.ctrl && input.name === "c")) this.display.close();
    else if (input.name === "tab") this.chosen = after([undefined, ...this.match.bots.keys()], this.chosen);
    else if (key === " ") this.isPaused = !this.isPaused;
    else if (key === "f") this.speed = after(SPEEDS, this.speed);
    else if (key === "z") this.zoom = after(ZOOMS, this.zoom);
    else if (key === ".") {
      this.isPaused = true;
      this.stepsAsked++;
    }
  }

  draw(grid: Grid): void {
    const { match, chosen, zoom } = this;
    const scenery = sceneryOf(match);
    const picture = pictureOf(
      this.match,
      this.blasts.map(({ blast }) => blast),
    );
    const left = Math.max(1, grid.width - PANEL_WIDTH);
    const height = Math.max(4, grid.height - 2);
    const [, x, y] = picture.ships[chosen ?? 0] ?? ["", 0, 0];
    const sketches = sketchesOf(match).filter(({ bot }) => chosen === undefined || bot === chosen);
    const scene = { scenery, picture, sketches, figures: figuresOf(match.game) };
    this.map.draw(grid, { area: { x: 0, y: 1, width: left, height }, zoom, focus: { x, y } }, scene);

    const rows = drawScores(grid, { x: left, y: 1, width: PANEL_WIDTH, height: height >> 1 }, scenery, picture, chosen);
    const title = chosen === undefined ? "Log" : `Log of ${scenery.bots[chosen].name}`;
    grid.write(left, rows + 1, `─ ${title} `.padEnd(PANEL_WIDTH, "─"), ...THEME.frame);
    const logArea = { x: left + 1, y: rows + 2, width: PANEL_WIDTH - 1, height: Math.max(1, height - rows - 1) };
    drawLog(grid, logArea, scenery, chosen === undefined ? this.log : (this.botLogs[chosen] ?? []));

    this.drawTitle(grid, scenery, picture);
    grid.write(0, grid.height - 1, KEYS.padEnd(grid.width), ...THEME.muted);
  }

  private drawTitle(grid: Grid, scenery: Scenery, picture: Picture): void {
    const [{ level, game, lengthMs, teams }, { time, teamScores }] = [scenery, picture];
    const title = ` ${clock(Math.max(0, Math.ceil((lengthMs - time) / 1000)))}  ${level || "Arena"} · ${game}  `;
    grid.write(0, 0, title.padEnd(grid.width), ...THEME.bar);
    let x = title.length;
    for (const [index, { name, colour }] of teams.length > 1 ? teams.entries() : []) {
      const score = `${name} ${teamScores[index]}  `;
      grid.write(x, 0, score, colour, THEME.bar[1]);
      x += score.length;
    }
    grid.write(x, 0, goalCaption(scenery, picture), THEME.muted[0], THEME.bar[1]);
    const status = this.status();
    if (status) grid.write(grid.width - status.length - 2, 0, ` ${status} `, ...THEME.selected);
  }

  private status(): string {
    if (!this.hasEnded)
      return this.isPaused ? "paused" : this.speed > 1 ? `${this.speed}×` : this.isWatching ? "watching files" : "";
    const { winner } = this.match.result;
    return winner === null ? "A draw" : `${winner} wins`;
  }
}
