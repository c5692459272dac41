import { TICK_MS } from "../../rules.js";
import type { Flag } from "../items.js";
import type { Ship } from "../ship.js";
import type { Thing } from "../thing.js";
import { Mode } from "./mode.js";

/** Whoever carries a flag is the rabbit, and scores for as long as it lasts. */
export class Rabbit extends Mode {
  override readonly flagDrag = 0;

  override step(): void {
    const { flags, level, scoreboard } = this.game;
    const { pointMs, returnMs } = level.rabbit;
    for (const flag of flags) {
      if (flag.isHome) continue;
      flag.timerMs += TICK_MS;
      if (flag.carrier && flag.timerMs >= pointMs) {
        scoreboard.award(flag.carrier.player, "RabbitHoldsFlag", Math.floor(flag.timerMs / pointMs));
        flag.timerMs %= pointMs;
      } else if (!flag.carrier && returnMs > 0 && flag.timerMs >= returnMs) flag.sendHome();
    }
  }

  override flagTouched(ship: Ship, flag: Flag): void {
    if (ship.flag || !flag.isFor(ship.team)) return;
    flag.timerMs = 0;
    this.take(ship, flag);
  }

  override flagDropped(_ship: Ship, flag: Flag): void {
    flag.timerMs = 0;
  }

  override shipKilled(victim: Ship, killer: Ship | undefined): void {
    if (!killer || killer === victim || !(killer.flag || victim.flag)) return;
    this.game.scoreboard.award(killer.player, killer.flag ? "RabbitKills" : "RabbitKilled");
  }

  /** Without teams, the hunters cannot hurt one another. */
  override spares(shot: Thing, ship: Ship): boolean {
    if (this.game.isTeamGame || !shot.owner) return super.spares(shot, ship);
    return !shot.owner.ship.flag && !ship.flag;
  }
}
