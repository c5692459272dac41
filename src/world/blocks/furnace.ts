/** Furnaces, blast furnaces and smokers. One has a tick only when an item is done, or its fire or its slots change. */
import type { Block } from "../block.js";
import type { Inventory } from "../inventory.js";
import { type ItemStack, type Rules, stackOf, unqualify } from "../items.js";
import { isSameItem } from "../nbt.js";
import type { Behaviour, Hook } from "./behaviour.js";

const [INPUT, FUEL, OUTPUT] = [0, 1, 2];
const COOK_TICKS = 200;
const BUCKET = "minecraft:bucket";

/** The ticks at which its fuel runs out, and at which the item that it is cooking is done. */
interface Fire {
  readonly litUntil: number;
  readonly cooking?: { readonly item: string; readonly doneAt: number };
}

/** What its input would become, if there is room for that. */
function productOf(inventory: Inventory, { name }: Block): ItemStack | undefined {
  const { catalog } = inventory;
  const input = inventory.get(INPUT);
  const smelting = input && catalog.smeltingOf(input.name);
  if (!smelting || !["furnace", smelting.also].includes(unqualify(name))) return undefined;
  const product = stackOf(smelting.result);
  const output = inventory.get(OUTPUT);
  if (!output) return product;
  const fits = isSameItem(output, product) && output.count < catalog.item(output.name).stackSize;
  return fits ? { ...output, count: output.count + 1 } : undefined;
}

/** Uses up one item of fuel, and says for how many ticks that burns in a furnace. */
function ignite(inventory: Inventory): number {
  const fuel = inventory.get(FUEL);
  const { burnTicks = 0, remainder = undefined } = fuel ? inventory.catalog.item(fuel.name) : {};
  if (burnTicks === 0) return 0;
  inventory.remove(FUEL, 1);
  if (remainder && !inventory.get(FUEL)) inventory.set(FUEL, stackOf(remainder));
  return burnTicks;
}

const tick: Hook = (world, position, block) => {
  const inventory = world.inventoryAt(position) as Inventory;
  const { now } = world.ticks;
  const speed = block.name === "minecraft:furnace" ? 1 : 2;
  let { litUntil = 0, cooking }: Partial<Fire> = world.dataAt<Fire>(position) ?? {};
  let product = productOf(inventory, block);
  if (!product || cooking?.item !== inventory.get(INPUT)?.name) cooking = undefined;
  if (cooking && cooking.doneAt <= Math.min(now, litUntil)) {
    inventory.set(OUTPUT, product);
    const isWrungOut = cooking.item === "minecraft:wet_sponge" && inventory.get(FUEL)?.name === BUCKET;
    if (isWrungOut) inventory.set(FUEL, stackOf("water_bucket"));
    inventory.remove(INPUT, 1);
    product = productOf(inventory, block);
    cooking = undefined;
  }
  if (litUntil <= now && product) litUntil = now + Math.floor(ignite(inventory) / speed);
  const lit = litUntil > now;
  if (product) cooking ??= { item: inventory.get(INPUT)?.name ?? "", doneAt: now + COOK_TICKS / speed };
  world.data.set(position, lit ? { litUntil, cooking } : undefined);
  world.set(position, block.with({ lit }));
  if (lit) world.ticks.schedule(position, Math.min(litUntil, cooking?.doneAt ?? Infinity) - now);
};

const furnace: Behaviour = {
  tick,
  itemsMoved: (world, position) => world.ticks.schedule(position, 1),
  slots: (world, position) => ({
    accepts({ name }, slot, catalog) {
      if (slot !== FUEL) return slot === INPUT;
      return name === BUCKET ? !world.containers.slotsAt(position)[FUEL] : Boolean(catalog.item(name).burnTicks);
    },
    facing: (face) => (face === "up" ? [INPUT] : face === "down" ? [OUTPUT, FUEL] : [FUEL]),
    gives: ({ name }, slot, face) => face !== "down" || slot !== FUEL || /:(water_)?bucket$/.test(name),
  }),
};

export const FURNACES: Rules<Behaviour> = [[/^((blast_)?furnace|smoker)$/, furnace]];
