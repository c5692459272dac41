/**
 * The shape of `data/minecraft.json`, and of what a project declares for its mods. A name without a namespace is
 * Minecraft's.
 */

export type StateValue = string | number | boolean;
export type BlockState = Readonly<Record<string, StateValue>>;

export interface ItemFacts {
  /** By default its name in title case. */
  readonly displayName?: string;
  readonly stackSize?: number;
  readonly durability?: number;
  readonly burnTicks?: number;
  /** The chance that it raises the level of a composter. */
  readonly compost?: number;
  /** The block that it becomes, if that is not the one of its own name. */
  readonly places?: string;
  /** What is left of it after crafting or burning. */
  readonly remainder?: string;
  readonly tags?: readonly string[];
}

export interface Drop {
  readonly item: string;
  /** A number, the least and the most, or the name of the state that says how many. By default 1. */
  readonly count?: number | readonly [number, number] | string;
  readonly chance?: number;
  /** What drops when the chance fails. */
  readonly otherwise?: string;
  /** The block must be in this state. */
  readonly when?: BlockState;
}

export interface BlockFacts {
  /** The values of each state, with the default first. */
  readonly states?: Readonly<Record<string, readonly StateValue[]>>;
  /** What there is to bump into. By default a whole cube. */
  readonly shape?: "partial" | "none";
  /** Whether any tool breaks it, or none. */
  readonly breaks?: "instantly" | "never";
  /** Without this tool it drops nothing. */
  readonly needs?: string;
  /** By default, the item that places it. */
  readonly drops?: readonly Drop[];
  /** Makes it an inventory. */
  readonly slots?: number;
  readonly tags?: readonly string[];
}

/** An item, a tag such as `#planks`, or several of those parted by `|`. */
export type Ingredient = string;

export interface Recipe {
  readonly result: string;
  readonly count?: number;
  /** A shaped recipe has rows, and a shapeless one has ingredients. */
  readonly rows?: readonly (readonly (Ingredient | null)[])[];
  readonly ingredients?: readonly Ingredient[];
  /** The result has the name and the NBT of this ingredient. */
  readonly keeps?: Ingredient;
}

export interface Smelting {
  readonly input: Ingredient;
  readonly result: string;
  /** A furnace smelts everything. This one smelts it too, in half the time. */
  readonly also?: "blast_furnace" | "smoker";
}

export interface Declarations {
  readonly items?: Readonly<Record<string, ItemFacts>>;
  readonly blocks?: Readonly<Record<string, BlockFacts>>;
  readonly recipes?: readonly Recipe[];
  readonly smelting?: readonly Smelting[];
}

type Members = Readonly<Record<string, readonly string[]>>;

export interface Table extends Required<Declarations> {
  readonly itemTags: Members;
  readonly blockTags: Members;
}
