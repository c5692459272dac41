import type { Behaviour } from "./behaviour.js";
import { BUILDING_BLOCKS } from "./building.js";
import { CHESTS } from "./chests.js";
import { CROPS } from "./crops.js";
import { DEVICES } from "./devices.js";
import { FURNACES } from "./furnace.js";
import { HOPPERS } from "./hopper.js";
import { LIQUIDS } from "./liquids.js";
import { PLANTS } from "./plants.js";
import { REDSTONE } from "./redstone.js";
import { SOILS } from "./soil.js";
import { TREES } from "./trees.js";
import { VESSELS } from "./vessels.js";

const ALL = [
  LIQUIDS,
  SOILS,
  CROPS,
  TREES,
  PLANTS,
  CHESTS,
  FURNACES,
  HOPPERS,
  VESSELS,
  REDSTONE,
  BUILDING_BLOCKS,
  DEVICES,
].flat();

/** By a name that has a namespace only if it is not Minecraft's. */
export const behaviourOf = (name: string): Behaviour => ALL.find(([pattern]) => pattern.test(name))?.[1] ?? {};
