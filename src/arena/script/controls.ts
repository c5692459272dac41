/** The methods that only a ship's own bot may call. Those that answer with objects are in `objects.ts`. */
import { arg, LuaError, luaMethod } from "../../sandbox/index.js";
import type { Loadout, Ship } from "../game/ship.js";
import { type Module, TICK_MS, WEAPONS, type Weapon } from "../rules.js";
import { angleTo, clamp, distance, type Vector } from "../space/geometry.js";
import { moduleArg, weaponArg } from "./constants.js";
import { type Pilot, pilotIn } from "./pilot.js";
import { isOldPoint, numberOrPointArg, pointArg, toPoint } from "./point.js";
import { findWaypoint, hasCorridor } from "./senses.js";

function pilotOf(ship: Ship): Pilot {
  const pilot = pilotIn(ship.world);
  if (pilot.ship !== ship) throw new LuaError("this method works only on your own ship, `bot`");
  return pilot;
}

/** Raises unless the ship is that of the bot that is running. */
export const own = (ship: Ship): Ship => pilotOf(ship).ship;

const angleOf = (ship: Ship, toward: number | Vector): number =>
  typeof toward === "number" ? toward : angleTo(ship, toward);

/** A speed or an angle that is not a number moves nothing, so a slip in one bot's sums cannot poison the physics. */
function thrust(ship: Ship, speed: number, toward: number | Vector): void {
  const angle = angleOf(own(ship), toward);
  ship.thrustX = clamp(speed, 0, 1) * Math.cos(angle) || 0;
  ship.thrustY = clamp(speed, 0, 1) * Math.sin(angle) || 0;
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
  if (item === WEAPONS.Turret) throw new LuaError("a ship cannot carry the Turret weapon");
  ship.wantedLoadout ??= { modules: [...modules], weapons: [...weapons] };
  ship.wantedLoadout[part][slot - 1] = item;
}

/** As in Lua's own library, a number will do for a string. */
const textArg = arg.custom("string", (value) =>
  typeof value === "string" || typeof value === "number" ? String(value) : undefined,
);

const setAngle = luaMethod([numberOrPointArg], (ship: Ship, toward) => {
  const angle = angleOf(own(ship), toward);
  if (Number.isFinite(angle)) ship.angle = angle;
});
const setThrust = luaMethod([arg.number, numberOrPointArg], thrust);
const canSeePoint = luaMethod([pointArg], (ship: Ship, point) => hasCorridor(own(ship), point));

export const controls = {
  setAngle,
  setThrust,
  canSeePoint,
  getAnglePt: luaMethod([pointArg], (ship: Ship, point) => angleTo(ship, point)),
  setThrustToPt: luaMethod([pointArg], (ship: Ship, point) => thrust(ship, distance(ship, point) / TICK_MS, point)),
  getWaypoint: luaMethod([pointArg], (ship: Ship, goal) => {
    const waypoint = findWaypoint(own(ship), goal);
    return waypoint ? toPoint(waypoint, isOldPoint(goal)) : null;
  }),
  fireWeapon: luaMethod([weaponArg], (ship: Ship, weapon) => {
    if (!select(ship, weapon)) throw new LuaError(`the ${weapon.name} weapon is not equipped`);
    ship.isFiring = true;
  }),
  fireModule: luaMethod([moduleArg], (ship: Ship, module) => {
    if (!activate(ship, module)) throw new LuaError(`the ${module} module is not equipped`);
  }),
  hasWeapon: luaMethod([weaponArg], (ship: Ship, weapon) => ship.loadout.weapons.includes(weapon)),
  hasModule: luaMethod([moduleArg], (ship: Ship, module) => ship.has(module)),
  setLoadoutWeapon: luaMethod([arg.integer, weaponArg], (ship: Ship, slot, weapon) =>
    request(ship, "weapons", slot, weapon),
  ),
  setLoadoutModule: luaMethod([arg.integer, moduleArg], (ship: Ship, slot, module) =>
    request(ship, "modules", slot, module),
  ),
  dropItem: (ship: Ship) => own(ship).dropCargo(),
  globalMsg: luaMethod([textArg], (ship: Ship, text) => pilotOf(ship).say(text, "all")),
  teamMsg: luaMethod([textArg], (ship: Ship, text) => pilotOf(ship).say(text, "team")),
  privateMsg: luaMethod([textArg, arg.string], (ship: Ship, text, name) => pilotOf(ship).say(text, { name })),

  // The names of 2010. These ignore gear that the ship does not carry.
  setAnglePt: setAngle,
  setThrustPt: setThrust,
  hasLosPt: canSeePoint,
  activateModule: luaMethod([moduleArg], (ship: Ship, module) => void activate(ship, module)),
  setWeapon: luaMethod([weaponArg], (ship: Ship, weapon) => void select(ship, weapon)),
  setWeaponIndex: luaMethod([arg.integer], (ship: Ship, slot) => void select(ship, ship.loadout.weapons[slot - 1])),
  fire(ship: Ship) {
    own(ship).isFiring = true;
  },
  getTime: () => TICK_MS,
  logprint: luaMethod([arg.any], (ship: Ship, text) => pilotOf(ship).log(textOf(text))),
};

function textOf(value: unknown): string {
  return typeof value === "object" ? "(an object: use tostring)" : String(value ?? "nil");
}
