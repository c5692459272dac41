/** Round things that move, bounce off walls and push one another. */
import { TICK_SECONDS } from "../rules.js";
import { direction, distance, lengthOf, type Vector } from "../space/geometry.js";
import type { Hit } from "../space/obstacles.js";
import { type Blow, Thing } from "./thing.js";
import type { Zone } from "./zones.js";

const ELASTICITY = 1.7;
/** More bounces than this in one tick mean that it is wedged, and it waits for the next. */
const MOST_BOUNCES = 4;
/** A gap kept from whatever was hit, so that rounding cannot leave a body inside it. */
export const SKIN = 0.01;

export class Body extends Thing {
  mass = 1;
  angle = 0;
  /** The zones that it was in at the end of the last tick. */
  zones: readonly Zone[] = [];
  readonly isStoppedBy = (obstacle: Thing): boolean => obstacle.blocks(this);

  /** Whether shots and other bodies meet it. */
  get isTangible(): boolean {
    return this.isPresent;
  }

  override step(): void {
    this.glide();
  }

  override strike({ push }: Blow): void {
    this.vx += push.x / this.mass;
    this.vy += push.y / this.mass;
  }

  /** Whether it and another body pass through each other. */
  ignores(_other: Body): boolean {
    return false;
  }

  /** Called on both of two bodies that have collided. */
  protected bump(_other: Body): void {}

  /** Loses this fraction of its speed each second. */
  protected slow(rate: number): void {
    const kept = lengthOf(this.vx, this.vy) < 1 ? 0 : 1 - rate * TICK_SECONDS;
    this.vx *= kept;
    this.vy *= kept;
  }

  protected glide(): void {
    let seconds = TICK_SECONDS;
    for (let bounces = 0; bounces < MOST_BOUNCES && (this.vx !== 0 || this.vy !== 0); bounces++) {
      const hit = this.advance(this.vx * seconds, this.vy * seconds);
      if (!hit) return;
      bounce(this, hit.normal, ELASTICITY);
      seconds *= 1 - hit.time;
    }
  }

  /** Moves apart from a body that it overlaps, and trades momentum with it. */
  collide(other: Body): void {
    const overlap = this.radius + other.radius - distance(this, other);
    if (overlap <= 0 || this.ignores(other)) return;
    const way = direction(this, other);
    const share = other.mass / (this.mass + other.mass);
    // If a wall holds one of them, the other gives way for both.
    const given = this.shift(way, -overlap * share);
    const left = overlap - given - other.shift(way, overlap - given);
    if (left > SKIN) this.shift(way, -left);

    const change = Math.max(0, (this.vx - other.vx) * way.x + (this.vy - other.vy) * way.y) * ELASTICITY;
    this.vx -= way.x * change * share;
    this.vy -= way.y * change * share;
    other.vx += way.x * change * (1 - share);
    other.vy += way.y * change * (1 - share);
    this.bump(other);
    other.bump(this);
  }

  /** Moves along a unit vector as far as the walls allow, and answers how far that was. */
  private shift(way: Vector, length: number): number {
    return (this.advance(way.x * length, way.y * length)?.time ?? 1) * Math.abs(length);
  }

  private advance(dx: number, dy: number): Hit<Thing> | undefined {
    const hit = this.game.terrain.obstacles.sweep(this, dx, dy, this.radius, this.isStoppedBy);
    const travelled = hit ? Math.max(0, hit.time - SKIN / lengthOf(dx, dy)) : 1;
    this.x += dx * travelled;
    this.y += dy * travelled;
    return hit;
  }
}

export function bounce(thing: Thing, normal: Vector, elasticity: number): void {
  const into = (thing.vx * normal.x + thing.vy * normal.y) * elasticity;
  thing.vx -= into * normal.x;
  thing.vy -= into * normal.y;
}
