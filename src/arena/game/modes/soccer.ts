import { HOSTILE } from "../../rules.js";
import type { SoccerBall } from "../items.js";
import type { Zone } from "../zones.js";
import { Mode } from "./mode.js";

/** A goal is the deed of whoever last pushed or shot the ball. */
export class Soccer extends Mode {
  override goalReached({ lastTouch }: SoccerBall, goal: Zone): void {
    if (!lastTouch) return;
    const { game } = this;
    const { player } = lastTouch;
    if (game.areAllies(lastTouch, goal)) {
      this.announce(lastTouch, "scored an own goal");
      game.scoreboard.award(player, "ScoreGoalOwnTeam");
    } else if (goal.team === HOSTILE) {
      this.announce(lastTouch, "put the ball in a hostile goal");
      game.scoreboard.award(player, "ScoreGoalHostileTeam");
    } else {
      player.captures++;
      this.announce(lastTouch, "scored a goal");
      game.scoreboard.award(player, "ScoreGoalEnemyTeam");
    }
  }
}
