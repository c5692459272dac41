import type { Behaviour } from "./blocks/behaviour.js";
import { NAME_PATTERN } from "./items.js";
import type { BlockFacts, BlockState, StateValue } from "./table.js";

export const AIR = "minecraft:air";
export const WATER = "minecraft:water";
export const LAVA = "minecraft:lava";
export const CHEST = "minecraft:chest";

const STATE_PAIR = "[a-z0-9_]{1,32}=[a-z0-9_]{1,32}";

/** A name, and perhaps a state as the game's commands write it: `furnace[facing=east,lit=true]`. */
export const BLOCK_PATTERN = new RegExp(
  `${NAME_PATTERN.source.slice(0, -1)}(\\[(${STATE_PAIR}(, ?${STATE_PAIR}){0,15})?\\])?$`,
);

/** All that the states of one block have in common. */
export interface BlockType extends Omit<BlockFacts, "tags"> {
  readonly name: string;
  readonly tags: Readonly<Record<string, true>>;
  readonly behaviour: Behaviour;
  /** Its states so far, by their text. A block of which nothing is known has no bounded set, and keeps none. */
  readonly known: Map<string, Block> | undefined;
}

const readValue = (text: string): StateValue =>
  text === "true" || text === "false" ? text === "true" : /^\d{1,9}$/.test(text) ? Number(text) : text;

export function parseBlock(text: string): { readonly name: string; readonly state: BlockState } {
  const [name, pairs = ""] = text.split(/[[\]]/);
  const entries = pairs ? pairs.split(",").map((pair) => pair.trim().split("=")) : [];
  return { name, state: Object.fromEntries(entries.map(([key, value]) => [key, readValue(value)])) };
}

/** A block in one state. It never changes, and any number of places share it. */
export class Block {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly isAir: boolean;
  readonly isLiquid: boolean;
  /** Whether a turtle can move into it, or another block be placed in it. */
  readonly isReplaceable: boolean;

  /** @param text Its name, with the states that are not the default. This is what is stored. */
  private constructor(
    readonly type: BlockType,
    readonly state: BlockState,
    readonly text: string,
  ) {
    this.name = type.name;
    this.behaviour = type.behaviour;
    this.isAir = /^minecraft:(cave_|void_)?air$/.test(type.name);
    this.isLiquid = type.name === WATER || type.name === LAVA;
    this.isReplaceable = this.is("minecraft:replaceable");
  }

  /** States that the type lacks are left out. */
  static of(type: BlockType, given: BlockState): Block {
    const { name, states = {}, known } = type;
    const state: Record<string, StateValue> = {};
    let pairs = "";
    for (const key in known ? states : given) {
      const usual = known && states[key][0];
      state[key] = given[key] ?? usual;
      if (state[key] !== usual) pairs += `${pairs && ","}${key}=${state[key]}`;
    }
    const block = known?.get(pairs) ?? new Block(type, state, pairs ? `${name}[${pairs}]` : name);
    known?.set(pairs, block);
    return block;
  }

  /** Whether it fills its cube. */
  get isFull(): boolean {
    return this.type.shape === undefined || this.state.type === "double";
  }

  /** Whether it stops items, mobs and liquids. */
  get isSolid(): boolean {
    return this.type.shape !== "none";
  }

  get holdsWater(): boolean {
    return this.name === WATER || this.state.waterlogged === true;
  }

  is(tag: string): boolean {
    return this.type.tags[tag] === true;
  }

  with(changes: BlockState): Block {
    return Block.of(this.type, { ...this.state, ...changes });
  }
}
