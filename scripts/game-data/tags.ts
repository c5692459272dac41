/** Tags, which `minecraft-data` lacks. Each has a pattern that the whole name of a member matches. */

export type Patterns = Readonly<Record<string, string>>;

export const BURNING_WOODS = "oak|spruce|birch|jungle|acacia|dark_oak|mangrove|cherry";
export const COLOURS =
  "white|orange|magenta|light_blue|yellow|lime|pink|gray|light_gray|cyan|purple|blue|brown|green|red|black";

const WOOD = `(${BURNING_WOODS}|bamboo|crimson|warped)`;
const COLOUR = `(${COLOURS})`;
const SMALL_FLOWERS =
  "dandelion|poppy|blue_orchid|allium|azure_bluet|(red|orange|white|pink)_tulip|oxeye_daisy|cornflower|" +
  "lily_of_the_valley|wither_rose|torchflower";
const TALL_FLOWERS = "sunflower|lilac|peony|rose_bush|pitcher_plant";
const DIRT = "dirt|grass_block|podzol|coarse_dirt|mycelium|rooted_dirt|moss_block|mud|muddy_mangrove_roots";
const CORAL = "(tube|brain|bubble|fire|horn)_coral";
const ORES = ["coal", "copper", "iron", "gold", "redstone", "lapis", "diamond", "emerald"];
const SOFT_PLANTS = "grass|fern|dead_bush|vine|glow_lichen|tall_grass|large_fern|hanging_roots";
const NETHER_PLANTS = "warped_roots|nether_sprouts|crimson_roots";

/** The same tag and pattern for each word, which takes the place of `%`. */
const each = (words: string | readonly string[], tag: string, pattern: string): Patterns =>
  Object.fromEntries(
    (typeof words === "string" ? words.split("|") : words).map((word) => [
      tag.replace("%", word),
      pattern.replaceAll("%", word),
    ]),
  );

/** For blocks, and for the items of the same names. */
const SHARED: Patterns = {
  ...each(BURNING_WOODS, "%_logs", "(stripped_)?%_(log|wood)"),
  ...each("crimson|warped", "%_stems", "(stripped_)?%_(stem|hyphae)"),
  ...each("button|door|fence|pressure_plate|slab|trapdoor", "wooden_%s", `${WOOD}_%`),
  ...each("button|door|fence|slab|trapdoor|wall|bed|banner", "%s", "\\w+_%"),
  ...each(ORES, "%_ores", "(\\w+_)?%_ore"),
  logs: "\\w+_(log|wood|hyphae)|(stripped_)?(crimson|warped)_stem",
  logs_that_burn: "\\w+_(log|wood)",
  bamboo_blocks: "(stripped_)?bamboo_block",
  planks: "\\w+_planks",
  leaves: "\\w+_leaves",
  saplings: `(${BURNING_WOODS})_(sapling|propagule)|(flowering_)?azalea`,
  stairs: "\\w+_stairs",
  wooden_stairs: `${WOOD}_stairs`,
  fence_gates: "\\w+_fence_gate",
  stone_buttons: "(stone|polished_blackstone)_button",
  signs: `${WOOD}_(wall_)?sign`,
  wool: "\\w+_wool",
  wool_carpets: `${COLOUR}_carpet`,
  dampens_vibrations: `${COLOUR}_(wool|carpet)`,
  terracotta: `(${COLOUR}_)?terracotta`,
  candles: `(${COLOUR}_)?candle`,
  stone_bricks: "((mossy|cracked|chiseled)_)?stone_bricks",
  dirt: DIRT,
  sand: "((red|suspicious)_)?sand",
  smelts_to_glass: "(red_)?sand",
  anvil: "(\\w+_)?anvil",
  rails: "(\\w+_)?rail",
  small_flowers: SMALL_FLOWERS,
  tall_flowers: TALL_FLOWERS,
  flowers: `${SMALL_FLOWERS}|${TALL_FLOWERS}|flowering_azalea(_leaves)?|mangrove_propagule|cherry_leaves|pink_petals`,
  wart_blocks: "(nether|warped)_wart_block",
  soul_fire_base_blocks: "soul_(sand|soil)",
  completes_find_tree_tutorial: "\\w+_(log|wood|hyphae|leaves|wart_block)|(stripped_)?(crimson|warped)_stem",

  "computercraft:computer": "computercraft:computer_\\w+",
  "computercraft:turtle": "computercraft:turtle_\\w+",
  "computercraft:monitor": "computercraft:monitor_\\w+",

  ...each([...ORES, "quartz"], "forge:ores/%", "(\\w+_)?%_ore"),
  "forge:ores/netherite_scrap": "ancient_debris",
  "forge:ores": "\\w+_ore|ancient_debris",
  "c:ores": "\\w+_ore|ancient_debris",
  "forge:ores_in_ground/stone": `(${ORES.join("|")})_ore`,
  "forge:ores_in_ground/deepslate": "deepslate_\\w+_ore",
  "forge:ores_in_ground/netherrack": "nether_\\w+_ore",
  ...each([...ORES, "amethyst", "quartz", "netherite"], "forge:storage_blocks/%", "%_block"),
  ...each("copper|iron|gold", "forge:storage_blocks/raw_%", "raw_%_block"),
  "forge:storage_blocks": `(raw_)?(${ORES.join("|")}|amethyst|quartz|netherite)_block`,
  "forge:stone": "(infested_)?(stone|deepslate)|(polished_)?(andesite|diorite|granite|deepslate)|tuff",
  "forge:cobblestone": "((mossy|infested)_)?cobblestone|cobbled_deepslate",
  "forge:cobblestone/normal": "cobblestone",
  "forge:cobblestone/deepslate": "cobbled_deepslate",
  ...each("gravel|netherrack|obsidian", "forge:%", "%"),
  "forge:sand": "(red_)?sand",
  "forge:sandstone": "((cut|chiseled|smooth)_)?(red_)?sandstone",
  "forge:glass": "(\\w+_)?glass",
  "forge:glass_panes": "(\\w+_)?glass_pane",
  "forge:stained_glass": "\\w+_stained_glass",
  "forge:chests": "((trapped|ender)_)?chest",
  "c:chests": "((trapped|ender)_)?chest",
  "forge:chests/wooden": "(trapped_)?chest",
  "forge:barrels": "barrel",
  "forge:fences": "\\w+_fence",
  "forge:fence_gates": "\\w+_fence_gate",
  "c:shulker_boxes": "(\\w+_)?shulker_box",
};

export const BLOCK_TAGS: Patterns = {
  ...SHARED,
  crops: "wheat|carrots|potatoes|beetroots|(melon|pumpkin)_stem|(torchflower|pitcher)_crop",
  maintains_farmland: "wheat|carrots|potatoes|beetroots|(attached_)?(melon|pumpkin)_stem|torchflower|\\w+_crop",
  bee_growables: "wheat|carrots|potatoes|beetroots|(melon|pumpkin)_stem|\\w+_crop|sweet_berry_bush|cave_vines(_plant)?",
  overworld_natural_logs: `(${BURNING_WOODS})_log`,
  base_stone_overworld: "stone|granite|diorite|andesite|tuff|deepslate",
  base_stone_nether: "netherrack|basalt|blackstone",
  stone_ore_replaceables: "stone|granite|diorite|andesite",
  deepslate_ore_replaceables: "deepslate|tuff",
  nylium: "\\w+_nylium",
  ice: "(\\w+_)?ice",
  snow: "snow|snow_block|powder_snow",
  fire: "(soul_)?fire",
  campfires: "(soul_)?campfire",
  cauldrons: "(\\w+_)?cauldron",
  beehives: "beehive|bee_nest",
  portals: "\\w+_portal|end_gateway",
  shulker_boxes: "(\\w+_)?shulker_box",
  flower_pots: "flower_pot|potted_\\w+",
  candle_cakes: "\\w*candle_cake",
  pressure_plates: "\\w+_pressure_plate",
  stone_pressure_plates: "(stone|polished_blackstone)_pressure_plate",
  standing_signs: `${WOOD}_sign`,
  wall_signs: `${WOOD}_wall_sign`,
  ceiling_hanging_signs: `${WOOD}_hanging_sign`,
  wall_hanging_signs: `${WOOD}_wall_hanging_sign`,
  all_hanging_signs: "\\w+_hanging_sign",
  all_signs: "\\w+_sign",
  cave_vines: "cave_vines(_plant)?",
  climbable: "ladder|vine|scaffolding|\\w+_vines(_plant)?",
  coral_blocks: `${CORAL}_block`,
  coral_plants: CORAL,
  corals: `${CORAL}(_fan)?`,
  wall_corals: `${CORAL}_wall_fan`,
  impermeable: "(\\w+_)?glass",
  beacon_base_blocks: "(netherite|emerald|diamond|gold|iron)_block",
  valid_spawn: "grass_block|podzol",
  animals_spawnable_on: "grass_block",
  mushroom_grow_block: "mycelium|podzol|\\w+_nylium",
  bamboo_plantable_on: `${DIRT}|((red|suspicious)_)?sand|(suspicious_)?gravel|bamboo(_sapling)?`,
  replaceable:
    `(\\w+_)?air|water|lava|${SOFT_PLANTS}|${NETHER_PLANTS}|(tall_)?seagrass|(soul_)?fire|snow|light|` +
    "structure_void|bubble_column",
  replaceable_by_trees: `\\w+_leaves|${SOFT_PLANTS}|${NETHER_PLANTS}|${TALL_FLOWERS}|water|(tall_)?seagrass`,
  needs_diamond_tool: "(crying_)?obsidian|netherite_block|respawn_anchor|ancient_debris",
  needs_iron_tool: "(deepslate_)?(diamond|emerald|gold|redstone)_ore|(diamond|emerald|gold|raw_gold)_block",
  needs_stone_tool: "(deepslate_)?(iron|lapis)_ore|(raw_)?(iron|lapis)_block|\\w*copper\\w*|lightning_rod",
  "computercraft:wired_modem": "computercraft:(cable|wired_modem_full)",
  "computercraft:turtle_always_breakable": "\\w+_leaves|bamboo(_sapling)?",
  "computercraft:turtle_sword_harvestable": "\\w+_wool|cobweb",
};

/** What a turtle's hoe and shovel dig, besides the blocks that are mined with them. */
export const ALSO_HARVESTED: Patterns = {
  hoe: `${BLOCK_TAGS.crops}|cactus|melon|(carved_)?pumpkin|jack_o_lantern`,
  shovel: "melon|(carved_)?pumpkin|jack_o_lantern",
};

export const ITEM_TAGS: Patterns = {
  ...SHARED,
  ...each("sword|axe|pickaxe|shovel|hoe", "%s", "[a-z]+_%"),
  tools: "[a-z]+_(sword|axe|pickaxe|shovel|hoe)|trident",
  coals: "(char)?coal",
  boats: "\\w+_(boat|raft)",
  chest_boats: "\\w+_chest_(boat|raft)",
  hanging_signs: "\\w+_hanging_sign",
  arrows: "(\\w+_)?arrow",
  fishes: "(cooked_)?(cod|salmon)|pufferfish|tropical_fish",
  music_discs: "music_disc_\\w+",
  compasses: "(recovery_)?compass",
  stone_crafting_materials: "cobblestone|blackstone|cobbled_deepslate",
  stone_tool_materials: "cobblestone|blackstone|cobbled_deepslate",
  non_flammable_wood: "(stripped_)?(crimson|warped)_(?!fungus|roots|nylium|wart)\\w+",
  beacon_payment_items: "(netherite|gold|iron)_ingot|emerald|diamond",
  trim_materials: "\\w+_ingot|lapis_lazuli|emerald|diamond|redstone|quartz|amethyst_shard",
  trim_templates: "\\w+_armor_trim_smithing_template",
  trimmable_armor: "\\w+_(helmet|chestplate|leggings|boots)",
  decorated_pot_sherds: "\\w+_sherd",
  decorated_pot_ingredients: "brick|\\w+_sherd",
  villager_plantable_seeds: "(wheat|beetroot|torchflower)_seeds|potato|carrot|pitcher_pod",
  "computercraft:wired_modem": "computercraft:wired_modem(_full)?",

  ...each("iron|gold|copper|netherite", "forge:ingots/%", "%_ingot"),
  "forge:ingots": "\\w+_ingot|(nether_)?brick",
  ...each("iron|gold", "forge:nuggets/%", "%_nugget"),
  "forge:nuggets": "\\w+_nugget",
  ...each("iron|gold|copper", "forge:raw_materials/%", "raw_%"),
  "forge:raw_materials": "raw_[a-z]+",
  ...each("diamond|emerald|quartz", "forge:gems/%", "%"),
  "forge:gems/lapis": "lapis_lazuli",
  "forge:gems": "diamond|emerald|quartz|lapis_lazuli|amethyst_shard|prismarine_crystals",
  "forge:dusts/redstone": "redstone",
  "forge:dusts/glowstone": "glowstone_dust",
  "forge:dusts": "redstone|glowstone_dust|prismarine_shard",
  ...each(COLOURS, "forge:dyes/%", "%_dye"),
  "forge:dyes": "\\w+_dye",
  ...each("wheat|beetroot|melon|pumpkin", "forge:seeds/%", "%_seeds"),
  "forge:seeds": "(wheat|beetroot|melon|pumpkin)_seeds",
  ...each("wheat|beetroot|carrot|potato|nether_wart", "forge:crops/%", "%"),
  "forge:crops": "wheat|beetroot|carrot|potato|nether_wart",
  "forge:rods": "stick|blaze_rod",
  "forge:rods/wooden": "stick",
  ...each("string|leather|gunpowder", "forge:%", "%"),
  ...each("bone|egg|feather|ender_pearl", "forge:%s", "%"),
};
