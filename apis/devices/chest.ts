import { type Access, findNear, peripheralOf } from "../../src/computer/device.js";
import type { Attachment, Peripheral } from "../../src/computer/index.js";
import { slowMethod } from "../../src/computer/tasks.js";
import { arg, defineApi, LuaError } from "../../src/lua/index.js";
import { CHEST } from "../../src/world/block.js";
import { Inventory, type Slots, toSlots } from "../../src/world/inventory.js";
import { STACK_SIZE } from "../../src/world/items.js";
import { defineDevice } from "./define.js";
import { parseItems } from "./reading.js";

const optionalInteger = arg.optional(arg.integer);

/** Turns a slot number from Lua into an index. */
function indexIn(inventory: Inventory, slot: number, noun = "Slot"): number {
  if (slot >= 1 && slot <= inventory.size) return slot - 1;
  throw new LuaError(`${noun} out of range (between 1 and ${inventory.size})`);
}

/** A turtle has no inventory methods, but items can be moved into it and out of it. */
function findInventory(attachment: Attachment, name: string, role: "Source" | "Target"): Inventory {
  const model = findNear(attachment, name, role);
  const inventory = model instanceof Inventory ? model : (model as { inventory?: Inventory } | undefined)?.inventory;
  if (!inventory) throw new LuaError(`${role} '${name}' is not an inventory`);
  return inventory;
}

function moveItems(from: Inventory, to: Inventory, fromSlot: number, limit = Infinity, toSlot?: number): number {
  const source = indexIn(from, fromSlot, "From slot");
  return from.moveTo(to, source, limit, toSlot === undefined ? undefined : [indexIn(to, toSlot, "To slot")]);
}

const transfer = [arg.string, arg.integer, optionalInteger, optionalInteger] as const;

const inventoryApi = defineApi<Access<Inventory>>("inventory", {
  "size(): integer": "The number of slots.",
  size: slowMethod([], ({ model }) => [model.size]),

  "list(): table": "The `name` and `count` in each slot. Empty slots are left out, so go through it with `pairs`.",
  list: slowMethod([], ({ model }) => [
    new Map(
      model.slots.flatMap((stack, index) => (stack ? [[index + 1, model.catalog.summaryOf(stack)] as const] : [])),
    ),
  ]),

  "getItemDetail(slot): table?": "All that is known about the items in a slot, or nil.",
  getItemDetail: slowMethod([arg.integer], ({ model }, slot) => {
    const stack = model.get(indexIn(model, slot));
    return [stack && model.catalog.detailsOf(stack)];
  }),

  "getItemLimit(slot): integer": "The most items that a slot can hold.",
  getItemLimit: slowMethod([arg.integer], ({ model }, slot) => {
    indexIn(model, slot);
    return [model.rules.limit ?? STACK_SIZE];
  }),

  "pushItems(toName, fromSlot, limit, toSlot): integer": "Moves items to another inventory, and says how many went.",
  pushItems: slowMethod(transfer, ({ model, attachment }, name, ...rest) => [
    moveItems(model, findInventory(attachment, name, "Target"), ...rest),
  ]),

  "pullItems(fromName, fromSlot, limit, toSlot): integer":
    "Takes items from another inventory, and says how many came.",
  pullItems: slowMethod(transfer, ({ model, attachment }, name, ...rest) => [
    moveItems(findInventory(attachment, name, "Source"), model, ...rest),
  ]),
});

const peripherals = new WeakMap<Inventory, Peripheral>();

/** One inventory is always the same peripheral, so that a neighbour can tell when it has been replaced. */
export function chestPeripheral(block: string, inventory: Inventory): Peripheral {
  const peripheral = peripherals.get(inventory) ?? peripheralOf([block, "inventory"], inventory, inventoryApi);
  peripherals.set(inventory, peripheral);
  return peripheral;
}

const SHELF = "items";
const CHEST_SLOTS = 27;

export const chestDevice = defineDevice({
  type: "chest",
  doc: "An inventory of 27 slots.",
  api: inventoryApi,
  shelf: SHELF,
  options: ({ z, items, position }) => ({
    double: z.boolean().optional().describe("Gives it 54 slots."),
    items: items.optional().describe("What it holds at first."),
    at: position.optional().describe("Makes it the chest, furnace or other inventory that stands here in the world."),
  }),
  detail: { example: "coal=64,stick", read: (text) => ({ items: parseItems(text) }) },
  emulate: ({ argument }) => ({ double: argument(1, arg.boolean) }),
  build({ double, items = [], at }, { site: { world, shelves }, key, earlier }) {
    if (at) {
      const standing = world.inventoryAt(at);
      if (earlier && String(earlier.at) === String(at)) standing?.restock(earlier.items, items);
      const inventory = standing ?? world.placeChest(at, CHEST, items);
      return chestPeripheral(world.blockAt(at), inventory);
    }
    const shelf = shelves.open<Slots>(SHELF);
    const stored = shelf.get(key);
    // One that was double stays so until its second half has been emptied.
    const size = double || stored?.slice(CHEST_SLOTS).some(Boolean) ? 2 * CHEST_SLOTS : CHEST_SLOTS;
    const chest = new Inventory(world.catalog, size, stored ?? toSlots(world.catalog, items, size));
    chest.watch(() => shelf.put(key, chest.slots));
    if (stored && earlier) chest.restock(earlier.items, items);
    return chestPeripheral(CHEST, chest);
  },
});
