/**
 * Writes `data/minecraft.json` from the `minecraft-data` package and the facts in this folder. The package unpacks to
 * 500 MB, so it is no dependency. Install it somewhere else, and name its folder:
 *
 *     npx tsx scripts/game-data/generate.ts ../elsewhere/node_modules/minecraft-data
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/node/paths.js";
import { titleOf } from "../../src/world/items.js";
import type { BlockFacts, Drop, ItemFacts, Recipe, StateValue, Table } from "../../src/world/table.js";
import { COMPOST } from "./compost.js";
import * as computercraft from "./computercraft.js";
import { DROPS } from "./drops.js";
import { BURN_TICKS, SMELTING } from "./furnaces.js";
import { MINOR_BLOCK_TAGS, MINOR_ITEM_TAGS } from "./minor-tags.js";
import { ALSO_HARVESTED, BLOCK_TAGS, COLOURS, ITEM_TAGS, type Patterns } from "./tags.js";

const GAME_VERSION = "1.20.1";

interface SourceItem {
  id: number;
  name: string;
  displayName: string;
  stackSize: number;
  maxDurability?: number;
}

interface SourceBlock {
  name: string;
  hardness: number;
  material: string;
  defaultState: number;
  minStateId: number;
  states: { name: string; type: "bool" | "int" | "enum"; values?: string[] }[];
  harvestTools?: Record<string, true>;
}

interface SourceLoot {
  block: string;
  drops: { item: string; stackSizeRange: [number, number]; silkTouch?: boolean }[];
}

interface SourceRecipe {
  inShape?: (number | null)[][];
  ingredients?: number[];
  result: { id: number; count: number };
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("Name the folder of the minecraft-data package.");
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(folder, ...path), "utf8"));
const paths = readJson("minecraft-data/data/dataPaths.json").pc[GAME_VERSION];
const source = (kind: string) => readJson("minecraft-data/data", paths[kind], `${kind}.json`);

const items: SourceItem[] = source("items");
const blocks: SourceBlock[] = source("blocks");
const loot: SourceLoot[] = source("blockLoot");
const shapes: { blocks: Record<string, number | number[]>; shapes: number[][][] } = source("blockCollisionShapes");
const itemNames = new Map(items.map(({ id, name }) => [id, name]));

const matches = (pattern: string, name: string): boolean => new RegExp(`^(${pattern})$`).test(name);
const lookUp = <Fact>(rules: readonly (readonly [string, Fact])[], name: string): Fact | undefined =>
  rules.find(([pattern]) => matches(pattern, name))?.[1];

const PLACES: Record<string, string> = {
  redstone: "redstone_wire",
  string: "tripwire",
  wheat_seeds: "wheat",
  beetroot_seeds: "beetroots",
  carrot: "carrots",
  potato: "potatoes",
  melon_seeds: "melon_stem",
  pumpkin_seeds: "pumpkin_stem",
  torchflower_seeds: "torchflower_crop",
  pitcher_pod: "pitcher_crop",
  cocoa_beans: "cocoa",
  sweet_berries: "sweet_berry_bush",
  glow_berries: "cave_vines",
  // The sheaf shares its name with the crop, but cannot be planted.
  wheat: "air",
};

const REMAINDERS = [
  ["(water|lava|milk)_bucket", "bucket"],
  ["honey_bottle|dragon_breath", "glass_bottle"],
] as const;

const SLOTS = [
  ["(trapped_)?chest|barrel|(\\w+_)?shulker_box", 27],
  ["dispenser|dropper", 9],
  ["hopper|brewing_stand", 5],
  ["composter", 1],
  ["(blast_)?furnace|smoker", 3],
] as const;

const factsOfItem = ({ name, displayName, stackSize, maxDurability }: SourceItem): ItemFacts => ({
  displayName: displayName === titleOf(name) ? undefined : displayName,
  stackSize: stackSize === 64 ? undefined : stackSize,
  durability: maxDurability,
  burnTicks: lookUp(BURN_TICKS, name),
  compost: lookUp(COMPOST, name),
  places: PLACES[name],
  remainder: lookUp(REMAINDERS, name),
});

/** A state's id counts through the values of each property, the last one fastest. */
function statesOf({ states, defaultState, minStateId }: SourceBlock): BlockFacts["states"] {
  let rest = defaultState - minStateId;
  const entries = states.toReversed().map(({ name, type, values = [] }) => {
    const all: StateValue[] = type === "bool" ? [true, false] : type === "int" ? values.map(Number) : values;
    // Leaves that no tree grew must stay, so only those of a tree are marked as decaying.
    const usual = name === "persistent" ? true : all[rest % all.length];
    rest = Math.floor(rest / all.length);
    return [name, [usual, ...all.filter((value) => value !== usual)]] as const;
  });
  return entries.length > 0 ? Object.fromEntries(entries.reverse()) : undefined;
}

function shapeOf({ name, defaultState, minStateId }: SourceBlock): BlockFacts["shape"] {
  const ids = shapes.blocks[name];
  const boxes = shapes.shapes[typeof ids === "number" ? ids : ids[defaultState - minStateId]];
  return boxes.length === 0 ? "none" : String(boxes) === "0,0,0,1,1,1" ? undefined : "partial";
}

function dropsOf(name: string): Drop[] | undefined {
  const standing = name.replace("wall_", "");
  const listed =
    (loot.find(({ block }) => block === name) ?? loot.find(({ block }) => block === standing))?.drops ?? [];
  const drops =
    lookUp(DROPS, name)?.(name) ??
    listed
      .filter(({ silkTouch }) => !silkTouch)
      .map(({ item, stackSizeRange: [least] }) => ({ item, count: least === 1 ? undefined : least }));
  return JSON.stringify(drops) === JSON.stringify([{ item: name }]) ? undefined : drops;
}

function toolFor({ harvestTools = {} }: SourceBlock): string | undefined {
  const tools = Object.keys(harvestTools).map((id) => itemNames.get(Number(id)));
  return tools.find((tool) => tool?.startsWith("diamond_"))?.replace("diamond_", "");
}

const factsOfBlock = (block: SourceBlock): BlockFacts => ({
  states: statesOf(block),
  shape: shapeOf(block),
  breaks: block.hardness < 0 ? "never" : block.hardness === 0 ? "instantly" : undefined,
  needs: toolFor(block),
  drops: dropsOf(block.name),
  slots: lookUp(SLOTS, block.name),
});

const membersOf = (patterns: Patterns, names: readonly string[]): Record<string, string[]> =>
  Object.fromEntries(
    Object.entries(patterns).map(([tag, pattern]) => {
      const members = names.filter((name) => matches(pattern, name));
      if (members.length === 0) throw new Error(`The tag ${tag} has no members.`);
      return [tag, members];
    }),
  );

function toolTags(tool: string): Patterns {
  const mined = blocks.filter(({ material }) => material.endsWith(`mineable/${tool}`)).map(({ name }) => name);
  if (tool === "pickaxe") mined.push("computercraft:(?!computer_command)\\w+");
  if (tool === "hoe") mined.push("moss_carpet|pink_petals");
  const tags = { [`mineable/${tool}`]: mined.join("|") };
  const also = ALSO_HARVESTED[tool];
  return also ? { ...tags, [`computercraft:turtle_${tool}_harvestable`]: [...mined, also].join("|") } : tags;
}

/** The source has one recipe for each choice of wood or stone. The game takes any mixture, so those are joined. */
function joinVariants(variants: readonly SourceRecipe[], itemTags: Table["itemTags"]): Recipe[] {
  const byOutline = new Map<string, SourceRecipe[]>();
  for (const variant of variants) {
    const { inShape, ingredients, result } = variant;
    const outline = JSON.stringify([inShape?.map((row) => row.map(Boolean)), ingredients?.length, result.count]);
    byOutline.set(outline, [...(byOutline.get(outline) ?? []), variant]);
  }
  return [...byOutline.values()].map((alike) => {
    const choices = (pick: (variant: SourceRecipe) => number | null | undefined): string => {
      const names = [...new Set(alike.map((variant) => itemNames.get(pick(variant) as number) as string))].sort();
      const tag = Object.keys(itemTags).find((each) => String(itemTags[each].toSorted()) === String(names));
      return names.length > 1 && tag ? `#${tag}` : names.join("|");
    };
    const [{ inShape, ingredients, result }] = alike;
    return {
      result: itemNames.get(result.id) as string,
      count: result.count === 1 ? undefined : result.count,
      rows: inShape?.map((row, y) => row.map((id, x) => (id ? choices((each) => each.inShape?.[y][x]) : null))),
      ingredients: ingredients?.map((_, index) => choices((each) => each.ingredients?.[index])),
    };
  });
}

const dyedBox = (colour: string): Recipe => ({
  result: `${colour}_shulker_box`,
  ingredients: ["#c:shulker_boxes", `${colour}_dye`],
  keeps: "#c:shulker_boxes",
});

const SHERD = "#decorated_pot_ingredients";

/** The game gives these more data than they have here. */
const MORE_RECIPES: readonly Recipe[] = [
  {
    result: "decorated_pot",
    rows: [
      [null, SHERD, null],
      [SHERD, null, SHERD],
      [null, SHERD, null],
    ],
  },
  { result: "suspicious_stew", ingredients: ["bowl", "brown_mushroom", "red_mushroom", "#small_flowers"] },
  { result: "firework_star", ingredients: ["gunpowder", "#forge:dyes"] },
  {
    result: "tipped_arrow",
    count: 8,
    rows: ["arrow", "lingering_potion", "arrow"].map((middle) => ["arrow", middle, "arrow"]),
    keeps: "lingering_potion",
  },
];

const allItems = { ...Object.fromEntries(items.map((item) => [item.name, factsOfItem(item)])), ...computercraft.ITEMS };
const allBlocks = {
  ...Object.fromEntries(blocks.map((block) => [block.name, factsOfBlock(block)])),
  ...computercraft.BLOCKS,
};
const itemTags = membersOf({ ...ITEM_TAGS, ...MINOR_ITEM_TAGS }, Object.keys(allItems));
const blockPatterns = Object.assign(
  {},
  BLOCK_TAGS,
  MINOR_BLOCK_TAGS,
  ...["pickaxe", "axe", "shovel", "hoe"].map(toolTags),
);

const table: Table = {
  items: allItems,
  blocks: allBlocks,
  itemTags,
  blockTags: membersOf(blockPatterns, Object.keys(allBlocks)),
  recipes: [
    ...Object.values<SourceRecipe[]>(source("recipes")).flatMap((variants) => joinVariants(variants, itemTags)),
    ...COLOURS.split("|").map(dyedBox),
    ...MORE_RECIPES,
    ...computercraft.RECIPES,
  ],
  smelting: SMELTING,
};

/** One entry to a line, so that a change is a small difference. */
function sectionOf([title, entries]: [string, object]): string {
  const isList = Array.isArray(entries);
  const lines = Object.entries(entries).map(([key, entry]) => (isList ? "" : `"${key}":`) + JSON.stringify(entry));
  return `"${title}":${isList ? "[" : "{"}\n${lines.join(",\n")}\n${isList ? "]" : "}"}`;
}

const credit =
  `Facts about Minecraft ${GAME_VERSION}, generated by scripts/game-data from minecraft-data ` +
  `${readJson("package.json").version} (https://github.com/PrismarineJS/minecraft-data, by PrismarineJS, MIT licence).`;
const sections = [`"credit":${JSON.stringify(credit)}`, ...Object.entries(table).map(sectionOf)];
writeFileSync(packagePath("data/minecraft.json"), `{${sections.join(",\n")}}\n`);
