/** Chests, which pair up, and shulker boxes, which keep their contents. */
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import { type ItemStack, type Nbt, type Rules, stackOf } from "../items.js";
import { type Facing, type Position, step, turn } from "../position.js";
import { type Behaviour, facingOf } from "./behaviour.js";

const TURNS: Record<string, number> = { left: 1, right: -1 };

export function sideOfOtherHalf(chest: Block): Facing | undefined {
  const quarters = TURNS[String(chest.state.type)];
  return quarters ? turn(facingOf<Facing>(chest), quarters) : undefined;
}

const isAlike = (one: Block, other: Block): boolean =>
  one.name === other.name && one.state.facing === other.state.facing;

const otherType = ({ state }: Block): string => (state.type === "left" ? "right" : "left");

export function otherHalfOf(world: BlockWorld, position: Position, chest: Block): Position | undefined {
  const side = sideOfOtherHalf(chest);
  const other = side && world.get(step(position, side));
  return other && isAlike(chest, other) && other.state.type === otherType(chest) ? step(position, side) : undefined;
}

const chest: Behaviour = {
  placed(block, { world, position }) {
    for (const half of Object.keys(TURNS).map((type) => block.with({ type }))) {
      const beside = step(position, sideOfOtherHalf(half) as Facing);
      const other = world.get(beside);
      const isSameOwner = world.placedBy(beside) === world.placedBy(position);
      if (!isAlike(block, other) || other.state.type !== "single" || !isSameOwner) continue;
      world.set(position, half);
      world.set(beside, other.with({ type: otherType(half) }));
      return;
    }
  },
  update(world, position, block) {
    if (!otherHalfOf(world, position, block)) world.set(position, block.with({ type: "single" }));
  },
};

/** A container's items, as the game writes them in NBT. */
export const itemsAsNbt = (world: BlockWorld, position: Position): Nbt[] =>
  world.containers.slotsAt(position).flatMap((stack, slot) => {
    if (!stack) return [];
    const { name, count, ...tag } = stack;
    return {
      Slot: slot,
      id: name,
      Count: count,
      ...(Object.keys(tag).length > 0 && { tag: JSON.parse(JSON.stringify(tag)) }),
    };
  });

const isShulkerBox = (name: string): boolean => name.endsWith("shulker_box");

const shulkerBox: Behaviour = {
  slots: { accepts: ({ name }) => !isShulkerBox(name) },
  pack(world, position, { name }) {
    const Items = itemsAsNbt(world, position);
    return [
      { ...stackOf(name), ...world.dataAt(position), ...(Items.length > 0 && { nbt: { BlockEntityTag: { Items } } }) },
    ];
  },
  placed(_, { world, position, stack: { nbt, label } }) {
    if (label !== undefined) world.data.set(position, { label });
    const items = (nbt?.BlockEntityTag as Nbt | undefined)?.Items;
    for (const { Slot = 0, id, Count = 1, tag } of Array.isArray(items) ? items : []) {
      const stack: ItemStack = { ...tag, ...stackOf(String(id), Math.floor(Number(Count))) };
      world.inventoryAt(position)?.insert(stack, [Math.max(0, Number(Slot) | 0)]);
    }
  },
};

export const CHESTS: Rules<Behaviour> = [
  [/^(trapped_)?chest$/, chest],
  [/shulker_box$/, shulkerBox],
];
