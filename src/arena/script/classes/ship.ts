/** What any script may ask of a ship, and do to it. */
import { arg, LuaError } from "../../../sandbox/index.js";
import { FULL_ENERGY, type Loadout, type Ship } from "../../game/ship.js";
import { MODULES, type Module, WEAPONS, type Weapon } from "../../rules.js";
import { clamp } from "../../space/geometry.js";
import { currentCaller } from "../caller.js";
import { kindArg, moduleArg, weaponArg, weaponCode, weaponWithCode } from "../constants.js";
import { change, getter, method } from "../declare.js";
import { handleOf, handlesOf } from "../handles.js";
import { moving } from "./thing.js";

export function checkCarried(weapon: Weapon): void {
  if (weapon === WEAPONS.Turret) throw new LuaError("a ship cannot carry the Turret weapon");
}

/** From five codes in any order, which may be in one table. */
function readLoadout(args: readonly unknown[]): Loadout {
  const codes = (Array.isArray(args[0]) ? args[0] : args) as number[];
  const modules = codes.map((code): Module | undefined => MODULES[code]).filter((module) => module !== undefined);
  const weapons = codes.map(weaponWithCode).filter((weapon) => weapon !== undefined);
  if (codes.length !== 5 || modules.length !== 2 || weapons.length !== 3) {
    throw new LuaError("a loadout must be two modules and three weapons");
  }
  weapons.forEach(checkCarried);
  return { modules, weapons };
}

const loadoutArg = arg.rest(arg.any);

export const ship = {
  ...moving,
  isAlive: getter("boolean", "False while it waits to spawn.", ({ isAlive }: Ship) => isAlive),
  getPlayerInfo: getter("PlayerInfo", "Who flies it.", ({ player }: Ship) => handleOf(player)),
  getHealth: getter("number", "From 0 to 1.", ({ health }: Ship) => health),
  setHealth: change("(health)", "From 0 to 1. 0 kills it.", [arg.finite], (craft: Ship, health) => {
    if (!craft.isAlive) return;
    craft.health = clamp(health, 0, 1);
    if (health <= 0) craft.kill();
  }),
  getEnergy: getter("number", "From 0 to 1.", ({ energy }: Ship) => energy / FULL_ENERGY),
  setEnergy: change("(energy)", "From 0 to 1.", [arg.finite], (craft: Ship, energy) => {
    craft.energy = clamp(energy, 0, 1) * FULL_ENERGY;
  }),
  hasFlag: getter("boolean", "Whether it carries a flag.", ({ flag }: Ship) => flag !== undefined),
  getFlagCount: getter("integer", "How many flags it carries.", ({ flag }: Ship) => flag?.count ?? 0),
  getMountedItems: method(
    "(): Object[]",
    "What it carries, of these types or of any.",
    [arg.rest(kindArg)],
    ({ cargo }: Ship, kinds) => handlesOf(cargo.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind))),
  ),
  isModActive: method("(module): boolean", "Whether a module is at work.", [moduleArg], (craft: Ship, module) =>
    craft.isUsing(module),
  ),
  hasModule: method("(module): boolean", "Whether it is equipped.", [moduleArg], (craft: Ship, module) =>
    craft.has(module),
  ),
  hasWeapon: method("(weapon): boolean", "Whether it is equipped.", [weaponArg], ({ loadout }: Ship, weapon) =>
    loadout.weapons.includes(weapon),
  ),
  getActiveWeapon: getter("Weapon", "The weapon that it has selected.", ({ weapon }: Ship) => weaponCode(weapon)),
  getLoadout: getter("integer[]", "Its two modules, and then its three weapons.", ({ loadout }: Ship) => [
    ...loadout.modules.map((module) => MODULES.indexOf(module)),
    ...loadout.weapons.map(weaponCode),
  ]),
  setLoadout: method(
    "()",
    "Asks for two modules and three weapons, which arrive in a friendly or neutral loadout zone.",
    [loadoutArg],
    (craft: Ship, args) => {
      const caller = currentCaller();
      if (craft !== caller.ship) caller.checkMayChange();
      craft.wantedLoadout = readLoadout(args);
    },
  ),
  setLoadoutNow: change("()", "Equips two modules and three weapons at once.", [loadoutArg], (craft: Ship, args) => {
    const loadout = readLoadout(args);
    if (loadout.modules.includes("Engineer") && craft.game.level.engineer === "off") {
      throw new LuaError("this level does not allow the Engineer module");
    }
    craft.equip(loadout);
  }),
};
