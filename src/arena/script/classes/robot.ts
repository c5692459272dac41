/** The methods by which a bot flies its own ship. A level generator may use them on any. */
import { arg, LuaError } from "../../../sandbox/index.js";
import { engineer } from "../../game/engineer.js";
import { type Loadout, Ship } from "../../game/ship.js";
import { type Module, TICK_MS, type Weapon } from "../../rules.js";
import { angleTo, clamp, distance, heading, type Vector } from "../../space/geometry.js";
import { currentCaller } from "../caller.js";
import { buildArg, moduleArg, weaponArg } from "../constants.js";
import { getter, metered, method, textArg } from "../declare.js";
import { asThing, handleOrNil, thingArg } from "../handles.js";
import { isOldPoint, numberOrPointArg, pointArg, toPoint } from "../point.js";
import type { Script } from "../script.js";
import { scriptMethods } from "../script-methods.js";
import { search } from "../search.js";
import { EVERYWHERE, find, findClosestEnemy, findWaypoint, hasCorridor, leadAngle, viewOf } from "../senses.js";
import { checkCarried } from "./ship.js";

function callerOn(ship: Ship): Script {
  const caller = currentCaller();
  if (caller.ship && caller.ship !== ship) throw new LuaError("this method works only on your own ship, `bot`");
  return caller;
}

/** Raises unless the script that is running may fly the ship. */
function own(ship: Ship): Ship {
  callerOn(ship);
  return ship;
}

const angleOf = (ship: Ship, toward: number | Vector): number =>
  typeof toward === "number" ? toward : angleTo(ship, toward);

/** A speed or an angle that is not a number moves nothing, so a slip in one bot's sums cannot poison the physics. */
function thrust(ship: Ship, speed: number, toward: number | Vector): void {
  const way = heading(angleOf(own(ship), toward));
  ship.thrustX = clamp(speed, 0, 1) * way.x || 0;
  ship.thrustY = clamp(speed, 0, 1) * way.y || 0;
}

function select(ship: Ship, weapon: Weapon | undefined): boolean {
  const slot = own(ship).loadout.weapons.indexOf(weapon as Weapon);
  if (slot >= 0) ship.weaponSlot = slot;
  return slot >= 0;
}

function activate(ship: Ship, module: Module): boolean {
  if (!own(ship).has(module)) return false;
  if (!ship.wantedModules.includes(module)) ship.wantedModules = [...ship.wantedModules, module];
  return true;
}

function request<Part extends keyof Loadout>(ship: Ship, part: Part, slot: number, item: Loadout[Part][number]): void {
  const { modules, weapons } = own(ship).loadout;
  const slots = ship.loadout[part].length;
  if (slot < 1 || slot > slots) throw new LuaError(`bad argument #1 (slot must be from 1 to ${slots})`);
  ship.wantedLoadout ??= { modules: [...modules], weapons: [...weapons] };
  ship.wantedLoadout[part][slot - 1] = item;
}

function copyMove(ship: Ship, other: Ship): void {
  const { thrustX, thrustY, isFiring, wantedModules } = other.lastMove;
  Object.assign(own(ship), { thrustX, thrustY, isFiring, angle: other.angle });
  ship.wantedModules = wantedModules.filter((module) => ship.has(module));
}

const setAngle = method("(toward)", "Aims along an angle, or at a point.", [numberOrPointArg], (ship: Ship, toward) => {
  const angle = angleOf(own(ship), toward);
  if (Number.isFinite(angle)) ship.angle = angle;
});
const setThrust = method(
  "(speed, toward)",
  "Flies at a speed from 0 to 1, for this tick.",
  [arg.number, numberOrPointArg],
  thrust,
);
const canSeePoint = method(
  "(point): boolean",
  "Whether the ship could fly straight there.",
  [pointArg],
  (ship: Ship, point) => hasCorridor(own(ship), point),
);
const findVisibleObjects = search("What is on the ship's screen, or near its side's spy bugs.", (ship: Ship, kinds) =>
  find(ship.game, kinds, viewOf(own(ship)), ship),
);

export const robot = {
  ...scriptMethods,
  setAngle,
  setThrust,
  canSeePoint,
  findVisibleObjects,
  getAnglePt: method("(point): number", "The direction of a point.", [pointArg], (ship: Ship, point) =>
    angleTo(ship, point),
  ),
  setThrustToPt: method("(point)", "Flies to a point, and slows down there.", [pointArg], (ship: Ship, point) =>
    thrust(ship, distance(ship, point) / TICK_MS, point),
  ),
  getWaypoint: method(
    "(goal): point?",
    "The next point on a shortest way, if there is one.",
    [pointArg],
    (ship: Ship, goal) => {
      const waypoint = findWaypoint(own(ship), goal);
      return waypoint ? toPoint(waypoint, isOldPoint(goal)) : null;
    },
  ),
  findClosestEnemy: method(
    "(range): Robot?",
    "In sight, or within `range`. -1 is anywhere.",
    [arg.optional(arg.number)],
    (ship: Ship, range) => handleOrNil(findClosestEnemy(own(ship), range)),
  ),
  getInterceptCourse: method(
    "(target): number?",
    "The angle at which to fly to meet it.",
    [thingArg],
    (ship: Ship, target) => leadAngle(own(ship), target, 256, 3000) ?? null,
  ),
  // The form of 2010 has the object's type before it.
  getFiringSolution: method(
    "(target, oldTarget): number?",
    "The angle at which the active weapon would hit it, if any would.",
    [arg.any, arg.optional(thingArg)],
    (ship: Ship, first, second) => {
      const target = second ?? asThing(first);
      if (!target) throw new LuaError("bad argument #1 (object expected)");
      return leadAngle(own(ship), target, ship.weapon.speed, ship.weapon.life) ?? null;
    },
  ),
  fireWeapon: method("(weapon)", "Fires for this tick. It must be equipped.", [weaponArg], (ship: Ship, weapon) => {
    if (!select(ship, weapon)) throw new LuaError(`the ${weapon.name} weapon is not equipped`);
    ship.isFiring = true;
  }),
  fireModule: method(
    "(module)",
    "Uses a module for this tick. It must be equipped.",
    [moduleArg],
    (ship: Ship, module) => {
      if (!activate(ship, module)) throw new LuaError(`the ${module} module is not equipped`);
    },
  ),
  setLoadoutWeapon: method(
    "(slot, weapon)",
    "Asks for a weapon, in a slot from 1 to 3.",
    [arg.integer, weaponArg],
    (ship: Ship, slot, weapon) => {
      checkCarried(weapon);
      request(ship, "weapons", slot, weapon);
    },
  ),
  setLoadoutModule: method(
    "(slot, module)",
    "Asks for a module, in slot 1 or 2.",
    [arg.integer, moduleArg],
    (ship: Ship, slot, module) => request(ship, "modules", slot, module),
  ),
  dropItem: method("()", "Drops all that the ship carries.", [], (ship: Ship) => own(ship).dropCargo()),
  engineerDeployObject: method(
    "(build): boolean",
    "Builds from a resource item, where the ship is aiming. Answers whether it could.",
    [buildArg],
    (ship: Ship, build) => metered(ship.game, () => engineer(own(ship), build)),
  ),
  copyMoveFromObject: method(
    "(other)",
    "Does what another ship did in the last tick.",
    [thingArg],
    (ship: Ship, other) => {
      if (other instanceof Ship) copyMove(ship, other);
      else own(ship).releaseControls();
    },
  ),
  globalMsg: method("(text)", "Says something to everyone.", [textArg], (ship: Ship, text) =>
    callerOn(ship).say(text, "all"),
  ),
  teamMsg: method("(text)", "Says something to the team.", [textArg], (ship: Ship, text) =>
    callerOn(ship).say(text, { team: ship.team }),
  ),
  privateMsg: method("(text, name)", "Says something to one player.", [textArg, arg.string], (ship: Ship, text, name) =>
    callerOn(ship).say(text, { name }),
  ),

  // The names of 2010. These ignore gear that the ship does not carry.
  setAnglePt: setAngle,
  setThrustPt: setThrust,
  hasLosPt: canSeePoint,
  findItems: findVisibleObjects,
  findObjects: findVisibleObjects,
  findGlobalItems: search("Searches the whole level, but for hidden ships.", (ship: Ship, kinds) =>
    find(ship.game, kinds, EVERYWHERE, own(ship)),
  ),
  findGlobalObjects: search("As `bf:findAllObjects`.", ({ game }: Ship, kinds) => find(game, kinds)),
  activateModule: method(
    "(module)",
    "As `fireModule`.",
    [moduleArg],
    (ship: Ship, module) => void activate(ship, module),
  ),
  setWeapon: method("(weapon)", "Selects a weapon.", [weaponArg], (ship: Ship, weapon) => void select(ship, weapon)),
  setWeaponIndex: method(
    "(slot)",
    "Selects a weapon.",
    [arg.integer],
    (ship: Ship, slot) => void select(ship, ship.loadout.weapons[slot - 1]),
  ),
  fire: method("()", "Fires the selected weapon.", [], (ship: Ship) => {
    own(ship).isFiring = true;
  }),
  getTime: getter("integer", "The length of a tick.", () => TICK_MS),
  logprint: method("(text)", "As `print`.", [arg.any], (ship: Ship, text) =>
    callerOn(ship).log(typeof text === "object" ? "(an object: use tostring)" : String(text ?? "nil")),
  ),
};
