/** What a script can find out about the game. Each query costs fuel in proportion to the work that it took. */
import { spendFuel } from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import { Ship } from "../game/ship.js";
import { isInTheWay } from "../game/terrain.js";
import { isSolid, isWall, type Thing } from "../game/thing.js";
import { type Kind, NEUTRAL } from "../rules.js";
import {
  angleOf,
  type Box,
  boxAround,
  direction,
  distance,
  lead,
  ORIGIN,
  offset,
  type Vector,
} from "../space/geometry.js";
import type { Filter } from "../space/obstacles.js";
import { metered } from "./declare.js";

const FUEL = { perThing: 2, perResult: 20 };
const SPY_BUG_SIGHT = 450;

/** Says whether a thing is within some area. */
export type Area = (thing: Thing) => boolean;

export const within =
  ({ left, top, right, bottom }: Box): Area =>
  ({ extent, x, y, radius }) =>
    extent
      ? extent.left <= right && extent.right >= left && extent.top <= bottom && extent.bottom >= top
      : x - radius <= right && x + radius >= left && y - radius <= bottom && y + radius >= top;

export const EVERYWHERE = within(boxAround(ORIGIN, Infinity));

export const hasLineOfSight = (game: Game, from: Vector, to: Vector): boolean =>
  metered(game, () => game.isOpen(from, to));

/** A hair narrower than the ship, so that one which rests against a wall can still see along it. */
export const hasCorridor = (ship: Ship, to: Vector): boolean =>
  metered(ship.game, () => ship.game.terrain.obstacles.isClear(ship, to, ship.radius - 1, isSolid));

/** It goes around cores if it can, and otherwise through them, since they can be destroyed. */
export function findWaypoint(ship: Ship, goal: Vector): Vector | undefined {
  const { game } = ship;
  const wayAround = (avoids: Filter<Thing>): Vector | undefined => {
    // The way to a core ends at its panels.
    const hidesGoal = (thing: Thing): boolean =>
      isWall(thing) || (avoids(thing) && distance(thing, goal) > thing.radius);
    return metered(game, () => game.terrain.navigator(avoids).waypoint(ship, goal, hidesGoal));
  };
  return (game.all("CoreItem").length > 0 ? wayAround(isInTheWay) : undefined) ?? wayAround(isWall);
}

/** What is on a ship's screen, and near the spy bugs that work for it. */
export function viewOf(ship: Ship): Area {
  const { game } = ship;
  const isOnScreen = within(ship.has("Sensor") ? boxAround(ship, 1066, 600) : boxAround(ship, 800, 450));
  spendFuel(game.all("SpyBug").length * FUEL.perThing);
  const bugs = game
    .all("SpyBug")
    .filter((bug) => bug.team === NEUTRAL || bug.owner === ship.player || game.areAllies(bug, ship));
  if (bugs.length === 0) return isOnScreen;
  return (thing) => {
    spendFuel(bugs.length * FUEL.perThing);
    return isOnScreen(thing) || bugs.some((bug) => distance(bug, thing) <= SPY_BUG_SIGHT + thing.radius);
  };
}

const canSee = (viewer: Ship, thing: Thing): boolean =>
  !(thing instanceof Ship) || (thing !== viewer && thing.isVisible(viewer.has("Sensor")));

const isFindable = (thing: Thing): boolean =>
  thing.kind === "ForceField" ? thing.isPresent : thing.status === "added";

/** The things of these kinds, or of any if there are none. A viewer does not find itself, or dead or cloaked ships. */
export function find(game: Game, kinds: readonly Kind[], area = EVERYWHERE, viewer?: Ship): Thing[] {
  const wanted = new Set(kinds);
  // A wall that a script made is a barrier too.
  if (wanted.has("Barrier")) wanted.add("WallItem");
  const found: Thing[] = [];
  for (const things of kinds.length === 0 ? [game.things] : Array.from(wanted, (kind) => game.all(kind))) {
    spendFuel(things.length * FUEL.perThing);
    for (const thing of things)
      if (isFindable(thing) && area(thing) && (!viewer || canSee(viewer, thing))) found.push(thing);
  }
  spendFuel(found.length * FUEL.perResult);
  return found;
}

export function findById(game: Game, id: number): Thing | undefined {
  spendFuel(game.things.length * FUEL.perThing);
  return game.things.find((thing) => thing.id === id && thing.status === "added");
}

/** A negative range is the whole level. */
export function findClosestEnemy(viewer: Ship, range: number | undefined): Ship | undefined {
  const { game } = viewer;
  const area = range === undefined ? viewOf(viewer) : range < 0 ? EVERYWHERE : within(boxAround(viewer, range));
  spendFuel(game.ships.length * FUEL.perThing);
  let closest: Ship | undefined;
  let least = Infinity;
  // With many bots this is the hottest loop. Written out here it sees only ships, which V8 makes much faster code for.
  const { x, y } = viewer;
  for (const ship of game.ships) {
    if (!ship.isAlive) continue;
    const away = (ship.x - x) * (ship.x - x) + (ship.y - y) * (ship.y - y);
    if (away >= least || game.areAllies(viewer, ship) || !area(ship) || !canSee(viewer, ship)) continue;
    closest = ship;
    least = away;
  }
  return closest;
}

/** The angle at which something of this speed meets the target within `lifeMs`, where a negative life is for ever. */
export function leadAngle(ship: Ship, target: Thing, speed: number, lifeMs: number): number | undefined {
  if (!canSee(ship, target) || !hasLineOfSight(ship.game, ship, target)) return undefined;
  const muzzle = offset(ship, direction(ship, target), 1.2 * ship.radius);
  const aim = lead(muzzle, target, speed, lifeMs < 0 ? Infinity : lifeMs / 1000);
  return aim && angleOf(aim.x, aim.y);
}
