import { angleTo, distance, heading, offset, type Polygon, regularPolygon, TAU } from "../space/geometry.js";
import type { Game } from "./game.js";
import { REPAIR_REACH, type Ship } from "./ship.js";
import { type Blow, Thing } from "./thing.js";

const PANELS = 10;
const TURN_MS = 16_384;
export const FASTEST_CORE_TURN = 15;

/** A ring of panels that turns. It is destroyed once every panel is. */
export class Core extends Thing {
  /** In ships' worth of damage. */
  fullHealth = 40;
  /** How many turns it makes in 16.4 seconds. */
  turnRate = 1;
  /** How much of each panel is gone, from 0 to 1. */
  readonly wear: number[] = Array(PANELS).fill(0);

  constructor(game: Game) {
    super(game, "CoreItem", 100);
  }

  override get solids(): readonly Polygon[] {
    return [regularPolygon(this, this.radius, 2 * PANELS)];
  }

  /** From 0 to 1. */
  get health(): number {
    return 1 - this.wear.reduce((sum, wear) => sum + wear) / PANELS;
  }

  /** Where its first panel begins. */
  get angle(): number {
    return (((this.game.time * this.turnRate) % TURN_MS) / TURN_MS) * TAU;
  }

  override enter(): void {
    this.game.mode.coresChanged(this.team, 1);
  }

  override leave(): void {
    this.game.mode.coresChanged(this.team, -1);
  }

  override assign(team: number): void {
    if (this.isPresent) this.leave();
    this.team = team;
    if (this.isPresent) this.enter();
  }

  override strike({ amount, cause }: Blow): void {
    const { game, wear } = this;
    if (cause.team === this.team || amount === 0) return;
    const turns = (angleTo(this, cause) - this.angle) / TAU;
    const panel = Math.floor((turns - Math.floor(turns)) * PANELS) % PANELS;
    wear[panel] = Math.min(1, wear[panel] + (amount * PANELS) / this.fullHealth);
    if (this.health > 0) return;

    if (cause.owner) cause.owner.captures++;
    const whose = game.teams[this.team]?.name ?? "neutral";
    game.listener.announce(`${cause.owner?.name ?? "Something"} destroyed a ${whose} core`);
    game.listener.event("CoreDestroyed", [this]);
    game.showExplosion(this, 3 * this.radius);
    game.remove(this);
    game.mode.coreDestroyed(this);
  }

  /** Mends the panels in reach, but none that is gone altogether. */
  override repair(amount: number, by: Ship): void {
    if (by.team !== this.team) return;
    const isInReach = (corner: number): boolean =>
      distance(by, offset(this, heading(this.angle + (corner * TAU) / PANELS), this.radius)) < REPAIR_REACH;
    for (const [panel, wear] of this.wear.entries()) {
      if (wear === 1 || !(isInReach(panel) || isInReach(panel + 1))) continue;
      this.wear[panel] = Math.max(0, wear - (amount * PANELS) / this.fullHealth);
    }
  }
}
