/** What moves ships from one place to another. */
import { TICK_SECONDS } from "../rules.js";
import {
  angleTo,
  closestPoint,
  direction,
  distance,
  heading,
  offset,
  type Polygon,
  regularPolygon,
  type Vector,
} from "../space/geometry.js";
import type { Game } from "./game.js";
import { releaseResource } from "./items.js";
import type { Ship } from "./ship.js";
import { type Blow, Thing } from "./thing.js";

export const TELEPORTER_RADIUS = 75;
export const SHORTEST_TELEPORTER_REST_MS = 100;
const TELEPORTER_DAMAGE_SHARE = 0.5;
const PAD = { length: 64, halfWidth: 25, boost: 1.5 };

/** Once a ship is wholly inside, it sends every ship on it to one of its exits, and then rests. */
export class Teleporter extends Thing {
  exits: readonly Vector[] = [];
  restMs = 1500;
  /** One that was built can be shot and destroyed. */
  isEngineered = false;
  private health = 1;
  private readyAt = 0;

  constructor(game: Game) {
    super(game, "Teleporter", TELEPORTER_RADIUS);
  }

  override get points(): readonly Vector[] {
    return [...super.points, ...this.exits];
  }

  override get solids(): readonly Polygon[] {
    return this.isEngineered ? [regularPolygon(this, this.radius, 12)] : [];
  }

  override setPoints([at, ...exits]: readonly Vector[]): void {
    this.moveTo(at);
    this.exits = exits;
  }

  override pointsAt(place: Vector): readonly Vector[] {
    return [place, ...this.exits];
  }

  override blocks(mover?: Thing): boolean {
    return mover?.kind === "Bullet" || mover?.kind === "Seeker";
  }

  override leave(): void {
    const builder = this.owner?.ship;
    if (builder?.unfinished === this) builder.unfinished = undefined;
  }

  override step(): void {
    const { game, radius } = this;
    const isWithin = (ship: Ship, reach: number): boolean => ship.isAlive && distance(ship, this) <= reach;
    if (game.time < this.readyAt || this.exits.length === 0) return;
    if (!game.ships.some((ship) => isWithin(ship, radius - ship.radius))) return;
    this.readyAt = game.time + this.restMs;
    const exit = game.pick(this.exits);
    for (const ship of game.ships.filter((ship) => isWithin(ship, radius))) {
      const place = { x: exit.x + ship.x - this.x, y: exit.y + ship.y - this.y };
      const hasRoom = game.isOpen(exit, place) && !game.terrain.obstacles.nearest(place, ship.radius, ship.isStoppedBy);
      ship.moveTo(hasRoom ? place : exit);
    }
  }

  override strike({ amount }: Blow): void {
    this.health -= amount * TELEPORTER_DAMAGE_SHARE;
    if (this.health <= 0) this.destroy();
  }

  override repair(amount: number): void {
    this.health = Math.min(1, this.health + amount);
  }

  destroy(): void {
    this.game.showExplosion(this, this.radius);
    this.game.remove(this);
    if (this.owner) releaseResource(this.game, this);
  }
}

/** Throws a ship the way that it points. */
export class SpeedZone extends Thing {
  speed = 2000;
  /** Whether it first lines the ship up. */
  snaps = false;
  /** Radians a second. */
  spin = 0;
  private target: Vector = { x: 1, y: 0 };

  constructor(game: Game) {
    super(game, "SpeedZone");
  }

  override get points(): readonly Vector[] {
    return [...super.points, this.target];
  }

  get angle(): number {
    return angleTo(this, this.target) + (this.spin * this.game.time) / 1000;
  }

  override setPoints([at, target]: readonly Vector[]): void {
    this.moveTo(at);
    this.target = target;
  }

  override step(): void {
    const centre = offset(this, direction(this, this.target), PAD.length / 2);
    for (const ship of this.game.ships) {
      // A fast ship can cross the whole pad within a tick, so its trail is tested and not only its place.
      const trail = { from: offset(ship, { x: ship.vx, y: ship.vy }, -TICK_SECONDS), to: ship };
      const isOnPad = distance(closestPoint(trail, centre), centre) < PAD.halfWidth + ship.radius;
      if (ship.isAlive && isOnPad) this.launch(ship);
    }
  }

  private launch(ship: Ship): void {
    const { speed } = this;
    const way = heading(this.angle);
    if (ship.vx * way.x + ship.vy * way.y > speed * 0.8) return;
    if (this.snaps) {
      const lined = offset(this, way, (ship.x - this.x) * way.x + (ship.y - this.y) * way.y);
      const { obstacles } = this.game.terrain;
      if (obstacles.sweep(ship, lined.x - ship.x, lined.y - ship.y, ship.radius, ship.isStoppedBy)) return;
      ship.moveTo(lined);
      ship.vx = ship.vy = 0;
    }
    ship.vx += way.x * speed * PAD.boost;
    ship.vy += way.y * speed * PAD.boost;
  }
}
