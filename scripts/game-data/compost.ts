/** What a composter takes, which `minecraft-data` lacks. */
import { ITEM_TAGS } from "./tags.js";

/** The chance that an item raises its level, by a pattern of names. The first that matches applies. */
export const COMPOST: readonly (readonly [pattern: string, chance: number])[] = [
  ["cake|pumpkin_pie", 1],
  ["(hay|\\w+_mushroom|\\w+_wart)_block|flowering_azalea|bread|baked_potato|cookie|torchflower|pitcher_plant", 0.85],
  [`${ITEM_TAGS.small_flowers}|${ITEM_TAGS.tall_flowers}|(large_)?fern|(crimson|warped)_(fungus|roots)`, 0.65],
  ["(carved_)?pumpkin|melon|apple|beetroot|carrot|cocoa_beans|potato|wheat|nether_wart|sea_pickle|lily_pad", 0.65],
  ["(brown|red)_mushroom|mushroom_stem|shroomlight|spore_blossom|azalea|moss_block|big_dripleaf", 0.65],
  ["dried_kelp_block|tall_grass|flowering_azalea_leaves|cactus|sugar_cane|melon_slice", 0.5],
  ["vine|\\w+_vines|nether_sprouts|glow_lichen", 0.5],
  ["\\w+_(seeds|sapling|leaves|berries)|(dried_)?kelp|(sea)?grass|moss_carpet|pink_petals|small_dripleaf", 0.3],
  ["(hanging|mangrove)_roots|mangrove_propagule|pitcher_pod", 0.3],
];
