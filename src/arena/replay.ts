/** What spectators get, as plain data. Replays are stored in this form, and the browser imports it too. */
import type { Kind } from "./rules.js";
import type { Box, Polygon, Vector } from "./space/geometry.js";

/** What does not move. */
export interface Scenery {
  readonly level: string;
  readonly game: string;
  /** What the score counts, such as `goals to win: 8`. */
  readonly goal: string;
  readonly lengthMs: number;
  readonly bounds: Box;
  readonly teams: readonly { readonly name: string; readonly colour: number }[];
  readonly bots: readonly { readonly name: string; readonly colour: number }[];
  readonly fuelPerTick: number;
}

/** A part of the level. A text runs from the first point of its one shape to the second. */
export interface Figure {
  readonly form: "wall" | "zone" | "line" | "text";
  readonly kind: Kind;
  readonly team: number;
  readonly shapes: readonly Polygon[];
  readonly text?: string;
}

/** A line if it has `to`, a circle if it has `radius`, and otherwise a label. */
export interface Drawing {
  readonly at: Vector;
  readonly to?: Vector;
  readonly radius?: number;
  readonly text?: string;
  readonly colour?: number;
}

/** What one bot, or else the level's generator, drew in one turn. */
export interface Sketch {
  readonly bot?: number;
  readonly drawings: readonly Drawing[];
}

/** Shown from one time until another, or to the end. */
export type Timed<Entry> = Entry & { readonly from: number; readonly until?: number };

export type ShipState = "dead" | "removed" | "plain" | "shield" | "cloak";

/** Health and energy are percentages, angles are degrees, and fuel is that of the last turn. */
export type ShipPicture = readonly [
  state: ShipState,
  x: number,
  y: number,
  angle: number,
  health: number,
  energy: number,
  score: number,
  fuel: number,
  team: number,
];

/**
 * `size` is a radius, a force field's length, a fixture's health as a percentage, how many flags a flag stands for, or
 * a bit for each panel that a core has left.
 */
export type Sprite = readonly [kind: Kind, id: number, x: number, y: number, angle: number, size: number, team: number];

export type Blast = readonly [x: number, y: number, radius: number];

export interface Picture {
  readonly time: number;
  readonly teamScores: readonly number[];
  /** In a game of Nexus. `seconds` is until that changes, or 0 if it never will. */
  readonly nexus?: { readonly isOpen: boolean; readonly seconds: number };
  /** Bots that have yet to join are missing from the end. */
  readonly ships: readonly ShipPicture[];
  readonly sprites: readonly Sprite[];
  readonly blasts: readonly Blast[];
}

/** A line for spectators. */
export interface LogLine {
  readonly time: number;
  /** The place in the match's list of the bot that it is from or about; none for the game and its generator. */
  readonly bot?: number;
  /** A `whisper` is chat for a team or for one player. */
  readonly kind: "log" | "chat" | "whisper" | "error" | "news";
  /** Anything at all, control characters included. */
  readonly text: string;
}

export interface BotResult {
  readonly name: string;
  readonly team: string;
  readonly score: number;
  readonly kills: number;
  readonly deaths: number;
  readonly shots: number;
  readonly captures: number;
  readonly fuel: number;
  readonly error: string | null;
}

export interface MatchResult {
  readonly game: string;
  /** None if the bots play each for itself. */
  readonly teams: readonly { readonly name: string; readonly score: number }[];
  readonly bots: readonly BotResult[];
  /** A team's name in a team game and otherwise a bot's; null for a draw. */
  readonly winner: string | null;
}

export interface Replay {
  readonly version: 2;
  readonly seed: number;
  readonly scenery: Scenery;
  readonly figures: readonly Timed<Figure>[];
  readonly pictures: readonly Picture[];
  readonly sketches: readonly Timed<Sketch>[];
  readonly log: readonly LogLine[];
  readonly result: MatchResult;
}
