/** What is mounted on walls: turrets and force field projectors. */
import { NEUTRAL, TICK_MS, TICK_SECONDS, WEAPONS, type WeaponName } from "../rules.js";
import {
  angleOf,
  boundsOf,
  clamp,
  closestPoint,
  distance,
  heading,
  lead,
  lengthOf,
  ORIGIN,
  offset,
  type Polygon,
  type Segment,
  thicken,
  turnBetween,
  type Vector,
} from "../space/geometry.js";
import type { Body } from "./body.js";
import type { Game } from "./game.js";
import { releaseResource } from "./items.js";
import { Ship } from "./ship.js";
import { Bomb, fire } from "./shots.js";
import { type Blow, isWall, Thing } from "./thing.js";

const SNAP_DISTANCE = 100;
/** Below this health a fixture is out of action. */
export const WORKING_HEALTH = 0.25;
const DAMAGE_SHARE = 0.25;
const HEAL_STEP = 0.1;
/** From the wall to a turret's pivot, and to the tip of a projector. */
const DEPTH = 15;
const TURRET = { sight: 800, turnRate: 4, muzzle: 35 };
const FIELD = { longest: 2500, halfWidth: 2.5, downMs: 250 };

export abstract class Fixture extends Thing {
  health = 1;
  /** How long it takes to regain a tenth of its health, where 0 is never. */
  healMs = 0;
  /** One that was built can be destroyed, and then gives back its resource item. */
  isEngineered = false;
  /** The way that it faces, out from its wall. */
  normal: Vector = { x: 1, y: 0 };
  /** The team that it goes back to when it is put out of action. */
  private firstTeam = NEUTRAL;
  private healedAt = 0;

  constructor(game: Game, kind: "Turret" | "ForceFieldProjector") {
    super(game, kind, 7);
  }

  abstract get outline(): Polygon;

  override get solids(): readonly Polygon[] {
    return [this.outline];
  }

  get isActive(): boolean {
    return this.health >= WORKING_HEALTH;
  }

  /** It hangs itself on the nearest wall. */
  override setPoints([at]: readonly Vector[]): void {
    const mount = this.game.terrain.obstacles.nearest(at, SNAP_DISTANCE, isWall);
    if (mount) this.normal = mount.edge.normal;
    this.moveTo(mount ? offset(mount.at, this.normal, 1) : at);
  }

  override assign(team: number): void {
    this.team = this.firstTeam = team;
  }

  override enter(): void {
    this.setPoints(this.points);
  }

  override step(): void {
    if (this.healMs <= 0 || this.team === NEUTRAL || this.game.time - this.healedAt < this.healMs) return;
    this.setHealth(this.health + HEAL_STEP);
  }

  override strike({ amount, cause, shooter }: Blow): void {
    if (shooter instanceof Fixture && shooter.team === this.team) return;
    const health = this.health - amount * DAMAGE_SHARE;
    if (this.kind === "Turret" && cause.owner && this.isActive && health < WORKING_HEALTH) {
      this.game.scoreboard.turretKilled(this, cause.owner);
    }
    this.setHealth(health);
  }

  /** A neutral one joins the team that gets it working. */
  override repair(amount: number, { team }: Ship): void {
    if (this.team !== team && this.team !== NEUTRAL) return;
    const wasActive = this.isActive;
    this.setHealth(this.health + amount);
    if (!wasActive && this.isActive) this.team = team;
  }

  setHealth(health: number): void {
    const { game, isActive: wasActive } = this;
    this.health = clamp(health, 0, 1);
    this.healedAt = game.time;
    if (!this.isPresent) return;
    if (wasActive && !this.isActive) {
      this.team = this.firstTeam;
      game.showExplosion(this, 60);
    }
    if (this.health > 0 || !this.isEngineered) return;
    game.remove(this);
    if (this.owner) releaseResource(game, offset(this, this.normal, 21));
  }
}

export class Turret extends Fixture {
  angle = 0;
  weaponName: WeaponName = "Turret";
  private pivot = ORIGIN;
  private reloadMs = 0;

  constructor(game: Game) {
    super(game, "Turret");
  }

  get outline(): Polygon {
    const corner = (ahead: number, aside: number): Vector => offset(this, this.normal, ahead, aside);
    return [corner(0, -25), corner(45, -10), corner(45, 10), corner(0, 25)];
  }

  override setPoints(points: readonly Vector[]): void {
    const facing = this.normal;
    super.setPoints(points);
    if (facing !== this.normal) this.angle = angleOf(this.normal.x, this.normal.y);
    this.pivot = offset(this, this.normal, DEPTH);
  }

  override step(): void {
    super.step();
    this.reloadMs -= TICK_MS;
    const aim = this.isActive ? this.chooseAim() : undefined;
    if (!aim) return;
    const most = TURRET.turnRate * TICK_SECONDS;
    const turn = turnBetween(this.angle, angleOf(aim.x, aim.y));
    this.angle += clamp(turn, -most, most);
    if (Math.abs(turn) > most || this.reloadMs > 0) return;
    const weapon = WEAPONS[this.weaponName];
    this.reloadMs = weapon.delay;
    fire(this, weapon, this.pivot, heading(this.angle), TURRET.muzzle + (weapon.kind === "Burst" ? 10 : 0));
  }

  /** Toward the nearest ship or loose item in front of it that it can hit without hitting its own side. */
  private chooseAim(): Vector | undefined {
    const { game, pivot, normal } = this;
    const weapon = WEAPONS[this.weaponName];
    let best: Vector | undefined;
    let least = Infinity;
    for (const body of game.bodies) {
      if (!this.isTarget(body)) continue;
      const aim = lead(pivot, body, weapon.speed, weapon.life / 1000);
      const range = aim ? lengthOf(aim.x, aim.y) : Infinity;
      if (!aim || range >= least || aim.x * normal.x + aim.y * normal.y <= -0.1 * range) continue;
      if (!game.isOpen(pivot, body)) continue;
      const inTheWay = game.firstBody({ ...pivot, canHit: () => true }, aim.x, aim.y, undefined);
      if (inTheWay?.owner.team === this.team) continue;
      best = aim;
      least = range;
    }
    return best;
  }

  private isTarget(body: Body): boolean {
    if (body.team === this.team || distance(body, this.pivot) > TURRET.sight) return false;
    if (body instanceof Ship) return body.isVisible(false);
    return body.isTangible && !(body instanceof Bomb) && body.kind !== "Asteroid";
  }
}

export class Projector extends Fixture {
  private readonly field = new ForceField(this);

  constructor(game: Game) {
    super(game, "ForceFieldProjector");
  }

  get outline(): Polygon {
    return [offset(this, this.normal, 0, -12), offset(this, this.normal, DEPTH), offset(this, this.normal, 0, 12)];
  }

  get beam(): Segment {
    return this.field.beam;
  }

  override setPoints(points: readonly Vector[]): void {
    super.setPoints(points);
    this.game.reshape(this.field);
  }

  override enter(): void {
    super.enter();
    this.game.add(this.field);
  }

  override leave(): void {
    this.game.remove(this.field);
  }
}

/** Reaches from a projector to the wall opposite. It drops for its own team's ships, and then anything can pass. */
export class ForceField extends Thing {
  beam: Segment = { from: ORIGIN, to: ORIGIN };
  private downUntil = 0;

  constructor(private readonly projector: Projector) {
    super(projector.game, "ForceField");
  }

  override get points(): readonly Vector[] {
    return [this.beam.from, this.beam.to];
  }

  override get solids(): readonly Polygon[] {
    return [thicken(this.beam, FIELD.halfWidth)];
  }

  override get isPresent(): boolean {
    return this.status === "added" && this.projector.isActive;
  }

  /** Only its projector and the walls decide where it is. */
  override setPoints(): void {
    const { game, normal, team } = this.projector;
    const from = offset(this.projector, normal, DEPTH);
    const hit = game.terrain.obstacles.sweep(from, normal.x * FIELD.longest, normal.y * FIELD.longest, 0, isWall);
    const length = FIELD.longest * (hit?.time ?? 1);
    this.team = team;
    this.moveTo(offset(from, normal, length / 2));
    this.beam = { from, to: offset(from, normal, length) };
    this.extent = boundsOf(this.solids[0]);
  }

  override blocks(mover?: Thing): boolean {
    if (mover instanceof Ship && mover.team === this.team) return false;
    return this.isPresent && this.game.time >= this.downUntil;
  }

  override step(): void {
    this.team = this.projector.team;
    if (!this.isPresent) return;
    const isDown = !this.blocks();
    for (const ship of this.game.ships) {
      if (!ship.isAlive || (ship.team !== this.team && !isDown)) continue;
      const isInBeam = distance(ship, closestPoint(this.beam, ship)) < ship.radius + FIELD.halfWidth;
      if (isInBeam) this.downUntil = this.game.time + FIELD.downMs;
    }
  }
}
