/** The requests of the arena's ladder. */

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

export interface LadderRequests {
  ladder: Record<string, never>;
  /** Adds a bot, or replaces the user's bot of that name. The reply comes after a trial run. */
  submitBot: LadderSource & { readonly name: string };
  readBot: { readonly bot: string };
  removeBot: { readonly bot: string };
  /** The reply comes once the match has been played. */
  challenge: { readonly bot: string; readonly opponent: string; readonly level: string };
  readReplay: { readonly match: string };
  /** For admins, as are the next two. */
  chooseLevels: Partial<LadderChoice>;
  addLevel: LadderSource & { readonly name: string };
  removeLevel: { readonly name: string };
}

export interface LadderResults {
  ladder: Ladder;
  submitBot: { readonly bot: string };
  readBot: LadderSource & { readonly name: string };
  challenge: { readonly match: string };
  addLevel: { readonly warnings: readonly string[] };
  /** A `Replay`, as gzipped JSON, with the logs and drawings of this user's bots alone. */
  readReplay: { readonly bytes: Uint8Array };
}
