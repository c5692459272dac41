import { heading, lengthOf, ORIGIN, TAU } from "../space/geometry.js";
import { Body } from "./body.js";
import type { Game } from "./game.js";
import { Ship } from "./ship.js";

export const ASTEROID_SIZE = { usual: 3, most: 5 };
const SPEED = 250;
const CRASH_DAMAGE = 1.25;

/** Drifts at a steady speed, wrecks the ships that it meets, and splits in two when it is hit. */
export class Asteroid extends Body {
  private splits = 0;

  constructor(game: Game) {
    super(game, "Asteroid");
    this.size = ASTEROID_SIZE.usual;
    this.veer();
  }

  /** How many more hits it takes. Each halves it. */
  get size(): number {
    return this.splits;
  }

  set size(size: number) {
    this.splits = size;
    this.radius = 8.9 * (1 << size);
    this.mass = 0.5 * (1 << size);
  }

  override step(): void {
    const speed = lengthOf(this.vx, this.vy);
    // Each bounce takes some of its speed.
    if (speed > 0 && speed < SPEED) {
      const gain = Math.min(SPEED / speed, 1.05);
      this.vx *= gain;
      this.vy *= gain;
    }
    this.glide();
  }

  override ignores(other: Body): boolean {
    return other instanceof Asteroid;
  }

  override strike(): void {
    const { game } = this;
    game.showExplosion(this, this.radius);
    if (this.size === 1) {
      game.remove(this);
      return;
    }
    this.size--;
    this.veer();
    const half = Object.assign(new Asteroid(game), { size: this.size, team: this.team });
    half.moveTo(this);
    game.add(half);
  }

  protected override bump(other: Body): void {
    if (!(other instanceof Ship) || other.isShielded || other.team === this.team) return;
    other.strike({ amount: CRASH_DAMAGE, cause: this, push: ORIGIN });
    this.strike();
  }

  private veer(): void {
    const way = heading(this.game.random() * TAU);
    this.vx = way.x * SPEED;
    this.vy = way.y * SPEED;
  }
}
