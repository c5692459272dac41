/** What moves, and what is picked up. */
import { arg } from "../../../sandbox/index.js";
import { ASTEROID_SIZE, type Asteroid } from "../../game/asteroid.js";
import type { Cargo, Flag, Pickup } from "../../game/items.js";
import type { Shot } from "../../game/shots.js";
import { angleOf, heading, lengthOf } from "../../space/geometry.js";
import { weaponCode } from "../constants.js";
import { amountArg, change, getter, setter } from "../declare.js";
import { item, moving, object, setVel } from "./thing.js";

export const mountable = {
  ...moving,
  isOnShip: getter("boolean", "Whether a ship carries it.", ({ carrier }: Cargo) => carrier !== undefined),
};

export const flag = {
  ...mountable,
  isInInitLoc: getter("boolean", "Whether it is at home.", ({ isHome }: Flag) => isHome),
  getFlagCount: getter("integer", "How many flags it stands for in Nexus.", ({ count }: Flag) => count),
};

export const asteroid = {
  ...moving,
  getSizeIndex: getter(
    "integer",
    "1 at the usual size, and 1 more each time it is split.",
    ({ size }: Asteroid) => ASTEROID_SIZE.usual - size + 1,
  ),
  getSizeCount: getter("integer", "The index after that of the smallest size.", () => ASTEROID_SIZE.usual + 1),
  setSize: change(
    "(hits)",
    "Sets how many hits it takes, up to 5. 0 is the usual 3.",
    [arg.integer],
    (rock: Asteroid, size) => {
      rock.size = size > 0 ? Math.min(size, ASTEROID_SIZE.most) : ASTEROID_SIZE.usual;
    },
  ),
};

export const pickup = {
  ...item,
  isVis: getter("boolean", "Whether it is there to be taken.", ({ isShown }: Pickup) => isShown),
  setVis: setter<Pickup, "isShown">("isShown", "Brings it back, or hides it as if it had been taken.", arg.boolean),
  getRegenTime: getter("integer", "The seconds that it takes to come back.", ({ returnMs }: Pickup) => returnMs / 1000),
  setRegenTime: setter<Pickup, "returnMs">(
    "returnMs",
    "Sets the seconds that it takes to come back. 0 is never.",
    amountArg(1000),
  ),
};

const getWeapon = getter("Weapon", "The weapon that fires it.", ({ weapon }: Shot) => weaponCode(weapon));

export const bullet = { ...object, getWeapon, setVel };

export const shot = { ...moving, getWeapon };

export const seeker = {
  ...shot,
  getAngle: getter("number", "The way that it flies.", ({ vx, vy }: Shot) => angleOf(vx, vy)),
  setAngle: change("(angle)", "Turns it.", [arg.finite], (missile: Shot, angle) => {
    const [way, speed] = [heading(angle), lengthOf(missile.vx, missile.vy)];
    Object.assign(missile, { vx: way.x * speed, vy: way.y * speed });
  }),
};
