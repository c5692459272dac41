/** Composters and cauldrons, which a turtle fills by placing an item against them. */
import { exchange } from "../actor.js";
import type { Inventory } from "../inventory.js";
import { type Rules, stackOf, unqualify, WATER_BOTTLE } from "../items.js";
import { step } from "../position.js";
import type { Behaviour, Hook } from "./behaviour.js";

const [FULL, READY] = [7, 8];
const RIPENING_TICKS = 20;

const wake: Hook = (world, position, { state }) =>
  world.ticks.schedule(position, state.level === FULL ? RIPENING_TICKS : 1);

/** Its one slot holds what has just been put in, or else its bone meal. It has data once it has made that. */
const composter: Behaviour = {
  isNoPeripheral: true,
  slots: (world, position) => ({
    limit: 1,
    accepts: ({ name }, _, catalog) => Number(world.get(position).state.level) < FULL && !!catalog.item(name).compost,
    facing: (face) => (face === (world.get(position).state.level === READY ? "down" : "up") ? [0] : []),
    gives: (_stack, _slot, face) => face === "down",
  }),
  itemsMoved: wake,
  update(world, position, block) {
    if (Number(block.state.level) >= FULL) wake(world, position, block);
  },
  tick(world, position, block) {
    const inventory = world.inventoryAt(position) as Inventory;
    const [level, stack] = [block.state.level as number, inventory.get(0)];
    if (level >= FULL && !world.dataAt(position)) {
      world.data.set(position, {});
      world.set(position, block.with({ level: READY }));
      inventory.set(0, stackOf("bone_meal"));
    } else if (level === READY && !stack) {
      world.data.set(position, undefined);
      world.set(position, block.with({ level: 0 }));
    } else if (level < FULL && stack) {
      const { compost = 0 } = world.catalog.item(stack.name);
      if (level === 0 || world.roll()() < compost) world.set(position, block.with({ level: level + 1 }));
      inventory.set(0, undefined);
    }
  },
  useWith(world, position, { state }, _, { inventory, slot }) {
    const own = world.inventoryAt(position) as Inventory;
    if (state.level !== READY) return inventory.moveTo(own, slot, 1) > 0;
    for (const stack of own.stacks) world.litter.drop(step(position, "up"), stack);
    own.set(0, undefined);
    return true;
  },
};

const BRIM = 3;

const cauldron: Behaviour = {
  useWith(world, position, { name, state }, actor, grip) {
    const held = unqualify(grip.inventory.get(grip.slot)?.name ?? "");
    const content = /:(\w+)_cauldron/.exec(name)?.[1];
    const level = Number(state.level ?? BRIM);
    const swap = (block: string, item = stackOf("bucket")): boolean => {
      if (!world.set(position, world.catalog.block(block))) return false;
      exchange(actor, grip, item);
      return true;
    };
    if (held === "lava_bucket") return swap("lava_cauldron");
    if (/^(water|powder_snow)_bucket$/.test(held)) return swap(held.replace("bucket", `cauldron[level=${BRIM}]`));
    if (held === "bucket" && content && level === BRIM) return swap("cauldron", stackOf(`${content}_bucket`));
    if (held !== "glass_bottle" || content !== "water") return false;
    return swap(level > 1 ? `water_cauldron[level=${level - 1}]` : "cauldron", WATER_BOTTLE);
  },
};

export const VESSELS: Rules<Behaviour> = [
  [/^composter$/, composter],
  [/cauldron$/, cauldron],
];
