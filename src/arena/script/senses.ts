/** What a bot can find out about the world. Each query costs fuel in proportion to the work that it took. */
import { spendFuel } from "../../sandbox/index.js";
import { ForceField } from "../game/fixtures.js";
import { Ship } from "../game/ship.js";
import { isSolid, type Thing } from "../game/thing.js";
import type { World } from "../game/world.js";
import type { Kind } from "../rules.js";
import { type Box, boxAround, direction, lead, offset, type Vector } from "../space/geometry.js";

const FUEL = { perThing: 2, perResult: 20, perStep: 1 };
const EVERYWHERE = boxAround({ x: 0, y: 0 }, Infinity);

function metered<Answer>({ obstacles }: World, query: () => Answer): Answer {
  const before = obstacles.work;
  const answer = query();
  spendFuel((obstacles.work - before) * FUEL.perStep);
  return answer;
}

export const hasLineOfSight = (world: World, from: Vector, to: Vector): boolean =>
  metered(world, () => world.isOpen(from, to));

/** A hair narrower than the ship, so that one which rests against a wall can still see along it. */
export const hasCorridor = (ship: Ship, to: Vector): boolean =>
  metered(ship.world, () => ship.world.obstacles.isClear(ship, to, ship.radius - 1, isSolid));

export const findWaypoint = (ship: Ship, goal: Vector): Vector | undefined => {
  // Making the navigator is the level's cost, and not that of the first bot to ask the way.
  const { navigator } = ship.world;
  return metered(ship.world, () => navigator.waypoint(ship, goal));
};

export const viewOf = (ship: Ship): Box =>
  ship.has("Sensor") ? boxAround(ship, 1066, 600) : boxAround(ship, 800, 450);

function overlaps({ extent, x, y, radius }: Thing, { left, top, right, bottom }: Box): boolean {
  if (extent) return extent.left <= right && extent.right >= left && extent.top <= bottom && extent.bottom >= top;
  return x - radius <= right && x + radius >= left && y - radius <= bottom && y + radius >= top;
}

const canSee = (viewer: Ship, thing: Thing): boolean =>
  !(thing instanceof Ship) || (thing !== viewer && thing.isVisible(viewer.has("Sensor")));

/** The things of these kinds, or of any if there are none. A viewer does not find itself, or dead or cloaked ships. */
export function find(world: World, kinds: readonly Kind[], area = EVERYWHERE, viewer?: Ship): Thing[] {
  const found: Thing[] = [];
  for (const things of kinds.length === 0 ? [world.things] : Array.from(new Set(kinds), (kind) => world.all(kind))) {
    spendFuel(things.length * FUEL.perThing);
    for (const thing of things) {
      if (thing instanceof ForceField && !thing.isPresent) continue;
      if (overlaps(thing, area) && (!viewer || canSee(viewer, thing))) found.push(thing);
    }
  }
  spendFuel(found.length * FUEL.perResult);
  return found;
}

export function findById(world: World, id: number): Thing | undefined {
  spendFuel(world.things.length * FUEL.perThing);
  return world.things.find((thing) => thing.id === id);
}

/** A negative range is the whole level. */
export function findClosestEnemy(viewer: Ship, range: number | undefined): Ship | undefined {
  const { world } = viewer;
  const area = range === undefined ? viewOf(viewer) : range < 0 ? EVERYWHERE : boxAround(viewer, range);
  spendFuel(world.ships.length * FUEL.perThing);
  let closest: Ship | undefined;
  let least = Infinity;
  // With many bots this is the hottest loop. Written out here it sees only ships, which V8 makes much faster code for.
  const { x, y } = viewer;
  for (const ship of world.ships) {
    if (!ship.isAlive) continue;
    const away = (ship.x - x) * (ship.x - x) + (ship.y - y) * (ship.y - y);
    if (away >= least || world.areAllies(viewer, ship) || !overlaps(ship, area) || !canSee(viewer, ship)) continue;
    closest = ship;
    least = away;
  }
  return closest;
}

/** The angle at which something of this speed meets the target within `lifeMs`, where a negative life is for ever. */
export function leadAngle(ship: Ship, target: Thing, speed: number, lifeMs: number): number | undefined {
  if (!canSee(ship, target) || !hasLineOfSight(ship.world, ship, target)) return undefined;
  const muzzle = offset(ship, direction(ship, target), 1.2 * ship.radius);
  const aim = lead(muzzle, target, speed, lifeMs < 0 ? Infinity : lifeMs / 1000);
  return aim && Math.atan2(aim.y, aim.x);
}
