import type { Vector } from "../../space/geometry.js";
import type { Core } from "../core.js";
import type { Game } from "../game.js";
import type { Flag, SoccerBall } from "../items.js";
import type { Ship } from "../ship.js";
import type { Thing } from "../thing.js";
import type { Zone } from "../zones.js";

/** The rules of one type of game. By itself this is Bitmatch, where flags, cores and goals mean nothing. */
export class Mode {
  /** The share of its speed that a loose flag loses each second. */
  readonly flagDrag: number = 4;

  constructor(protected readonly game: Game) {}

  /** Called at the end of each tick. */
  step(): void {}

  flagTouched(_ship: Ship, _flag: Flag): void {}

  flagDropped(_ship: Ship, _flag: Flag): void {}

  /** A flag spawn's time has come. */
  flagDue(_at: Vector): void {}

  /** Called while the victim still has its cargo. */
  shipKilled(_victim: Ship, _killer: Ship | undefined): void {}

  /** Whether one ship's shots spare another's, unless they are of a kind that hurts teammates. */
  spares(shot: Thing, ship: Ship): boolean {
    return this.game.areAllies(shot, ship);
  }

  goalReached(_ball: SoccerBall, _goal: Zone): void {}

  /** A team has gained or lost a core. */
  coresChanged(_team: number, _change: number): void {}

  coreDestroyed(_core: Core): void {}

  protected announce({ player }: Ship, deed: string): void {
    this.game.listener.announce(`${player.name} ${deed}`);
  }

  protected nameOf(flag: Flag): string {
    const team = this.game.teams[flag.team];
    return team ? `the ${team.name} flag` : "a flag";
  }

  protected take(ship: Ship, flag: Flag): void {
    flag.mount(ship);
    this.announce(ship, `took ${this.nameOf(flag)}`);
  }
}
