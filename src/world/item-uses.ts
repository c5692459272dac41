/** What the items that are not blocks do. */
import {
  type Actor,
  type Click,
  exchange,
  type Grip,
  NOT_HERE,
  PROTECTED_AREA,
  type Refusal,
  type Using,
} from "./actor.js";
import { AIR, type Block, WATER } from "./block.js";
import { type BlockWorld, WORLD_FULL } from "./block-world.js";
import { type ItemStack, lookUp, type Rules, stackOf, unqualify, WATER_BOTTLE } from "./items.js";
import type { Mob } from "./mobs.js";
import { isLevel, opposite, type Position, step } from "./position.js";
import { between } from "./random.js";

function wear({ inventory, slot }: Grip): void {
  const tool = inventory.get(slot) as ItemStack;
  const damage = (tool.damage ?? 0) + 1;
  const { durability } = inventory.catalog.item(tool.name);
  if (durability) inventory.set(slot, damage < durability ? { ...tool, damage } : undefined);
}

/** Sets a block for an actor, and then calls `spend`. */
function change({ world, actor }: Using, position: Position, block: Block | undefined, spend: () => void): Refusal {
  if (!block) return NOT_HERE.item;
  if (!world.permits(actor, "place", position)) return PROTECTED_AREA;
  const isNew = world.blockAt(position) !== block.name;
  if (!(isNew ? world.replace(position, block, actor.user) : world.set(position, block))) return WORLD_FULL;
  spend();
  return undefined;
}

const WORKED: Record<string, Record<string, string>> = {
  hoe: { dirt: "farmland", grass_block: "farmland", dirt_path: "farmland", coarse_dirt: "dirt", rooted_dirt: "dirt" },
  shovel: Object.fromEntries(
    ["dirt", "grass_block", "podzol", "coarse_dirt", "mycelium", "rooted_dirt"].map((soil) => [soil, "dirt_path"]),
  ),
};

/** What a hoe or a shovel makes of soil that has air above it. */
export function workedSoil(
  world: BlockWorld,
  tool: string,
  { position, face }: Omit<Click, "facing">,
): Block | undefined {
  const results = WORKED[/_(hoe|shovel)$/.exec(tool)?.[1] ?? ""];
  const soil = results && unqualify(world.blockAt(position));
  if (!soil || !Object.hasOwn(results, soil) || face === "down") return undefined;
  return world.get(step(position, "up")).isAir ? world.catalog.block(results[soil]) : undefined;
}

const workSoil = (using: Using): Refusal =>
  change(using, using.position, workedSoil(using.world, using.stack.name, using), () => wear(using.grip));

function strip(using: Using): Refusal {
  const { world, position, grip } = using;
  const { name, state } = world.get(position);
  const stripped = world.catalog.block(`stripped_${unqualify(name)}`);
  return change(using, position, stripped.type.known && stripped.with(state), () => wear(grip));
}

function carve(using: Using): Refusal {
  const { world, position, face, grip } = using;
  if (world.blockAt(position) !== "minecraft:pumpkin") return NOT_HERE.item;
  const facing = isLevel(face) ? face : opposite(using.facing);
  return change(using, position, world.catalog.block("carved_pumpkin").with({ facing }), () => {
    world.litter.drop(step(position, facing), stackOf("pumpkin_seeds", 4));
    wear(grip);
  });
}

function fillBucket(using: Using): Refusal {
  const { world, actor, grip } = using;
  for (const position of [step(using.position, using.face), using.position]) {
    const block = world.get(position);
    const isSource = block.isLiquid && block.state.level === 0;
    if (world.occupantAt(position) || (!isSource && !block.state.waterlogged)) continue;
    const left = isSource ? world.catalog.block(AIR) : block.with({ waterlogged: false });
    return change(using, position, left, () =>
      exchange(actor, grip, stackOf(`${isSource ? block.name : WATER}_bucket`)),
    );
  }
  return NOT_HERE.item;
}

function pour(using: Using): Refusal {
  const { world, actor, grip, stack } = using;
  const liquid = world.catalog.block(stack.name.replace("_bucket", ""));
  const spend = (): void => exchange(actor, grip, stackOf("bucket"));
  const clicked = world.get(using.position);
  if (liquid.name === WATER && clicked.state.waterlogged === false && !world.occupantAt(using.position)) {
    return change(using, using.position, clicked.with({ waterlogged: true }), spend);
  }
  const position = clicked.isReplaceable ? using.position : step(using.position, using.face);
  return change(using, position, world.get(position).isReplaceable ? liquid : undefined, spend);
}

function fertilise({ world, actor, grip, position }: Using): Refusal {
  const block = world.get(position);
  if (!world.permits(actor, "use", position)) return PROTECTED_AREA;
  if (!block.behaviour.boneMeal?.(world, position, block, world.roll())) return NOT_HERE.item;
  grip.inventory.remove(grip.slot, 1);
  return undefined;
}

function hatch({ world, actor, grip, stack, position, face }: Using): Refusal {
  const place = world.get(position).isSolid ? step(position, face) : position;
  if (!world.permits(actor, "place", place)) return PROTECTED_AREA;
  if (world.mobs.spawn(stack.name.replace("_spawn_egg", ""), place)) return NOT_HERE.item;
  grip.inventory.remove(grip.slot, 1);
  return undefined;
}

function fillBottle({ world, actor, grip, position }: Using): Refusal {
  if (world.get(position).text !== WATER) return NOT_HERE.item;
  exchange(actor, grip, WATER_BOTTLE);
  return undefined;
}

const USES: Rules<(using: Using) => Refusal> = [
  [/_(hoe|shovel)$/, workSoil],
  [/_axe$/, strip],
  [/^shears$/, carve],
  [/^bucket$/, fillBucket],
  [/^(water|lava)_bucket$/, pour],
  [/^bone_meal$/, fertilise],
  [/_spawn_egg$/, hatch],
  [/^glass_bottle$/, fillBottle],
];

export function useOnBlock(using: Using): Refusal {
  const use = lookUp(USES, using.stack.name);
  return use ? use(using) : NOT_HERE.item;
}

export function useOnMob(world: BlockWorld, actor: Actor, grip: Grip, mob: Mob): boolean {
  const pair = `${grip.inventory.get(grip.slot)?.name} ${mob.name}`;
  if (pair === "minecraft:bucket minecraft:cow") exchange(actor, grip, stackOf("milk_bucket"));
  else if (pair === "minecraft:shears minecraft:sheep" && !mob.isShorn) {
    world.mobs.put({ ...mob, isShorn: true });
    wear(grip);
    actor.collect(stackOf("white_wool", between(world.roll(), 1, 3)));
  } else return false;
  return true;
}
