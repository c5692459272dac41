/** The tags of the game's mobs, sounds and terrain, which `inspect` and `getItemDetail` list with the others. */
import { BLOCK_TAGS, ITEM_TAGS, type Patterns } from "./tags.js";

/** Each word is a pattern, or one of the tags that are in `tags.ts`, after a `#`. */
const expand = (known: Patterns, words: Patterns): Patterns =>
  Object.fromEntries(
    Object.entries(words).map(([tag, list]) => [
      tag,
      list
        .split(" ")
        .map((word) => (word[0] === "#" ? known[word.slice(1)] : word))
        .join("|"),
    ]),
  );

const ADMIN = "barrier bedrock \\w*command_block end_gateway end_portal(_frame)? jigsaw moving_piston structure_block";
const PERMANENT = "bedrock chest end_portal_frame reinforced_deepslate spawner";
const MOSS = "#base_stone_overworld #cave_vines #dirt";
const SCULK =
  "#base_stone_overworld #base_stone_nether #dirt #terracotta #nylium (red_)?sand(stone)? gravel soul_(sand|soil) " +
  "calcite smooth_basalt clay dripstone_block end_stone";
const ROOTS = "mangrove_(propagule|roots) moss_carpet mud muddy_mangrove_roots vine";
const BURNING = "magma_block netherrack";
const SOUL_LIGHTS = "soul_(campfire|lantern|torch)";

export const MINOR_BLOCK_TAGS = expand(BLOCK_TAGS, {
  ancient_city_replaceable:
    "(cobbled_)?deepslate (cracked_)?deepslate_(bricks|tiles) deepslate_(brick|tile)_(slab|wall) " +
    "deepslate_brick_stairs gray_wool",
  axolotls_spawnable_on: "clay",
  azalea_grows_on: "#dirt #sand #terracotta snow_block powder_snow",
  azalea_root_replaceable: "#base_stone_overworld #dirt #terracotta (red_)?sand clay gravel snow_block powder_snow",
  big_dripleaf_placeable: "#dirt clay farmland",
  combination_step_sound_blocks: "\\w+_carpet snow nether_sprouts (warped|crimson)_roots",
  convertable_to_mud: "((coarse|rooted)_)?dirt",
  crystal_sound_blocks: "amethyst_block budding_amethyst",
  dead_bush_may_place_on: "#dirt #sand #terracotta",
  dragon_immune: `${ADMIN} reinforced_deepslate (crying_)?obsidian end_stone iron_bars respawn_anchor`,
  dragon_transparent: "#fire light",
  dripstone_replaceable_blocks: "#base_stone_overworld",
  enchantment_power_provider: "bookshelf",
  enchantment_power_transmitter: "#replaceable",
  enderman_holdable:
    "#small_flowers #dirt (red_)?sand gravel (brown|red)_mushroom tnt cactus clay (carved_)?pumpkin melon " +
    "(crimson|warped)_(fungus|nylium|roots)",
  fall_damage_resetting: "#climbable sweet_berry_bush cobweb",
  features_cannot_replace: PERMANENT,
  foxes_spawnable_on: "coarse_dirt grass_block podzol snow(_block)?",
  frog_prefer_jump_to: "big_dripleaf lily_pad",
  frogs_spawnable_on: "grass_block mud (muddy_)?mangrove_roots",
  geode_invalid_blocks: "bedrock water lava ((blue|packed)_)?ice",
  goats_spawnable_on: "grass_block gravel packed_ice snow(_block)? stone",
  guarded_by_piglins: "#shulker_boxes #gold_ores #forge:chests barrel gilded_blackstone (raw_)?gold_block",
  hoglin_repellents: "nether_portal (potted_)?warped_fungus respawn_anchor",
  infiniburn_end: `${BURNING} bedrock`,
  infiniburn_nether: BURNING,
  infiniburn_overworld: BURNING,
  inside_step_sound_blocks: "glow_lichen lily_pad pink_petals powder_snow sculk_vein small_amethyst_bud",
  invalid_spawn_inside: "end_(gateway|portal)",
  lava_pool_stone_cannot_replace: `${PERMANENT} #leaves #logs`,
  lush_ground_replaceable: `${MOSS} clay gravel sand`,
  mangrove_logs_can_grow_through: `${ROOTS} mangrove_(leaves|log)`,
  mangrove_roots_can_grow_through: `${ROOTS} snow`,
  mooshrooms_spawnable_on: "mycelium",
  moss_replaceable: MOSS,
  nether_carver_replaceables: "#base_stone_overworld #base_stone_nether #dirt #nylium #wart_blocks soul_(sand|soil)",
  occludes_vibration_signals: "#wool",
  overworld_carver_replaceables:
    "#base_stone_overworld #dirt #sand #terracotta #iron_ores #copper_ores water (suspicious_)?gravel " +
    "(red_)?sandstone calcite snow packed_ice raw_(iron|copper)_block",
  parrots_spawnable_on: "#leaves #logs grass_block air",
  piglin_repellents: `${SOUL_LIGHTS} soul_(fire|wall_torch)`,
  polar_bears_spawnable_on_alternate: "ice",
  prevent_mob_spawning_inside: "#rails",
  rabbits_spawnable_on: "grass_block sand snow(_block)?",
  sculk_replaceable: SCULK,
  sculk_replaceable_world_gen: `${SCULK} (cracked_)?deepslate_(bricks|tiles) (cobbled|polished)_deepslate`,
  small_dripleaf_placeable: "clay moss_block",
  snaps_goat_horn: "#overworld_natural_logs (coal|copper|emerald|iron)_ore packed_ice stone",
  sniffer_diggable_block: "((coarse|rooted)_)?dirt (grass|moss)_block mud muddy_mangrove_roots podzol",
  sniffer_egg_hatch_boost: "moss_block",
  snow_layer_can_survive_on: "honey_block mud soul_sand",
  snow_layer_cannot_survive_on: "barrier (packed_)?ice",
  soul_speed_blocks: "soul_(sand|soil)",
  strider_warm_blocks: "lava",
  sword_efficient:
    "#leaves #saplings #small_flowers #tall_flowers #crops (tall_)?grass (large_)?fern dead_bush vine glow_lichen " +
    "(hanging|warped|crimson)_roots (brown|red)_mushroom sugar_cane (carved_)?pumpkin jack_o_lantern melon " +
    "attached_\\w+ lily_pad cocoa sweet_berry_bush \\w+_vines(_plant)? spore_blossom moss_carpet pink_petals " +
    "(big|small)_dripleaf(_stem)? nether_(wart|sprouts) (warped|crimson)_fungus chorus_\\w+",
  trail_ruins_replaceable: "gravel",
  underwater_bonemeals: "#corals #wall_corals seagrass",
  unstable_bottom_center: "#fence_gates",
  vibration_resonators: "amethyst_block",
  wall_post_override: "((soul|redstone)_)?torch tripwire #signs #banners #pressure_plates",
  wither_immune: `${ADMIN} reinforced_deepslate light computercraft:computer_command`,
  wither_summon_base_blocks: "soul_(sand|soil)",
  wolves_spawnable_on: "grass_block snow(_block)?",
  "computercraft:peripheral_hub_ignore": "#computercraft:wired_modem",
  "computercraft:turtle_can_use": "#beehives #cauldrons composter",
});

export const MINOR_ITEM_TAGS = expand(ITEM_TAGS, {
  axolotl_tempt_items: "tropical_fish_bucket",
  bookshelf_books: "((enchanted|knowledge|writable|written|computercraft:printed)_)?book",
  breaks_decorated_pots: "#tools",
  cluster_max_harvestables: "#pickaxes",
  creeper_drop_music_discs: "music_disc_(?!5|otherside|pigstep|relic)\\w+",
  creeper_igniters: "fire_charge flint_and_steel",
  fox_food: "(glow|sweet)_berries",
  freeze_immune_wearables: "leather_\\w+",
  ignored_by_piglin_babies: "leather",
  lectern_books: "(writable|written)_book computercraft:printed_\\w+",
  noteblock_top_instruments: "\\w+_(head|skull)",
  piglin_food: "(cooked_)?porkchop",
  piglin_loved:
    "#gold_ores (enchanted_)?golden_\\w+ gold_(block|ingot) raw_gold(_block)? bell clock gilded_blackstone " +
    "glistering_melon_slice light_weighted_pressure_plate computercraft:\\w+_advanced",
  piglin_repellents: SOUL_LIGHTS,
  sniffer_food: "torchflower_seeds",
  "computercraft:turtle_can_place": "#boats glass_bottle",
});
