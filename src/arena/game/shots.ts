/** What weapons fire. */
import { TICK_MS, TICK_SECONDS, WEAPONS, type Weapon } from "../rules.js";
import {
  angleOf,
  angleTo,
  clamp,
  direction,
  distance,
  heading,
  lengthOf,
  ORIGIN,
  offset,
  turnBetween,
  type Vector,
} from "../space/geometry.js";
import { Body, bounce, SKIN } from "./body.js";
import type { Game } from "./game.js";
import { type Blow, isWall, Thing } from "./thing.js";

const TRIPLE_SPREAD = 40;
/** A shot cannot meet its own shooter until it is this old, or has bounced. */
const SAFE_MS = 500;
const BLAST_PUSH = 600;
/** The share of a bullet's velocity that it gives to a loose item. */
const BULLET_PUSH = 0.3;
const MINE_REACH = 50;
/** How long a mine takes to go off once it is damaged, so that a field of them goes up in a ripple. */
const MINE_FUSE_MS = 100;
const SEEKER = { sight: 400, halfView: 0.6 * Math.PI, turnRate: Math.PI, acceleration: 300 };

export interface Shot extends Thing {
  readonly weapon: Weapon;
  /** The ship or turret that fired it. */
  shooter: Thing | undefined;
}

export function makeShot(game: Game, weapon: Weapon): Shot {
  const Kind = weapon.kind === "Bullet" ? Bullet : weapon.kind === "Seeker" ? Seeker : Bomb;
  return new Kind(game, weapon);
}

export function fire(shooter: Thing, weapon: Weapon, origin: Vector, aim: Vector, muzzle: number): void {
  const { game } = shooter;
  const speed = weapon.life < 0 ? 0 : weapon.speed + shooter.vx * aim.x + shooter.vy * aim.y;
  for (const aside of weapon === WEAPONS.Triple ? [0, -TRIPLE_SPREAD, TRIPLE_SPREAD] : [0]) {
    const shot = makeShot(game, weapon);
    shot.moveTo(offset(origin, aim, muzzle));
    shot.shooter = shooter;
    shot.owner = shooter.owner;
    shot.team = shooter.team;
    shot.vx = aim.x * speed - aim.y * aside;
    shot.vy = aim.y * speed + aim.x * aside;
    game.add(shot);
  }
}

/** A point that flies straight until it meets something. */
class Bullet extends Thing implements Shot {
  shooter: Thing | undefined = undefined;
  private age = 0;
  private hasBounced = false;
  private readonly isStoppedBy = (obstacle: Thing): boolean => obstacle.blocks(this) && this.canHit(obstacle);

  constructor(
    game: Game,
    readonly weapon: Weapon,
  ) {
    super(game, weapon.kind, weapon.kind === "Bullet" ? 10 : 2);
  }

  canHit(thing: Thing): boolean {
    return thing !== this.shooter || this.hasBounced || this.age > SAFE_MS;
  }

  override step(): void {
    const { game } = this;
    const dx = this.vx * TICK_SECONDS;
    const dy = this.vy * TICK_SECONDS;
    const hit = game.firstBody(this, dx, dy, game.terrain.obstacles.sweep(this, dx, dy, 0, this.isStoppedBy));
    this.x += dx * (hit?.time ?? 1);
    this.y += dy * (hit?.time ?? 1);
    this.age += TICK_MS;
    if (hit) {
      this.moveTo(offset(this, hit.normal, SKIN));
      this.meet(hit.owner, hit.normal);
    }
    if (this.age >= this.weapon.life) game.remove(this);
  }

  protected meet(target: Thing, normal: Vector): void {
    const { weapon, shooter } = this;
    if (weapon === WEAPONS.Bouncer && isWall(target)) {
      bounce(this, normal, 2);
      this.hasBounced = true;
      return;
    }
    const push = { x: this.vx * BULLET_PUSH, y: this.vy * BULLET_PUSH };
    target.strike({ amount: weapon.damage, weapon, cause: this, shooter, push });
    this.game.remove(this);
  }
}

/** Turns toward the nearest enemy ahead of it, and explodes on what it meets. */
class Seeker extends Bullet {
  override step(): void {
    const course = angleOf(this.vx, this.vy);
    const target = this.findTarget(course);
    if (target) {
      const most = SEEKER.turnRate * TICK_SECONDS;
      const turn = turnBetween(course, angleTo(this, target));
      const gain = Math.abs(turn) <= most ? SEEKER.acceleration * TICK_SECONDS : 0;
      const speed = lengthOf(this.vx, this.vy) + gain;
      const { x, y } = heading(course + clamp(turn, -most, most));
      this.vx = x * speed;
      this.vy = y * speed;
    }
    super.step();
  }

  protected override meet(): void {
    explode(this, 80, 120);
  }

  private findTarget(course: number): Thing | undefined {
    const { game } = this;
    let best: Thing | undefined;
    let least = SEEKER.sight;
    for (const ship of game.ships) {
      const away = distance(this, ship);
      if (away >= least || ship === this.shooter || !ship.isVisible(false) || game.mode.spares(this, ship)) continue;
      if (Math.abs(turnBetween(course, angleTo(this, ship))) > SEEKER.halfView || !game.isOpen(this, ship)) continue;
      best = ship;
      least = away;
    }
    return best;
  }
}

/** A burst, a mine or a spy bug: a small body that can be shot. */
export class Bomb extends Body implements Shot {
  shooter: Thing | undefined = undefined;
  private endsAt = Infinity;
  private isArmed = false;

  constructor(
    game: Game,
    readonly weapon: Weapon,
  ) {
    super(game, weapon.kind, 7);
  }

  override enter(): void {
    if (this.weapon.life >= 0) this.endsAt = this.game.time + this.weapon.life;
  }

  override step(): void {
    if (this.kind === "Burst") {
      this.slow(1);
      this.glide();
    }
    if (this.game.time < this.endsAt && !this.isTripped()) return;
    if (this.weapon.damage > 0) explode(this, 100, 250);
    else this.game.remove(this);
  }

  override strike(blow: Blow): void {
    if (blow.cause.kind === "Bullet") this.endsAt = 0;
    else if (this.kind === "Burst") super.strike(blow);
    else this.endsAt = Math.min(this.endsAt, this.game.time + MINE_FUSE_MS);
  }

  /** A burst goes off against another's ship. A mine goes off near anything, once its layer has got clear. */
  private isTripped(): boolean {
    if (this.kind === "SpyBug") return false;
    const reach = this.kind === "Mine" ? MINE_REACH : this.radius;
    const near = this.game.bodiesNear(this, reach).filter((body) => !(body instanceof Bomb));
    if (this.kind === "Burst") return near.some((body) => body.kind === "Robot" && body !== this.shooter);
    this.isArmed ||= near.length === 0;
    return this.isArmed && near.length > 0;
  }
}

/** Does full damage out to `inner`, fading to nothing at `outer`, to all that no wall shelters. */
function explode(shot: Shot, inner: number, outer: number): void {
  const { game, weapon, shooter } = shot;
  game.remove(shot);
  game.showExplosion(shot, outer);
  for (const target of [...game.bodiesNear(shot, outer), ...game.terrain.structures]) {
    const force = Math.min(1, (outer - distance(shot, target)) / (outer - inner));
    if (force <= 0 || !target.isPresent || !game.isOpen(shot, target)) continue;
    const push = offset(ORIGIN, direction(shot, target), BLAST_PUSH * force);
    target.strike({ amount: weapon.damage * force, weapon, cause: shot, shooter, push });
  }
}
