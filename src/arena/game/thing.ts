import { type Kind, NEUTRAL, type Weapon } from "../rules.js";
import { barrierPolygons } from "../space/barrier.js";
import { type Box, boundsOf, centroid, ORIGIN, type Polygon, type Vector } from "../space/geometry.js";
import type { Game } from "./game.js";
import type { Player, Ship } from "./ship.js";

/** What a shot, a blast or a crash does to one thing. */
export interface Blow {
  readonly amount: number;
  /** The shot or the asteroid. Its owner gets the credit. */
  readonly cause: Thing;
  readonly weapon?: Weapon;
  /** The ship or turret that fired the shot, unless the level placed it. */
  readonly shooter?: Thing;
  /** The change of velocity that it gives to a thing as heavy as a ship. */
  readonly push: Vector;
}

const NO_POLYGONS: readonly Polygon[] = [];

/** Anything in a level that a script can find. It takes no part until it is added to its game. */
export class Thing implements Vector {
  /** Positive if the level gave one, and negative otherwise. */
  id: number;
  x = 0;
  y = 0;
  vx = 0;
  vy = 0;
  team = NEUTRAL;
  /** Who fired or built it. */
  owner: Player | undefined = undefined;
  /** Its bounds, if it is not round. */
  extent: Box | undefined = undefined;
  status: "new" | "added" | "removed" = "new";

  constructor(
    readonly game: Game,
    readonly kind: Kind,
    public radius = 0,
  ) {
    this.id = game.nextId();
  }

  /** Whether it is in play just now, as a dead ship or a used pickup is not. */
  get isPresent(): boolean {
    return this.status === "added";
  }

  /** What a level's line says of its place and shape. */
  get points(): readonly Vector[] {
    return [{ x: this.x, y: this.y }];
  }

  /** The parts of it that are obstacles. */
  get solids(): readonly Polygon[] {
    return NO_POLYGONS;
  }

  /** Once it has been added, use `Game.reshape`. */
  setPoints(points: readonly Vector[]): void {
    this.moveTo(points[0]);
  }

  /** Its points as they would be if it were at another place. */
  pointsAt(place: Vector): readonly Vector[] {
    return this.points.map(({ x, y }) => ({ x: x - this.x + place.x, y: y - this.y + place.y }));
  }

  /** Gives it to a team for good, as a level does. */
  assign(team: number): void {
    this.team = team;
  }

  /** Called as it is added to the game. */
  enter(): void {}

  /** Called as it is removed. */
  leave(): void {}

  /** Advances it by one tick. */
  step(): void {}

  strike(_blow: Blow): void {}

  /** A ship nearby is using its Repair module. */
  repair(_amount: number, _by: Ship): void {}

  /** For a solid thing: whether it stops `mover`, or a line of sight if there is none. */
  blocks(_mover?: Thing): boolean {
    return true;
  }

  moveTo({ x, y }: Vector): void {
    this.x = x;
    this.y = y;
  }
}

/** A line or a polygon. Its place is the first point of a line, and the centroid of a polygon. */
export class Shape extends Thing {
  outline: readonly Vector[] = [];
  override extent: Box = boundsOf([ORIGIN]);

  override get points(): readonly Vector[] {
    return this.outline;
  }

  override setPoints(points: readonly Vector[]): void {
    this.outline = points;
    this.extent = boundsOf(points);
    this.moveTo(this.isPolygon ? centroid(points) : points[0]);
  }

  get isPolygon(): boolean {
    return true;
  }
}

export const WALL_WIDTH = { least: 1, usual: 50, most: 2500 };

export class Wall extends Shape {
  width = WALL_WIDTH.usual;
  private polygons = NO_POLYGONS;

  override get solids(): readonly Polygon[] {
    return this.polygons;
  }

  override get isPolygon(): boolean {
    return this.kind === "PolyWall";
  }

  override setPoints(points: readonly Vector[]): void {
    super.setPoints(points);
    this.polygons = this.isPolygon ? [points] : barrierPolygons(points, this.width);
    if (this.polygons.length > 0) this.extent = boundsOf(this.polygons.flat());
  }
}

/** A line or a text that is only there to be seen. A text runs from its first point to its second. */
export class Decoration extends Shape {
  text = "";
  /** Whether every team is meant to see it. */
  isGlobal = true;

  override get isPolygon(): boolean {
    return false;
  }
}

export const isWall = (thing: Thing): boolean => thing instanceof Wall;

export const isSolid = (thing: Thing): boolean => thing.blocks();
