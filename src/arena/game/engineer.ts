/** What the Engineer module builds from a resource item. */
import type { Build } from "../rules.js";
import { distance, heading, offset, sidesOf, type Vector } from "../space/geometry.js";
import { type Fixture, Projector, Turret } from "./fixtures.js";
import { SHIP_RADIUS, type Ship } from "./ship.js";
import { isWall, type Thing } from "./thing.js";
import { TELEPORTER_RADIUS, Teleporter } from "./transport.js";

const ENERGY = 75_000;
/** How far from the ship a wall may be. */
const REACH = 100;

/** Builds where the ship is aiming, if it has the means and there is room. */
export function engineer(ship: Ship, build: Build): boolean {
  const { game, resource, unfinished } = ship;
  if (game.level.engineer === "off" || !ship.isAlive) return false;
  if (build === "TeleporterExit") return unfinished !== undefined && finish(ship, unfinished);
  if (!resource || unfinished || ship.energy < ENERGY) return false;
  const thing = build === "Teleporter" ? planTeleporter(ship) : planFixture(ship, build);
  if (!thing) return false;

  ship.energy -= ENERGY;
  game.remove(resource);
  thing.owner = ship.player;
  thing.isEngineered = true;
  thing.assign(ship.team);
  game.add(thing);
  if (thing instanceof Teleporter) ship.unfinished = thing;
  game.listener.announce(
    `${ship.player.name} built a ${build === "ForceFieldProjector" ? "force field" : build.toLowerCase()}`,
  );
  return true;
}

function finish(ship: Ship, teleporter: Teleporter): boolean {
  const exit = roomAhead(ship);
  if (!exit) return false;
  ship.game.reshape(teleporter, [teleporter, exit]);
  ship.unfinished = undefined;
  return true;
}

/** The place for a teleporter or its exit. */
function roomAhead(ship: Ship): Vector | undefined {
  const place = offset(ship, heading(ship.angle), SHIP_RADIUS + TELEPORTER_RADIUS);
  const isInTheWay = (thing: Thing): boolean => isWall(thing) || thing.team !== ship.team;
  const { game } = ship;
  return game.isOpen(ship, place) && !game.terrain.obstacles.nearest(place, TELEPORTER_RADIUS, isInTheWay)
    ? place
    : undefined;
}

function planTeleporter(ship: Ship): Teleporter | undefined {
  const place = roomAhead(ship);
  if (!place) return undefined;
  const teleporter = new Teleporter(ship.game);
  teleporter.moveTo(place);
  return teleporter;
}

function planFixture(ship: Ship, build: Build): Fixture | undefined {
  const { game } = ship;
  const { obstacles } = game.terrain;
  const aim = heading(ship.angle);
  const hit = obstacles.sweep(ship, aim.x * REACH, aim.y * REACH, 0, isWall);
  if (!hit) return undefined;
  const fixture = build === "Turret" ? new Turret(game) : new Projector(game);
  fixture.setPoints([offset(offset(ship, aim, REACH * hit.time), hit.normal, 1)]);
  const hasRoom =
    sidesOf(fixture.outline).every(({ from, to }) => obstacles.isClear(from, to, 0, () => true)) &&
    !obstacles.nearest(fixture, fixture.radius, (thing) => !isWall(thing));
  return hasRoom && (!(fixture instanceof Projector) || hasRoomForField(fixture)) ? fixture : undefined;
}

/** A field may cross no other. Unless the level allows it, it must also leave room for a ship on either side. */
function hasRoomForField({ game, normal, beam }: Projector): boolean {
  const { obstacles } = game.terrain;
  const isField = ({ kind }: Thing): boolean => kind === "ForceField" || kind === "ForceFieldProjector";
  if (!obstacles.isClear(beam.from, beam.to, 3, isField)) return false;
  if (game.level.engineer === "unrestricted") return true;
  const farWall = obstacles.nearest(beam.to, 1, isWall)?.edge.owner;
  const isTooClose = (thing: Thing): boolean =>
    isWall(thing) ? thing !== farWall : thing instanceof Turret && !thing.isEngineered;
  return obstacles.isClear(
    beam.from,
    offset(beam.from, normal, distance(beam.from, beam.to) - 1),
    2 * SHIP_RADIUS,
    isTooClose,
  );
}
