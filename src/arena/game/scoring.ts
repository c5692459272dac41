/** What each deed is worth in each type of game. */
import type { GameType } from "../rules.js";

/** In the order of Lua's `ScoringEvent`. */
export const SCORING_EVENTS = [
  "KillEnemy",
  "KillSelf",
  "KillTeammate",
  "KillEnemyTurret",
  "KillOwnTurret",
  "KilledByAsteroid",
  "KilledByTurret",
  "CaptureFlag",
  "CaptureZone",
  "UncaptureZone",
  "HoldFlagInZone",
  "RemoveFlagFromEnemyZone",
  "RabbitHoldsFlag",
  "RabbitKilled",
  "RabbitKills",
  "ReturnFlagsToNexus",
  "ReturnFlagToZone",
  "LostFlag",
  "ReturnTeamFlag",
  "ScoreGoalEnemyTeam",
  "ScoreGoalHostileTeam",
  "ScoreGoalOwnTeam",
  "EnemyCoreDestroyed",
  "OwnCoreDestroyed",
] as const;
export type ScoringEvent = (typeof SCORING_EVENTS)[number];

type Scores = Readonly<Partial<Record<ScoringEvent, readonly [player: number, team: number]>>>;

const FIGHTS_ARE_FREE: Scores = {
  KillEnemy: [0, 0],
  KillSelf: [0, 0],
  KillTeammate: [0, 0],
  KillEnemyTurret: [0, 0],
  KillOwnTurret: [0, 0],
  KilledByAsteroid: [0, 0],
  KilledByTurret: [0, 0],
};

const FIGHTS_ARE_PERSONAL: Scores = {
  KillEnemy: [1, 0],
  KillSelf: [-1, 0],
  KillTeammate: [0, 0],
  KillEnemyTurret: [1, 0],
  KillOwnTurret: [-1, 0],
  KilledByAsteroid: [-1, 0],
  KilledByTurret: [-1, 0],
};

export const SCORES: Readonly<Record<GameType["name"], Scores>> = {
  Bitmatch: {
    ...FIGHTS_ARE_FREE,
    KillEnemy: [1, 1],
    KillSelf: [-1, -1],
    KillTeammate: [-1, -1],
    KilledByAsteroid: [-1, -1],
    KilledByTurret: [-1, -1],
  },
  Nexus: { ...FIGHTS_ARE_FREE, ReturnFlagsToNexus: [10, 10] },
  Rabbit: { ...FIGHTS_ARE_FREE, KillSelf: [-5, 0], RabbitHoldsFlag: [1, 1], RabbitKilled: [5, 5], RabbitKills: [5, 5] },
  CTF: { ...FIGHTS_ARE_PERSONAL, CaptureFlag: [5, 1], ReturnTeamFlag: [1, 0] },
  Core: FIGHTS_ARE_PERSONAL,
  HTF: { ...FIGHTS_ARE_PERSONAL, RemoveFlagFromEnemyZone: [1, 0], ReturnFlagToZone: [2, 0], HoldFlagInZone: [0, 1] },
  Retrieve: { ...FIGHTS_ARE_PERSONAL, RemoveFlagFromEnemyZone: [1, 0], ReturnFlagToZone: [2, 1], LostFlag: [0, -1] },
  Soccer: {
    ...FIGHTS_ARE_PERSONAL,
    ScoreGoalEnemyTeam: [5, 1],
    ScoreGoalHostileTeam: [-5, -1],
    ScoreGoalOwnTeam: [-5, -1],
  },
  ZC: { ...FIGHTS_ARE_PERSONAL, CaptureZone: [1, 1], UncaptureZone: [0, -1] },
};
