import { figuresOf } from "./figures.js";
import type { Match } from "./match.js";
import { blastsOf, pictureOf, sceneryOf, sketchesOf } from "./picture.js";
import type { Blast, Figure, LogLine, Picture, Replay, Sketch, Timed } from "./replay.js";

/** A player glides between pictures, so ten a second look smooth. */
const FIRST_STRIDE = 3;
const BYTES = { entry: 36, point: 20 };
/** How a replay's room is divided. */
const SHARES = { pictures: 0.5, figures: 0.2, log: 0.15, sketches: 0.15 };

const bytesOf = ({ ships, sprites }: Picture): number => (ships.length + sprites.length + 2) * BYTES.entry;

/** Room of which each bot, and the level, has its own part, so that none can crowd out another. */
class Room {
  private readonly used = new Map<number | undefined, number>();

  constructor(private readonly each: number) {}

  /** `filled` is answered once, for the first entry that does not fit. */
  take(bot: number | undefined, bytes: number): "fits" | "filled" | "full" {
    const before = this.used.get(bot) ?? 0;
    this.used.set(bot, before + bytes);
    return before + bytes <= this.each ? "fits" : before <= this.each ? "filled" : "full";
  }
}

type Open<Entry> = Entry & { from: number; until?: number };

/** Keeps a match for replaying. One that would pass `mebibytes` is kept at fewer pictures a second. */
export class Recorder {
  private pictures: Picture[];
  private readonly log: LogLine[] = [];
  private readonly figures: Timed<Figure>[] = [];
  private readonly sketches: Timed<Sketch>[] = [];
  private shownFigures = new Map<Figure, Open<Figure>>();
  /** By their JSON, so that what is drawn again and again is kept once. */
  private shownSketches = new Map<string, Open<Sketch>>();
  private blasts: Blast[] = [];
  private stride = FIRST_STRIDE;
  private ticks = 0;
  private pictureRoom: number;
  private figureRoom: number;
  private readonly logRoom: Room;
  private readonly sketchRoom: Room;

  constructor(
    private readonly match: Match,
    mebibytes: number,
  ) {
    const [bytes, writers] = [mebibytes * 2 ** 20, match.bots.length + 1];
    this.pictureRoom = bytes * SHARES.pictures;
    this.figureRoom = bytes * SHARES.figures;
    this.logRoom = new Room((bytes * SHARES.log) / writers);
    this.sketchRoom = new Room((bytes * SHARES.sketches) / writers);
    this.pictures = [pictureOf(match)];
    this.captureFigures();
  }

  /** Call it after each step. */
  capture(): void {
    this.blasts.push(...blastsOf(this.match));
    this.captureSketches();
    if (++this.ticks % this.stride !== 0) return;
    this.captureFigures();
    const picture = pictureOf(this.match, this.blasts);
    this.pictures.push(picture);
    this.blasts = [];
    this.pictureRoom -= bytesOf(picture);
    if (this.pictureRoom >= 0) return;
    this.stride *= 2;
    for (const [index, dropped] of this.pictures.entries()) if (index % 2 === 1) this.pictureRoom += bytesOf(dropped);
    this.pictures = this.pictures.filter((_, index) => index % 2 === 0);
  }

  note(line: LogLine): void {
    const room = this.logRoom.take(line.bot, line.text.length + 2 * BYTES.entry);
    if (room === "fits") this.log.push(line);
    if (room === "filled") this.noteFull(line.bot, "this log is");
  }

  finish(): Replay {
    const { match, log, figures, sketches } = this;
    this.captureFigures();
    const pictures = [...this.pictures.filter(({ time }) => time < match.game.time), pictureOf(match, this.blasts)];
    return {
      version: 2,
      seed: match.rules.seed,
      scenery: sceneryOf(match),
      figures,
      pictures,
      sketches,
      log,
      result: match.result,
    };
  }

  private noteFull(bot: number | undefined, what: string): void {
    const text = `the rest of ${what} left out (limit: replaySize)`;
    this.log.push({ time: this.match.game.time, bot, kind: bot === undefined ? "news" : "log", text });
  }

  /** The level as it begins is always kept. Once its changes have filled their room, it stays as it was. */
  private captureFigures(): void {
    if (this.figureRoom < 0) return;
    const { time } = this.match.game;
    const shown = new Map<Figure, Open<Figure>>();
    for (const figure of figuresOf(this.match.game)) {
      let entry = this.shownFigures.get(figure);
      if (!entry) {
        entry = { ...figure, from: time };
        this.figures.push(entry);
        if (time > 0)
          this.figureRoom -= 2 * BYTES.entry + figure.shapes.flat().length * BYTES.point + (figure.text?.length ?? 0);
      }
      shown.set(figure, entry);
    }
    for (const [figure, entry] of this.shownFigures) if (!shown.has(figure)) entry.until = time;
    this.shownFigures = shown;
    if (this.figureRoom < 0) this.noteFull(undefined, "the changes to the level are");
  }

  /** A script that draws on every tick is recorded as often as the pictures are, and one that begins to, at once. */
  private captureSketches(): void {
    const { time } = this.match.game;
    const sketches = sketchesOf(this.match);
    const drawers = [...this.shownSketches.values()].map(({ bot }) => bot);
    if (this.ticks % this.stride !== 0 && sketches.every(({ bot }) => drawers.includes(bot))) return;
    const shown = new Map<string, Open<Sketch>>();
    for (const sketch of sketches) {
      const key = JSON.stringify(sketch);
      const entry = this.shownSketches.get(key) ?? { ...sketch, from: time };
      shown.set(key, entry);
      if (this.shownSketches.has(key)) continue;
      const room = this.sketchRoom.take(sketch.bot, key.length);
      if (room === "fits") this.sketches.push(entry);
      if (room === "filled") this.noteFull(sketch.bot, "its drawings are");
    }
    for (const [key, entry] of this.shownSketches) if (!shown.has(key)) entry.until = time;
    this.shownSketches = shown;
  }
}
