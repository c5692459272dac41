/** What is known about items and blocks: the game's table, and what a project declares. Any other name is allowed. */
import { packageFiles } from "#assets";
import { encodeUtf8, toLatin1 } from "../base/bytes.js";
import { UsageError } from "../base/errors.js";
import { AIR, Block, type BlockType, parseBlock } from "./block.js";
import { behaviourOf } from "./blocks/index.js";
import { detailsInData, upgradedName } from "./item-details.js";
import { type ItemStack, qualify, STACK_SIZE, titleOf, unqualify } from "./items.js";
import { mapColourOf } from "./map-colours.js";
import { hashOf } from "./nbt.js";
import type { BlockFacts, Declarations, Ingredient, ItemFacts, Recipe, Smelting, Table } from "./table.js";

export interface ItemType extends Omit<ItemFacts, "tags"> {
  readonly displayName: string;
  readonly stackSize: number;
  readonly tags: Readonly<Record<string, true>>;
}

let loaded: Table | undefined;

/** Most programs never touch an item or a block, so the table is read when the first one does. */
function table(): Table {
  loaded ??= JSON.parse(toLatin1(packageFiles.read("data/minecraft.json") as Uint8Array)) as Table;
  return loaded;
}

/** Scripts can make up any number of names, so a cache starts again when it has this many. */
const MOST_CACHED = 8192;

function remember<Value>(cache: Map<string, Value>, key: string, value: Value): Value {
  if (cache.size >= MOST_CACHED) cache.clear();
  cache.set(key, value);
  return value;
}

const own = <Facts>(byName: Readonly<Record<string, Facts>> = {}, name: string): Facts | undefined => {
  const key = [name, unqualify(name)].find((each) => Object.hasOwn(byName, each));
  return key === undefined ? undefined : byName[key];
};

/** What an undeclared name suggests. */
const GUESSES = {
  container: /(chest|barrel|shulker_box)$/,
  tool: /_(pickaxe|axe|shovel|hoe|sword|bucket)$/,
  material: /_(pickaxe|axe|shovel|hoe|sword|bucket|ingot|nugget|dust|dye|rod|pearl|seeds|meal)$|:raw_[a-z]+$/,
  wood: /_(log|wood|planks|fence)$/,
  tags: { _ore: ["forge:ores", "c:ores"], _log: ["logs"], _leaves: ["leaves"], _planks: ["planks"] },
};

const guessTags = (name: string): string[] =>
  Object.entries(GUESSES.tags).flatMap(([ending, tags]) => (name.endsWith(ending) ? tags : []));

const guessItem = (name: string): ItemFacts => ({
  stackSize: GUESSES.tool.test(name) ? 1 : STACK_SIZE,
  burnTicks: GUESSES.wood.test(name) ? 300 : 0,
  places: GUESSES.material.test(name) ? AIR : name,
  tags: guessTags(name),
});

const guessBlock = (name: string): BlockFacts => ({
  slots: GUESSES.container.test(name) ? 27 : undefined,
  tags: guessTags(name),
});

function tagsOf(name: string, members: Table["itemTags"], more: readonly string[] = []): Record<string, true> {
  const listed = unqualify(name);
  const tags = Object.keys(members).filter((tag) => members[tag].includes(listed));
  return Object.fromEntries([...tags, ...more].map((tag) => [qualify(tag), true]));
}

/** The width of the bar that shows an item's wear. */
const BAR_WIDTH = 13;

export class Catalog {
  private readonly items = new Map<string, ItemType>();
  private readonly types = new Map<string, BlockType>();
  private readonly blocks = new Map<string, Block>();
  private readonly ingredients = new Map<string, readonly string[]>();
  private allRecipes: readonly Recipe[] | undefined;

  constructor(private declared: Declarations = {}) {}

  get recipes(): readonly Recipe[] {
    this.allRecipes ??= [...(this.declared.recipes ?? []), ...table().recipes];
    return this.allRecipes;
  }

  declare(declared: Declarations): void {
    this.declared = declared;
    this.allRecipes = undefined;
    for (const cache of [this.items, this.types, this.blocks]) cache.clear();
  }

  item(name: string): ItemType {
    return this.items.get(name) ?? remember(this.items, name, this.makeItem(qualify(name)));
  }

  /** By a name, or a text such as `furnace[facing=east]`. */
  block(text: string): Block {
    const cached = this.blocks.get(text);
    if (cached) return cached;
    const { name, state } = parseBlock(text);
    return remember(this.blocks, text, Block.of(this.typeOf(qualify(name)), state));
  }

  /** The same for what a user wrote. Throws `UsageError` for a state that the block cannot have. */
  checkedBlock(text: string): Block {
    const { name, state } = parseBlock(text);
    const { states = {}, known } = this.typeOf(qualify(name));
    for (const [key, value] of known ? Object.entries(state) : []) {
      const values = own(states, key);
      if (!values) throw new UsageError(`Block ${qualify(name)} does not have property '${key}'`);
      if (values.includes(value)) continue;
      throw new UsageError(`Block ${qualify(name)} does not accept '${value}' for ${key} property`);
    }
    return this.block(text);
  }

  /** The item that stands for a block, or air if there is none. */
  itemFor({ name }: Block): string {
    const standing = name.replace(/wall_|attached_/, "");
    if (this.item(standing).places === standing) return standing;
    const listed = unqualify(standing);
    const { items } = table();
    return qualify(Object.keys(items).find((item) => items[item].places === listed) ?? AIR);
  }

  fits(ingredient: Ingredient, item: string): boolean {
    const choices =
      this.ingredients.get(ingredient) ??
      remember(
        this.ingredients,
        ingredient,
        ingredient.split("|").map((choice) => (choice[0] === "#" ? `#${qualify(choice.slice(1))}` : qualify(choice))),
      );
    return choices.some((choice) => (choice[0] === "#" ? this.item(item).tags[choice.slice(1)] : choice === item));
  }

  smeltingOf(item: string): Smelting | undefined {
    const takesIt = ({ input }: Smelting): boolean => this.fits(input, item);
    return this.declared.smelting?.find(takesIt) ?? table().smelting.find(takesIt);
  }

  /** A stack as `list` describes it. */
  summaryOf(stack: ItemStack): { name: string; count: number; nbt?: string } {
    const { name, count } = stack;
    const nbt = hashOf(stack, this.item(name).durability !== undefined);
    return nbt === undefined ? { name, count } : { name, count, nbt };
  }

  /** A stack as `getItemDetail` describes it. Text is bytes. */
  detailsOf(stack: ItemStack) {
    const { displayName, stackSize, durability, tags } = this.item(stack.name);
    const { damage = 0, nbt = {}, label = upgradedName(displayName, nbt) } = stack;
    const wearsOut = durability !== undefined && !nbt.Unbreakable;
    return {
      ...this.summaryOf(stack),
      displayName: encodeUtf8(label),
      maxCount: stackSize,
      ...(wearsOut && { damage, maxDamage: durability }),
      ...(wearsOut && damage > 0 && { durability: Math.round(BAR_WIDTH * (1 - damage / durability)) / BAR_WIDTH }),
      ...detailsInData(nbt),
      tags,
      itemGroups: [],
      ...mapColourOf(stack.name),
    };
  }

  private makeItem(name: string): ItemType {
    const { items, blocks, itemTags } = table();
    const [listed, declared] = [own(items, name), own(this.declared.items, name)];
    const declaredBlock = own(this.declared.blocks, name);
    const facts = listed || declared || declaredBlock ? { ...listed, ...declared } : guessItem(name);
    return {
      ...facts,
      displayName: facts.displayName ?? titleOf(name),
      stackSize: facts.stackSize ?? (facts.durability ? 1 : STACK_SIZE),
      places: qualify(facts.places ?? (own(blocks, name) || declaredBlock ? name : AIR)),
      tags: tagsOf(name, itemTags, facts.tags ?? declaredBlock?.tags),
    };
  }

  private typeOf(name: string): BlockType {
    const cached = this.types.get(name);
    if (cached) return cached;
    const { blocks, blockTags } = table();
    const [listed, declared] = [own(blocks, name), own(this.declared.blocks, name)];
    const facts = listed || declared ? { ...listed, ...declared } : guessBlock(name);
    return remember(this.types, name, {
      ...facts,
      name,
      tags: tagsOf(name, blockTags, facts.tags),
      behaviour: listed ? behaviourOf(unqualify(name)) : {},
      known: listed || declared ? new Map() : undefined,
    });
  }
}
