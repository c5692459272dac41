/** What ships push, carry and pick up. */
import { NEUTRAL } from "../rules.js";
import { distance, ORIGIN, type Vector } from "../space/geometry.js";
import { Body } from "./body.js";
import type { Game } from "./game.js";
import { FULL_ENERGY, Ship } from "./ship.js";
import { type Blow, Thing } from "./thing.js";
import type { Zone } from "./zones.js";

/** How long a dropped item is left alone, or the ship that dropped it would take it straight back. */
const DROPPED_MS = 500;
/** How long a ball rolls on after a goal. */
const GOAL_MS = 1500;

const touches = (ship: Ship, thing: Thing): boolean =>
  ship.isAlive && distance(ship, thing) <= ship.radius + thing.radius;

export class TestItem extends Body {
  override mass = 4;

  constructor(game: Game) {
    super(game, "TestItem", 60);
  }
}

export class SoccerBall extends Body {
  override mass = 4;
  /** Whether it always starts again from where it began, and never from another flag spawn. */
  isLocked = false;
  lastTouch: Ship | undefined = undefined;
  private home = ORIGIN;
  private homeAt: number | undefined = undefined;

  constructor(game: Game) {
    super(game, "SoccerBallItem", 30);
  }

  override enter(): void {
    [this.home] = this.points;
  }

  override step(): void {
    const { game, homeAt } = this;
    if (homeAt !== undefined) this.slow(0.95);
    this.glide();
    if (homeAt !== undefined) {
      if (game.time >= homeAt) this.restart();
      return;
    }
    const goal = game.zones.find((zone) => zone.kind === "GoalZone" && zone.touches(this));
    if (!goal) return;
    game.mode.goalReached(this, goal);
    this.homeAt = game.time + GOAL_MS;
  }

  override strike(blow: Blow): void {
    super.strike(blow);
    if (blow.shooter instanceof Ship) this.lastTouch = blow.shooter;
  }

  protected override bump(other: Body): void {
    if (other instanceof Ship) this.lastTouch = other;
  }

  private restart(): void {
    const spawns = this.isLocked ? [] : this.game.all("FlagSpawn");
    this.moveTo(this.game.pick(spawns) ?? this.home);
    this.vx = this.vy = 0;
    this.homeAt = this.lastTouch = undefined;
  }
}

export abstract class Cargo extends Body {
  carrier: Ship | undefined = undefined;
  private freeAt = 0;

  /** Whether a ship could take it. */
  protected get isFree(): boolean {
    return this.isPresent && !this.carrier && this.game.time >= this.freeAt;
  }

  override step(): void {
    if (this.carrier) {
      this.moveTo(this.carrier);
      this.vx = this.carrier.vx;
      this.vy = this.carrier.vy;
      return;
    }
    this.drift();
    for (const ship of this.game.ships) if (touches(ship, this) && this.isFree) this.touch(ship);
  }

  override leave(): void {
    this.drop();
  }

  mount(ship: Ship): void {
    this.carrier = ship;
    ship.cargo.push(this);
  }

  drop(): void {
    this.carrier?.cargo.splice(this.carrier.cargo.indexOf(this), 1);
    this.carrier = undefined;
    this.freeAt = this.game.time + DROPPED_MS;
  }

  protected drift(): void {
    this.glide();
  }

  protected abstract touch(ship: Ship): void;
}

export class ResourceItem extends Cargo {
  constructor(game: Game) {
    super(game, "ResourceItem", 20);
  }

  override get isTangible(): boolean {
    return this.isPresent && !this.carrier;
  }

  protected override bump(other: Body): void {
    if (other instanceof Ship && this.isFree) this.touch(other);
  }

  protected touch(ship: Ship): void {
    if (ship.has("Engineer") && !ship.resource) this.mount(ship);
  }
}

/** Gives back the resource item from which something was built. */
export function releaseResource(game: Game, at: Vector): void {
  const resource = new ResourceItem(game);
  resource.moveTo(at);
  game.add(resource);
}

export class Flag extends Cargo {
  /** How many flags it stands for, which only in Nexus is more than one. */
  count = 1;
  isHome = true;
  /** Whether it always goes home to where it began, and never to another flag spawn. */
  isLocked = false;
  /** The goal zone that it has been brought to. */
  goal: Zone | undefined = undefined;
  /** For the type of game to time it with. */
  timerMs = 0;
  private home: Vector = ORIGIN;

  constructor(game: Game) {
    super(game, "FlagItem", 24);
  }

  override get isTangible(): boolean {
    return false;
  }

  isFor(team: number): boolean {
    return this.team === NEUTRAL || this.team === team;
  }

  override enter(): void {
    [this.home] = this.points;
  }

  override mount(ship: Ship): void {
    super.mount(ship);
    this.isHome = false;
    this.goal = undefined;
  }

  plant(goal: Zone): void {
    this.putDown(goal);
    this.goal = goal;
  }

  /** Its home moves to any of its team's flag spawns at which no other flag is at home. */
  sendHome(): void {
    const { game } = this;
    const others = game.flags.filter((flag) => flag !== this && flag.isHome);
    const isFree = (spawn: Thing): boolean => !others.some(({ home }) => distance(home, spawn) === 0);
    const spawn = this.isLocked ? undefined : game.pick(game.spawnsFor("FlagSpawn", this.team).filter(isFree));
    this.home = spawn?.points[0] ?? this.home;
    this.putDown(this.home);
    this.isHome = true;
    this.goal = undefined;
  }

  protected override drift(): void {
    this.slow(this.game.mode.flagDrag);
    this.glide();
  }

  protected touch(ship: Ship): void {
    this.game.mode.flagTouched(ship, this);
  }

  private putDown(at: Vector): void {
    this.drop();
    this.moveTo(at);
    this.vx = this.vy = 0;
  }
}

/** Gives half of full health or energy to a ship that lacks some. */
export class Pickup extends Thing {
  /** How long it is gone once taken, where 0 is for ever. */
  returnMs = 20_000;
  private backAt = 0;

  constructor(game: Game, kind: "RepairItem" | "EnergyItem") {
    super(game, kind, 20);
  }

  override get isPresent(): boolean {
    return this.status === "added" && this.isShown;
  }

  get isShown(): boolean {
    return this.game.time >= this.backAt;
  }

  set isShown(isShown: boolean) {
    this.backAt = isShown ? 0 : this.game.time + (this.returnMs > 0 ? this.returnMs : Infinity);
  }

  override step(): void {
    if (!this.isShown) return;
    const [supply, full] = this.kind === "RepairItem" ? (["health", 1] as const) : (["energy", FULL_ENERGY] as const);
    const ship = this.game.ships.find((ship) => touches(ship, this) && ship[supply] < full);
    if (!ship) return;
    ship[supply] = Math.min(full, ship[supply] + full / 2);
    this.isShown = false;
  }
}
