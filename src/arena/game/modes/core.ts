import type { Core } from "../core.js";
import type { Team } from "../scoreboard.js";
import { Mode } from "./mode.js";

/** A team's score is the cores that it has left, and the last team with any wins. */
export class CoreMode extends Mode {
  override coresChanged(team: number, change: number): void {
    const { game } = this;
    if (game.time > 0) game.scoreboard.addToTeam(team, change);
    else if (game.teams[team]) game.teams[team].score += change;
  }

  override coreDestroyed({ team }: Core): void {
    const { teams, scoreboard, level } = this.game;
    if (!teams[team]) return;
    const weakestFirst = teams.filter(({ score }) => score > 0).sort((a, b) => a.score - b.score);
    if (weakestFirst.length <= 1) scoreboard.isDecided = true;
    else if (teams[team].score === 0 && level.redistribution !== "None") {
      for (const { ship } of teams[team].players) ship.assign(this.nextTeam(weakestFirst).index);
    }
  }

  /** The team that a player joins when theirs is out. */
  private nextTeam(weakestFirst: readonly Team[]): Team {
    const smallest = (teams: readonly Team[]): Team => teams.toSorted((a, b) => a.players.length - b.players.length)[0];
    switch (this.game.level.redistribution) {
      case "Balanced":
        return smallest(weakestFirst);
      case "BalancedNonWinners":
        return smallest(weakestFirst.slice(0, -1));
      case "Random":
        return this.game.pick(weakestFirst);
      case "Winner":
        return weakestFirst[weakestFirst.length - 1];
      default:
        return weakestFirst[0];
    }
  }
}
