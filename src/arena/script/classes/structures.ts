/** What stands still, and can be shot. */
import { arg } from "../../../sandbox/index.js";
import { type Core, FASTEST_CORE_TURN } from "../../game/core.js";
import { type Fixture, type Turret, WORKING_HEALTH } from "../../game/fixtures.js";
import type { WeaponName } from "../../rules.js";
import { angleOf } from "../../space/geometry.js";
import { weaponArg } from "../constants.js";
import { amountArg, change, getter, setter } from "../declare.js";
import { item } from "./thing.js";

export const fixture = {
  ...item,
  isActive: getter("boolean", "Whether it has the health to work.", ({ isActive }: Fixture) => isActive),
  getMountAngle: getter("number", "The way out from its wall.", ({ normal }: Fixture) => angleOf(normal.x, normal.y)),
  getHealth: getter("number", "From 0 to 1.", ({ health }: Fixture) => health),
  setHealth: change("(health)", "From 0 to 1.", [arg.finite], (thing: Fixture, health) => thing.setHealth(health)),
  getDisabledThreshold: getter("number", "The health below which it stops working.", () => WORKING_HEALTH),
  getHealRate: getter(
    "integer",
    "The seconds in which it regains a tenth of its health.",
    ({ healMs }: Fixture) => healMs / 1000,
  ),
  setHealRate: setter<Fixture, "healMs">(
    "healMs",
    "Sets the seconds in which it regains a tenth of its health. 0 is never.",
    amountArg(1000),
  ),
  getEngineered: getter(
    "boolean",
    "Whether it can be destroyed altogether.",
    ({ isEngineered }: Fixture) => isEngineered,
  ),
  setEngineered: setter<Fixture, "isEngineered">(
    "isEngineered",
    "Sets whether it can be destroyed altogether.",
    arg.boolean,
  ),
};

export const turret = {
  ...fixture,
  getAimAngle: getter("number", "The way that its gun points.", ({ angle }: Turret) => angle),
  setAimAngle: setter<Turret, "angle">("angle", "Turns its gun.", arg.finite),
  setWeapon: change("(weapon)", "Sets what it fires.", [weaponArg], (gun: Turret, { name }) => {
    gun.weaponName = name as WeaponName;
  }),
};

export const core = {
  ...item,
  getCurrentHealth: getter(
    "number",
    "What is left of its panels, in ships' worth.",
    ({ health, fullHealth }: Core) => health * fullHealth,
  ),
  getFullHealth: getter("number", "Its health when it is whole.", ({ fullHealth }: Core) => fullHealth),
  setFullHealth: change(
    "(health)",
    "Sets its full health, and makes it whole.",
    [amountArg()],
    (thing: Core, health) => {
      thing.fullHealth = health;
      thing.wear.fill(0);
    },
  ),
  getRotationSpeed: getter("integer", "Its turns in 16.4 seconds.", ({ turnRate }: Core) => turnRate),
  setRotationSpeed: change("(speed)", "From 0 to 15.", [amountArg()], (thing: Core, speed) => {
    thing.turnRate = Math.min(Math.trunc(speed), FASTEST_CORE_TURN);
  }),
};
