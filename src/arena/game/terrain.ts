/** The solid things of a game, and the ways between them. Both indexes are made when they are next needed. */
import { Navigator } from "../space/navigator.js";
import { type Filter, Obstacles } from "../space/obstacles.js";
import type { Game } from "./game.js";
import { SHIP_RADIUS } from "./ship.js";
import { isWall, type Thing } from "./thing.js";
import type { Teleporter } from "./transport.js";

/** Ways that last this long are the level's cost. Those that change sooner are paid for by the bots that ask. */
const LASTING_MS = 1000;

/** Whether ships had better find a way around it. */
export const isInTheWay = (thing: Thing): boolean => isWall(thing) || thing.kind === "CoreItem";

export class Terrain {
  /** The solid things that are not walls, and so can be damaged and repaired. */
  readonly structures = new Set<Thing>();
  private readonly solids = new Set<Thing>();
  private grid: Obstacles<Thing> | undefined;
  private readonly ways = new Map<Filter<Thing>, Navigator<Thing>>();
  private waysLostAt = -Infinity;
  private changesOften = false;

  constructor(private readonly game: Game) {}

  get obstacles(): Obstacles<Thing> {
    if (this.grid) return this.grid;
    this.grid = new Obstacles(this.game.bounds);
    for (const thing of this.solids) this.index(thing);
    return this.grid;
  }

  /** The ways around whatever `avoids` picks. */
  navigator(avoids: Filter<Thing>): Navigator<Thing> {
    const { game } = this;
    let navigator = this.ways.get(avoids);
    if (navigator) return navigator;
    const teleporters = (game.all("Teleporter") as Teleporter[]).filter(({ isPresent }) => isPresent);
    navigator = new Navigator(
      this.obstacles,
      avoids,
      SHIP_RADIUS,
      [...this.solids].filter(avoids).flatMap(({ solids }) => solids),
      teleporters.flatMap((from) => from.exits.map((to) => ({ from, to }))),
      this.changesOften,
    );
    this.ways.set(avoids, navigator);
    return navigator;
  }

  add(thing: Thing): void {
    if (thing.kind === "Teleporter" || isInTheWay(thing)) this.forgetWays();
    if (thing.solids.length === 0) return;
    this.solids.add(thing);
    if (!isWall(thing)) this.structures.add(thing);
    this.index(thing);
  }

  remove(thing: Thing): void {
    if (thing.kind === "Teleporter" || isInTheWay(thing)) this.forgetWays();
    if (!this.solids.delete(thing)) return;
    this.structures.delete(thing);
    this.grid?.remove(thing);
  }

  /** Call it when the game's bounds have grown. */
  regrid(): void {
    this.grid = undefined;
    this.forgetWays();
  }

  private forgetWays(): void {
    if (this.ways.size === 0) return;
    this.ways.clear();
    this.changesOften = this.game.time - this.waysLostAt < LASTING_MS;
    this.waysLostAt = this.game.time;
  }

  private index(thing: Thing): void {
    for (const polygon of thing.solids) this.grid?.add(polygon, thing);
  }
}
