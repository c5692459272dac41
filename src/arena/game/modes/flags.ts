/** The games in which a flag is carried somewhere. */
import { NEUTRAL, TICK_MS } from "../../rules.js";
import type { Flag } from "../items.js";
import type { Ship } from "../ship.js";
import type { Zone } from "../zones.js";
import { Mode } from "./mode.js";

/** How long a flag must be held for each point. */
const HOLD_MS = 5000;

export class CaptureTheFlag extends Mode {
  override flagTouched(ship: Ship, flag: Flag): void {
    const { scoreboard } = this.game;
    const prize = ship.flag;
    if (flag.team !== ship.team) {
      if (!prize) this.take(ship, flag);
    } else if (!flag.isHome) {
      flag.sendHome();
      this.announce(ship, `returned ${this.nameOf(flag)}`);
      scoreboard.award(ship.player, "ReturnTeamFlag");
    } else if (prize) {
      prize.sendHome();
      ship.player.captures++;
      this.announce(ship, `captured ${this.nameOf(prize)}`);
      scoreboard.award(ship.player, "CaptureFlag");
    }
  }
}

/** A game in which a ship carries one flag, its team's or a neutral one, into goal zones. */
abstract class GoalGame extends Mode {
  protected get goals(): Zone[] {
    return this.game.zones.filter(({ kind, isPresent }) => kind === "GoalZone" && isPresent);
  }

  override flagTouched(ship: Ship, flag: Flag): void {
    if (!ship.flag && flag.isFor(ship.team) && flag.goal?.team !== ship.team) this.take(ship, flag);
  }

  override step(): void {
    for (const ship of this.game.ships) {
      if (!ship.flag) continue;
      for (const goal of this.goals) if (ship.flag && goal.touches(ship)) this.carriedInto(goal, ship, ship.flag);
    }
  }

  protected abstract carriedInto(goal: Zone, ship: Ship, flag: Flag): void;
}

/** Flags are left in a team's goal zones, one to a zone, and can be stolen from there. */
abstract class StoringGame extends GoalGame {
  protected override take(ship: Ship, flag: Flag): void {
    const { scoreboard } = this.game;
    if (flag.goal) scoreboard.awardTeam(flag.goal.team, "LostFlag");
    super.take(ship, flag);
    scoreboard.award(ship.player, "RemoveFlagFromEnemyZone");
  }

  protected carriedInto(goal: Zone, ship: Ship, flag: Flag): void {
    if (goal.team !== ship.team || goal.hasFlag) return;
    flag.plant(goal);
    ship.player.captures++;
    this.announce(ship, `brought in ${this.nameOf(flag)}`);
    this.game.scoreboard.award(ship.player, "ReturnFlagToZone");
    this.stored(flag, ship.team);
  }

  protected abstract stored(flag: Flag, team: number): void;
}

export class Retrieve extends StoringGame {
  protected stored(_flag: Flag, team: number): void {
    const wanted = this.game.flags.filter((flag) => flag.isFor(team));
    const room = this.goals.filter((goal) => goal.team === team).length;
    const held = wanted.filter(({ goal }) => goal?.team === team).length;
    if (held >= Math.min(room, wanted.length)) for (const flag of wanted) flag.sendHome();
  }
}

export class HoldTheFlag extends StoringGame {
  override step(): void {
    super.step();
    for (const flag of this.game.flags) {
      if (!flag.goal) continue;
      flag.timerMs += TICK_MS;
      if (flag.timerMs >= HOLD_MS) this.game.scoreboard.awardTeam(flag.goal.team, "HoldFlagInZone");
      flag.timerMs %= HOLD_MS;
    }
  }

  protected stored(flag: Flag): void {
    flag.timerMs = 0;
  }
}

/** A flag's carrier takes each zone that it touches. Once a team has them all, they go back to being nobody's. */
export class ZoneControl extends GoalGame {
  protected carriedInto(goal: Zone, ship: Ship, flag: Flag): void {
    if (goal.team === ship.team) return;
    const { scoreboard } = this.game;
    scoreboard.awardTeam(goal.team, "UncaptureZone");
    goal.team = ship.team;
    ship.player.captures++;
    this.announce(ship, "captured a zone");
    scoreboard.award(ship.player, "CaptureZone");

    const { goals } = this;
    if (goals.some(({ team }) => team !== ship.team)) return;
    this.announce(ship, "scored a touchdown");
    for (const zone of goals) zone.team = NEUTRAL;
    flag.sendHome();
  }
}
