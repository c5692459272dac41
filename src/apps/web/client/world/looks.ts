/** How each block is drawn: as a cube, or as a few boxes inside its cell. */
import type { BlockView } from "../../../../site/player/messages.js";
import { colourOf } from "./colours.js";

/** Two corners, in sixteenths of a cell. */
export type Box = readonly [x0: number, y0: number, z0: number, x1: number, y1: number, z1: number];

export interface Look {
  readonly name: string;
  readonly boxes: readonly Box[];
  readonly colour: number;
  /** For the faces that look one way, such as the mouth of a furnace. */
  readonly faces?: Readonly<Record<string, number>>;
  /** Whether it fills its cell, so that a face between two of its kind is not drawn. */
  readonly isCube: boolean;
  readonly isClear: boolean;
}

const CUBE: Box = [0, 0, 0, 16, 16, 16];

const UNRIPE = 0x58b048;
const GLOW = 0xffc04c;
const OPENING = 0x2a2a2e;

/** The age at which each crop is ripe. */
const RIPE_AGES: Readonly<Record<string, number>> = { wheat: 7, carrots: 7, potatoes: 7, beetroots: 3, nether_wart: 3 };

const post = (width: number, height: number): Box => [
  8 - width / 2,
  0,
  8 - width / 2,
  8 + width / 2,
  height,
  8 + width / 2,
];

const stalks = (height: number): Box[] =>
  [3, 10].flatMap((x) => [3, 10].map((z): Box => [x, 0, z, x + 3, height, z + 3]));

function panel(facing: unknown): Box {
  if (facing === "east") return [0, 0, 0, 3, 16, 16];
  if (facing === "west") return [13, 0, 0, 16, 16, 16];
  return facing === "south" ? [0, 0, 0, 16, 16, 3] : [0, 0, 13, 16, 16, 16];
}

function boxesOf(name: string, { state, isFull }: BlockView): Box[] {
  if (name === "air") return [];
  if (name === "water" || name === "lava") {
    const level = Number(state.level ?? 0);
    return [level > 0 && level < 8 ? [0, 0, 0, 16, 16 - 2 * level, 16] : CUBE];
  }
  if (name.endsWith("chest")) return [post(14, 14)];
  if (isFull || /^(farmland|dirt_path|soul_sand)$/.test(name)) return [CUBE];
  if (Object.hasOwn(RIPE_AGES, name)) return stalks(2 + (12 * Number(state.age ?? 0)) / RIPE_AGES[name]);
  if (name === "sugar_cane") return stalks(16);
  if (name.endsWith("sapling")) return [post(2, 6), [4, 6, 4, 12, 12, 12]];
  if (name === "lever") return [post(8, 3), state.powered ? [9, 3, 7, 11, 11, 9] : [5, 3, 7, 7, 11, 9]];
  if (name.endsWith("_slab")) return [state.type === "top" ? [0, 8, 0, 16, 16, 16] : post(16, 8)];
  if (/^(redstone_wire|cable)$/.test(name)) {
    const [low, high] = name === "cable" ? [6, 10] : [0, 1];
    return [
      [0, low, 6, 16, high, 10],
      [6, low, 0, 10, high, 16],
    ];
  }
  if (/carpet|plate|rail|repeater|comparator|trapdoor|^snow$/.test(name)) return [post(16, 2)];
  if (/_door$|^ladder$/.test(name))
    return [panel(state.open ? ({ east: "north", west: "south" }[`${state.facing}`] ?? "east") : state.facing)];
  if (/torch|button/.test(name)) return [post(3, name.endsWith("torch") ? 10 : 3)];
  if (/fence|wall$|pane|bars|sign/.test(name)) return [post(5, 16)];
  return [/stairs|hopper|cactus|anvil|cauldron|composter/.test(name) ? post(14, 15) : post(6, 9)];
}

function colourIn(name: string, block: BlockView): number {
  const { age = 0, lit, power } = block.state;
  if (Object.hasOwn(RIPE_AGES, name) && Number(age) < RIPE_AGES[name]) return UNRIPE;
  if (name === "redstone_lamp" && lit) return GLOW;
  if (name.startsWith("redstone") && (power === 0 || (lit === false && name.endsWith("torch")))) return 0x5a1612;
  return colourOf(block.name);
}

function facesOf(name: string, { state }: BlockView): Look["faces"] {
  if (name === "grass_block") {
    const soil = colourOf("dirt");
    return { north: soil, east: soil, south: soil, west: soil, down: soil };
  }
  if (!/furnace|smoker|monitor|drive|printer|dispenser|dropper/.test(name)) return undefined;
  return { [`${state.facing}`]: state.lit ? GLOW : OPENING };
}

export function lookOf(block: BlockView): Look {
  const name = block.name.replace(/^.*:/, "");
  const boxes = boxesOf(name, block);
  return {
    name: block.name,
    boxes,
    colour: colourIn(name, block),
    faces: facesOf(name, block),
    isCube: boxes[0] === CUBE,
    isClear: /^water$|glass|^ice$/.test(name),
  };
}
