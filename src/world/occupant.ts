/** Computers and turtles, as the world sees them. */
import { type Doer, NOT_HERE, type Refusal } from "./actor.js";
import type { Block } from "./block.js";
import type { Inventory } from "./inventory.js";
import type { ItemStack } from "./items.js";
import type { Direction, Facing, Position } from "./position.js";

/** A computer or turtle that stands in the world. It is stored with the computer, not as a block. */
export interface Occupant {
  readonly block: string;
  readonly position: Position;
  readonly facing: Facing;
  readonly inventory?: Inventory;
}

/** What the world asks of whoever runs its computers. */
export interface ComputerHost {
  /** Called after each change of the world, with the places of the occupants that it may concern. */
  notice(positions: readonly Position[]): void;
  isOn(occupant: Occupant): boolean;
  turnOn(position: Position): void;
  isEmitting(occupant: Occupant): boolean;
  signalOf(occupant: Occupant, toward: Direction): number;
  /** Whether redstone or a hopper could bring any running computer an event. */
  isListening(): boolean;
  /** Makes a computer of an item. */
  place(position: Position, block: Block, stack: ItemStack, actor: Doer): Refusal;
  /** Takes a computer out of the world, and answers with its item and what it held. */
  take(occupant: Occupant): ItemStack[];
}

export const NO_COMPUTERS: ComputerHost = {
  notice() {},
  isOn: () => false,
  turnOn() {},
  isEmitting: () => false,
  signalOf: () => 0,
  isListening: () => false,
  place: () => NOT_HERE.block,
  take: () => [],
};
