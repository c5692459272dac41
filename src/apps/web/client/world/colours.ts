/** The colours of blocks, items and animals, by their names. The first rule that fits holds. */

const DYES = {
  light_blue: 0x62aee0,
  light_gray: 0x9c9c98,
  white: 0xe8eaec,
  orange: 0xe8862f,
  magenta: 0xbd55b8,
  yellow: 0xf0cc42,
  lime: 0x84c236,
  pink: 0xec93b0,
  gray: 0x4b5056,
  cyan: 0x2a939c,
  purple: 0x8240b0,
  blue: 0x3f4fa8,
  brown: 0x7c5536,
  green: 0x587428,
  red: 0xb03a32,
  black: 0x22232a,
};

const WOODS = {
  dark_oak: 0x4d3620,
  oak: 0xb08d56,
  spruce: 0x77583a,
  birch: 0xd3c490,
  jungle: 0xab7a56,
  acacia: 0xb46438,
  mangrove: 0x7c3a36,
  cherry: 0xe0b0a8,
  crimson: 0x763b54,
  warped: 0x35787a,
};

const RULES: readonly (readonly [RegExp, number])[] = [
  [/^(water|bubble_column)$|ice$/, 0x3f7fd8],
  [/^(lava|fire|magma_block)$/, 0xf47b20],
  [/^(grass_block|moss_block)$/, 0x6fa84e],
  [/^farmland$/, 0x5c4028],
  [/dirt|podzol|^mud$/, 0x8a6444],
  [/^(red_)?sand|sandstone/, 0xdfd0a0],
  [/_leaves$|^vine$/, 0x3f8138],
  [/sapling|grass$|fern$|^(sugar_cane|cactus|bamboo|melon|kelp)$|_stem$|seeds$/, 0x62b040],
  [/^(wheat|hay_block)$/, 0xdcb84a],
  [/^(carrots?|pumpkin)$/, 0xe8902c],
  [/^potato/, 0xc9a85c],
  [/^(beetroots?|poppy|nether_wart|tnt|netherrack)$|brick(s|_)?$/, 0xa8463c],
  [/coal/, 0x33343a],
  [/iron/, 0xd6b49c],
  [/copper/, 0xd07a4c],
  [/gold|^dandelion$/, 0xf2cf48],
  [/diamond/, 0x5fe0dc],
  [/emerald/, 0x3cc86c],
  [/lapis/, 0x3458c0],
  [/lamp|glowstone/, 0x946a3e],
  [/redstone|repeater|comparator/, 0xc8281e],
  [/torch|lantern/, 0xffd468],
  [/obsidian/, 0x261c3c],
  [/deepslate|bedrock|basalt|blackstone|hopper|anvil/, 0x4a4b52],
  [/^(chest|trapped_chest|barrel|crafting_table|composter)$/, 0xb27c34],
  [/^shulker_box$/, 0x96689a],
  [/furnace|smoker|dispenser|dropper|cobblestone|^lever$/, 0x74767a],
  [/^granite/, 0x9e7462],
  [/diorite|quartz|snow|^(sheep|chicken|skeleton|bone_meal)$/, 0xdcdcd8],
  [/^gravel$/, 0x8c8482],
  [/stone|andesite|tuff|clay/, 0x8e9094],
  [/glass(_pane)?$/, 0xc4e4ee],
  [/_advanced$/, 0xe2c04c],
  [/^(computer|turtle|monitor|disk|printer|speaker|cable|wire|pocket)/, 0xa8acb4],
  [/^pig$/, 0xeea4a4],
  [/^cow$/, 0x5e4630],
  [/^(zombie|creeper|slime)$/, 0x4c9450],
];

const darker = (colour: number): number => colour - ((colour >> 2) & 0x3f3f3f);

const named = (colours: Record<string, number>, name: string): number | undefined =>
  Object.entries(colours).find(([prefix]) => name.startsWith(`${prefix}_`))?.[1];

/** Anything else gets a muted colour that depends only on its name. */
const madeUp = (name: string): number =>
  0x505050 + ([...name].reduce((mixed, letter) => Math.imul(mixed ^ letter.charCodeAt(0), 0x01000193), 7) & 0x7f7f7f);

/** As 0xRRGGBB. */
export function colourOf(fullName: string): number {
  const name = fullName.replace(/^.*:(stripped_)?/, "");
  const wood = /leaves|sapling/.test(name) ? undefined : named(WOODS, name);
  if (wood !== undefined) return /_(log|wood)$/.test(name) ? darker(wood) : wood;
  return (
    (name.includes("sand") ? undefined : named(DYES, name)) ??
    RULES.find(([rule]) => rule.test(name))?.[1] ??
    madeUp(name)
  );
}
