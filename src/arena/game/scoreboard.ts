/** The teams, the scores, and the end of the game. */
import type { Game } from "./game.js";
import { SCORES, type ScoringEvent } from "./scoring.js";
import type { Player, Ship } from "./ship.js";
import type { Blow, Thing } from "./thing.js";

/** Whoever can win: a team, or a player where there is only one team. */
export type Side = Team | Player;

export class Team {
  score = 0;

  constructor(
    readonly game: Game,
    readonly index: number,
    readonly name: string,
    /** 0xRRGGBB. */
    readonly colour: number,
  ) {}

  get players(): Player[] {
    const ships = this.game.ships.filter(({ team, status }) => team === this.index && status === "added");
    return ships.map(({ player }) => player);
  }
}

export class Scoreboard {
  /** Whether a side has won before the time is up. */
  isDecided = false;

  constructor(private readonly game: Game) {}

  /** The sides that still have a bot in the game, best first. */
  get standings(): Side[] {
    const { isTeamGame, teams, ships } = this.game;
    const sides = isTeamGame ? teams.filter(({ players }) => players.length > 0) : ships.map(({ player }) => player);
    return sides.toSorted((a, b) => b.score - a.score);
  }

  /** The side that is ahead alone. */
  get leader(): Side | undefined {
    const [first, second] = this.standings;
    return first?.score === second?.score ? undefined : first;
  }

  /** Scores a deed for a player and their team, `times` over. */
  award(player: Player, event: ScoringEvent, times = 1): void {
    if (this.isDecided) return;
    const { game } = this;
    const { team } = player.ship;
    const [own, shared] = this.worthOf(event).map((points) => points * times);
    player.score += own;
    if (!game.isTeamGame) this.noteChange(player, own, team, player);
    else if (event !== "ScoreGoalOwnTeam") this.addToTeam(team, shared, player);
    else for (const { index } of game.teams) if (index !== team) this.addToTeam(index, -shared, player);
  }

  /** Scores a deed that is no player's. */
  awardTeam(team: number, event: ScoringEvent): void {
    if (!this.isDecided && this.game.isTeamGame) this.addToTeam(team, this.worthOf(event)[1]);
  }

  addToTeam(index: number, points: number, player?: Player): void {
    const team = this.game.teams[index];
    if (!team) return;
    team.score += points;
    this.noteChange(team, points, index, player);
  }

  /** A ship that a script killed had no blow. */
  shipKilled(victim: Ship, blow: Blow | undefined): void {
    const { game } = this;
    const { player } = victim;
    const killer = blow ? blow.cause.owner : player;
    if (killer && killer !== player) {
      game.listener.announce(`${killer.name} destroyed ${player.name}`);
      const isTeammate = game.areAllies(killer.ship, victim);
      if (!isTeammate) killer.kills++;
      this.award(killer, isTeammate ? "KillTeammate" : "KillEnemy");
      return;
    }
    game.listener.announce(`${player.name} was destroyed${blow ? ` by ${describe(blow)}` : ""}`);
    if (!blow || killer) this.award(player, "KillSelf");
    else if (blow.cause.kind === "Asteroid") this.award(player, "KilledByAsteroid");
    else if (game.isTeamGame && game.teams[blow.cause.team]) {
      this.awardTeam(blow.cause.team, blow.cause.team === victim.team ? "KillTeammate" : "KillEnemy");
    } else if (blow.shooter?.kind === "Turret") this.award(player, "KilledByTurret");
  }

  turretKilled(turret: Thing, killer: Player): void {
    this.award(killer, this.game.areAllies(killer.ship, turret) ? "KillOwnTurret" : "KillEnemyTurret");
  }

  private worthOf(event: ScoringEvent): readonly [player: number, team: number] {
    return SCORES[this.game.level.gameType.name][event] ?? [0, 0];
  }

  private noteChange(side: Side, change: number, team: number, player: Player | undefined): void {
    const { level, listener } = this.game;
    if (change === 0) return;
    listener.event("ScoreChanged", [change, team + 1, player]);
    if (level.winningScore > 0 && side.score >= level.winningScore) this.isDecided = true;
  }
}

function describe({ cause, shooter }: Blow): string {
  if (cause.owner) return "its own weapon";
  if (cause.kind === "Asteroid") return "an asteroid";
  return shooter ? "a turret" : `a ${cause.kind.toLowerCase()}`;
}
