/** Whoever acts on the world: a turtle or a player. What they can do is in `actions.ts`. */
import type { BlockWorld } from "./block-world.js";
import type { Inventory } from "./inventory.js";
import type { ItemStack } from "./items.js";
import type { Direction, Facing, Position } from "./position.js";

/** What a permission can depend on. A hopper or a command has no more than this. */
export interface Doer {
  /** On a server, the user whom it acts for. */
  readonly user?: string | undefined;
  readonly position?: Position | undefined;
}

export interface Actor extends Doer {
  /** Takes what it has dug or been given. */
  collect(stack: ItemStack): void;
}

/** To `open` is to reach a block's items or its peripheral. */
export type Deed = "dig" | "place" | "use" | "open" | "enter" | "attack";

/** The slot that holds the item that is used. */
export interface Grip {
  readonly inventory: Inventory;
  readonly slot: number;
}

/** Swaps one of the held items for another, in the same slot if that was the last. */
export function exchange(actor: Actor, { inventory, slot }: Grip, stack: ItemStack): void {
  inventory.remove(slot, 1);
  if (inventory.get(slot)) actor.collect(stack);
  else inventory.set(slot, stack);
}

/** A right click on one face of a block. The actor looks straight at that face. */
export interface Click {
  readonly position: Position;
  readonly face: Direction;
  /** The way that the actor faces, which matters when it looks up or down. */
  readonly facing: Facing;
  /** For a sign. */
  readonly text?: string | undefined;
}

/** A click with an item in hand. */
export interface Using extends Click {
  readonly world: BlockWorld;
  readonly actor: Actor;
  readonly grip: Grip;
  readonly stack: ItemStack;
}

/** Why an action failed, or nothing if it worked. */
export type Refusal = string | undefined;

export const PROTECTED_AREA = "Cannot place in protected area";
export const PROTECTED_GROUND = "Cannot enter protected area";
export const NOT_HERE = { block: "Cannot place block here", item: "Cannot place item here" } as const;
