/** What the world knows about items. Any name is allowed, so items from mods work as plain building blocks. */

export interface ItemStack {
  readonly name: string;
  readonly count: number;
}

export const STACK_SIZE = 64;

export const NAME_PATTERN = /^([a-z0-9_.-]{1,64}:)?[a-z0-9_./-]{1,128}$/;

/** Whether text has the form of a name for an item, a block, a fluid or a sound. */
export const isValidName = (name: string): boolean => NAME_PATTERN.test(name);

/** A name with its namespace, which is `minecraft` unless it says otherwise. */
export const qualify = (name: string): string => (name.includes(":") ? name : `minecraft:${name}`);

/** A name without its namespace. */
export const shortName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Facts by short name. The first row that matches applies. */
export type Rules<Fact> = readonly (readonly [RegExp, Fact])[];

export function lookUp<Fact>(rules: Rules<Fact>, name: string): Fact | undefined {
  const short = shortName(name);
  return rules.find(([pattern]) => pattern.test(short))?.[1];
}

const STACK_SIZES: Rules<number> = [
  [/_(pickaxe|axe|shovel|hoe|sword|bucket)$|^(disk|shears|printed_.*|music_disc_.*)$/, 1],
  [/^(bucket|ender_pearl|egg|snowball)$|_sign$/, 16],
];

/** Moves that one item buys a turtle. */
const FUEL_VALUES: Rules<number> = [
  [/^lava_bucket$/, 1000],
  [/^coal_block$/, 800],
  [/^dried_kelp_block$/, 200],
  [/^blaze_rod$/, 120],
  [/^(coal|charcoal)$/, 80],
  [/_(log|wood|planks|fence)$|^(chest|barrel|crafting_table|ladder)$/, 15],
  [/^wooden_|_sign$/, 10],
  [/^stick$|_(sapling|wool)$/, 5],
];

const NOT_BLOCKS = new RegExp(
  [
    "_(pickaxe|axe|shovel|hoe|sword|ingot|nugget|dust|dye|rod|pearl|seeds|meal)$",
    "bucket$",
    "^raw_[a-z]+$",
    "^(printed|music_disc|pocket_computer|computer|turtle)_",
    "^(coal|charcoal|diamond|emerald|lapis_lazuli|redstone|flint|stick|paper|book|apple|bread|wheat)$",
    "^(disk|shears|egg|snowball|string|bone|leather|feather|gunpowder|quartz)$",
  ].join("|"),
);

const TAGS: Rules<readonly string[]> = [
  [/_(log|wood)$/, ["minecraft:logs", "minecraft:logs_that_burn"]],
  [/_leaves$/, ["minecraft:leaves"]],
  [/_planks$/, ["minecraft:planks"]],
  [/_sapling$/, ["minecraft:saplings"]],
  [/^(dirt|grass_block)$/, ["minecraft:dirt"]],
  [/^(coal|charcoal)$/, ["minecraft:coals"]],
  [/^(stone|deepslate)$/, ["minecraft:base_stone_overworld", "forge:stone"]],
  [/^cobble(stone|d_deepslate)$/, ["minecraft:stone_crafting_materials", "forge:cobblestone"]],
  [/^chest$/, ["forge:chests", "c:chests"]],
];

const MAP_COLOURS: Rules<number> = [
  [/^grass_block$/, 0x7fb238],
  [/^(dirt|coarse_dirt|farmland|granite)$/, 0x976d4d],
  [/^(sand|sandstone)$/, 0xf7e9a3],
  [/deepslate/, 0x646464],
  [/^(stone|cobblestone|stone_bricks|gravel|andesite|bedrock|furnace)$|_ore$/, 0x707070],
  [/_(leaves|sapling)$/, 0x007c00],
  [/^(oak_(log|wood|planks|fence)|chest|barrel|crafting_table)$/, 0x8f7748],
  [/^water$/, 0x4040ff],
  [/^(lava|redstone_block|tnt)$/, 0xff0000],
  [/^(obsidian|coal_block)$/, 0x191919],
  [/^iron_block$/, 0xa7a7a7],
  [/^gold_block$/, 0xfaee4d],
  [/^diamond_block$/, 0x5cdbd5],
];

/** The fields that give a block's colour on a map, where that is known. */
export function mapColourOf(name: string): { mapColour?: number; mapColor?: number } {
  const colour = lookUp(MAP_COLOURS, name);
  return colour === undefined ? {} : { mapColour: colour, mapColor: colour };
}

export const stackSizeOf = (name: string): number => lookUp(STACK_SIZES, name) ?? STACK_SIZE;

export const fuelValueOf = (name: string): number => lookUp(FUEL_VALUES, name) ?? 0;

export const isPlaceable = (name: string): boolean => !NOT_BLOCKS.test(shortName(name));

/** The tags of a block or an item, as a set in the form that Lua sees. */
export function tagsOf(name: string): Record<string, true> {
  const ore = /([a-z]+)_ore$/.exec(name)?.[1];
  const tags = ore ? [`minecraft:${ore}_ores`, `forge:ores/${ore}`, "forge:ores", "c:ores"] : lookUp(TAGS, name);
  return Object.fromEntries((tags ?? []).map((tag) => [tag, true]));
}

export const summaryOf = ({ name, count }: ItemStack) => ({ name, count });

export const detailsOf = (stack: ItemStack) => ({
  ...summaryOf(stack),
  displayName: shortName(stack.name)
    .replaceAll("_", " ")
    .replace(/\b[a-z]/g, (letter) => letter.toUpperCase()),
  maxCount: stackSizeOf(stack.name),
  tags: tagsOf(stack.name),
  itemGroups: [],
  ...mapColourOf(stack.name),
});
