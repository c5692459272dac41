/** The requests of the arena's ladder. Clients import only the types. */
import { z } from "zod";
import { GAME_TYPES } from "../arena/rules.js";
import { isPathWithin } from "../arena/script/modules.js";

export interface LadderBot {
  readonly id: string;
  readonly name: string;
  /** Null for the bots that come with Moonrack. */
  readonly owner: string | null;
  readonly rating: number;
  readonly won: number;
  readonly drawn: number;
  readonly lost: number;
}

export interface LadderSide extends Pick<LadderBot, "id" | "name" | "owner"> {
  /** The score that decided the match: its team's in a team game. */
  readonly score: number;
  /** Only its owner is told what the error was. */
  readonly error: string | null;
}

export interface LadderMatch {
  readonly id: string;
  /** Milliseconds since 1970. */
  readonly playedAt: number;
  readonly level: string;
  /** The type of game, if it was recorded. */
  readonly game?: string;
  readonly canBeWatched?: boolean;
  readonly sides: readonly LadderSide[];
  /** 1 if the first side won, 0 if it lost, and a half for a draw. */
  readonly outcome: number;
}

/** A bot or a level. */
export interface LadderSource {
  readonly source: string;
  /** The files beside it, by their paths. */
  readonly files?: Readonly<Record<string, string>>;
}

export interface LadderLevel {
  readonly name: string;
  readonly game: string;
  readonly isStock: boolean;
}

/** A level is played if both it and its type of game are chosen. */
export interface LadderChoice {
  readonly levels: readonly string[];
  readonly gameTypes: readonly string[];
}

export interface Ladder {
  /** Best first. */
  readonly bots: readonly LadderBot[];
  /** Newest first. */
  readonly matches: readonly LadderMatch[];
  /** Those that are played. */
  readonly levels: readonly string[];
  readonly allLevels: readonly LadderLevel[];
  readonly choice: LadderChoice;
  /** How many of this user's matches are still to be played. */
  readonly waiting: number;
}

const MOST_FILES = 64;

const id = z.string().max(100);
const gameType = z.enum(GAME_TYPES.map(({ title }) => title));

/** A bot or a level, whose other files have names that fit `ending`. */
function named(what: string, ending: RegExp, rule: string) {
  const isAllowed = (path: string): boolean => path.length <= 100 && isPathWithin(path) && ending.test(path);
  return z.object({
    name: z.string().regex(/^[\w-]{1,24}$/, `a ${what}'s name is 1 to 24 letters, digits, dashes and underscores`),
    source: z.string(),
    files: z
      .record(z.string(), z.string())
      .refine((files) => Object.keys(files).length <= MOST_FILES, `there may be ${MOST_FILES} files`)
      .refine((files) => Object.keys(files).every(isAllowed), `a ${what}'s other files are ${rule}`)
      .optional(),
  });
}

export const LADDER_REQUESTS = {
  ladder: z.object({}),
  /** Adds a bot, or replaces the user's bot of that name. The reply comes after a trial run. */
  submitBot: named("bot", /\.lua$/, "named like util.lua or ai/path.lua"),
  readBot: z.object({ bot: id }),
  removeBot: z.object({ bot: id }),
  /** The reply comes once the match has been played. */
  challenge: z.object({ bot: id, opponent: id, level: id }),
  readReplay: z.object({ match: id }),
  /** For admins, as are the next two. */
  chooseLevels: z.object({ levels: z.array(id).max(1000), gameTypes: z.array(gameType).max(100) }).partial(),
  addLevel: named("level", /\.(levelgen|bot|lua)$/, ".levelgen, .bot or .lua files"),
  removeLevel: z.object({ name: id }),
};

export interface LadderResults {
  ladder: Ladder;
  submitBot: { readonly bot: string };
  readBot: LadderSource & { readonly name: string };
  challenge: { readonly match: string };
  addLevel: { readonly warnings: readonly string[] };
  /** A `Replay`, as gzipped JSON, with the logs and drawings of this user's bots alone. */
  readReplay: { readonly bytes: Uint8Array };
}
