/** What a block does. `index.ts` says which blocks have which behaviour. */
import type { Actor, Grip, Using } from "../actor.js";
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { SlotRules } from "../inventory.js";
import type { ItemStack } from "../items.js";
import { type Direction, opposite, type Position, step } from "../position.js";
import type { Random } from "../random.js";

export type Hook<Result = void, More extends unknown[] = []> = (
  world: BlockWorld,
  position: Position,
  block: Block,
  ...more: More
) => Result;

/** A click that places an item. Its position is where the block goes, and its facing is the way that the actor looks. */
export type Placing = Using;

/** What a block rests on or hangs from. It is checked when the block is placed, and when that neighbour changes. */
export interface Support {
  side(block: Block): Direction;
  readonly holds: Hook<boolean>;
  /** What it does without support, instead of breaking. */
  readonly fall?: Hook;
}

export interface Behaviour {
  /** The states that an item may be placed in. The first that has support is chosen. */
  choices?(oriented: Block, placing: Placing): Block[];
  /** What it becomes when its own item is placed into it. */
  join?(present: Block, placing: Placing): Block | undefined;
  /** Whether that goes for a click on it too. */
  readonly joinsClicked?: boolean;
  placed?(block: Block, placing: Placing): void;
  /** For a door, a bed or a tall plant. */
  otherHalf?(block: Block): { readonly side: Direction; readonly block: Block };
  readonly isComputer?: boolean;
  readonly support?: Support;
  /** Called when it, a neighbour or a signal near it has changed. */
  readonly update?: Hook;
  /** Called when it has scheduled it. */
  readonly tick?: Hook;
  /** It has random ticks while it is active. If a neighbour can make it so, its `update` must watch for that. */
  readonly growth?: { readonly isActive: Hook<boolean>; readonly tick: Hook<void, [random: Random]> };
  /** Answers whether the bone meal is used up. */
  readonly boneMeal?: Hook<boolean, [random: Random]>;
  readonly use?: Hook<void, [actor: Actor]>;
  /** Answers whether it has made use of the item that is held to it. */
  readonly useWith?: Hook<boolean, [actor: Actor, grip: Grip]>;
  /** The redstone that it sends one way. A strong signal carries on through a solid block. */
  readonly signal?: Hook<number, [toward: Direction, isStrong: boolean]>;
  /** Whether redstone or items that it moves can reach a computer. */
  readonly isMachine?: boolean;
  readonly slots?: SlotRules | ((world: BlockWorld, position: Position) => SlotRules);
  /** Whether only turtles and hoppers reach those slots. */
  readonly isNoPeripheral?: boolean;
  /** Called when the items in it or beside it have changed. */
  readonly itemsMoved?: Hook;
  /** All that it drops, in place of its contents and what the table says. */
  readonly pack?: Hook<ItemStack[]>;
  /** For a block of two parts: what one blow takes from it, and what that leaves. */
  split?(block: Block): { readonly taken: ItemStack; readonly left: Block } | undefined;
}

export const facingOf = <Way extends Direction = Direction>(block: Block): Way => block.state.facing as Way;

export const behind = (block: Block): Direction => opposite(facingOf(block));

/** Support by the neighbour on one side, if it passes a test. The test is given the face that is touched. */
export const heldBy = (side: Support["side"], test: (neighbour: Block, face: Direction) => boolean): Support => ({
  side,
  holds: (world, position, block) => test(world.get(step(position, side(block))), opposite(side(block))),
});

export const standingOn = (test: (floor: Block, face: Direction) => boolean): Support => heldBy(() => "down", test);

/** Whether a face is whole, so that things can be fixed to it. */
export function isSturdy(block: Block, face: Direction): boolean {
  const { type, half } = block.state;
  if (block.isFull) return !block.is("minecraft:leaves");
  if (face === "up") return type === "top" || half === "top" || /:(hopper|soul_sand|mud)$/.test(block.name);
  return face === "down" && (type === "bottom" || half === "bottom");
}

/** For the `update` of a block whose growth depends on its neighbours. */
export const resumeGrowth: Hook = (world, position, block) => {
  if (block.behaviour.growth?.isActive(world, position, block)) world.ticks.watchGrowth(position);
};
