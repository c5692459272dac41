import type { Attachment } from "../../src/computer/index.js";
import { arg, defineApi, LuaError, luaMethod } from "../../src/lua/index.js";
import { type Access, findNear, modelOf } from "../../src/peripherals/device.js";
import { runTask } from "../../src/peripherals/tasks.js";
import { Inventory } from "../../src/world/inventory.js";
import { detailsOf, STACK_SIZE, summaryOf } from "../../src/world/items.js";

const optionalInteger = arg.optional(arg.integer);

/** Turns a slot number from Lua into an index. */
function indexIn(inventory: Inventory, slot: number, noun = "Slot"): number {
  if (slot >= 1 && slot <= inventory.size) return slot - 1;
  throw new LuaError(`${noun} out of range (between 1 and ${inventory.size})`);
}

/** A turtle has no inventory methods, but items can be moved into it and out of it. */
function findInventory(attachment: Attachment, name: string, role: "Source" | "Target"): Inventory {
  const peripheral = findNear(attachment, name);
  if (!peripheral) throw new LuaError(`${role} '${name}' does not exist`);
  const model = modelOf(peripheral);
  const inventory = model instanceof Inventory ? model : (model as { inventory?: Inventory } | undefined)?.inventory;
  if (!inventory) throw new LuaError(`${role} '${name}' is not an inventory`);
  return inventory;
}

function moveItems(from: Inventory, to: Inventory, fromSlot: number, limit = Infinity, toSlot?: number): number {
  const source = indexIn(from, fromSlot, "From slot");
  return from.moveTo(to, source, limit, toSlot === undefined ? undefined : [indexIn(to, toSlot, "To slot")]);
}

const transfer = [arg.string, arg.integer, optionalInteger, optionalInteger] as const;

/** Each function takes a tick. */
export const inventoryApi = defineApi<Access<Inventory>>("inventory", {
  "size(): integer": "The number of slots.",
  size: luaMethod([], ({ model, attachment }) => runTask(attachment.computer, () => [model.size])),

  "list(): table": "The `name` and `count` in each slot. Empty slots are left out, so go through it with `pairs`.",
  list: luaMethod([], ({ model, attachment }) =>
    runTask(attachment.computer, () => [
      new Map(model.slots.flatMap((stack, index) => (stack ? [[index + 1, summaryOf(stack)] as const] : []))),
    ]),
  ),

  "getItemDetail(slot): table?": "All that is known about the items in a slot, or nil.",
  getItemDetail: luaMethod([arg.integer], ({ model, attachment }, slot) =>
    runTask(attachment.computer, () => {
      const stack = model.get(indexIn(model, slot));
      return [stack && detailsOf(stack)];
    }),
  ),

  "getItemLimit(slot): integer": "The most items that a slot can hold.",
  getItemLimit: luaMethod([arg.integer], ({ model, attachment }, slot) =>
    runTask(attachment.computer, () => {
      indexIn(model, slot);
      return [STACK_SIZE];
    }),
  ),

  "pushItems(toName, fromSlot, limit, toSlot): integer": "Moves items to another inventory, and says how many went.",
  pushItems: luaMethod(transfer, ({ model, attachment }, name, ...rest) =>
    runTask(attachment.computer, () => [moveItems(model, findInventory(attachment, name, "Target"), ...rest)]),
  ),

  "pullItems(fromName, fromSlot, limit, toSlot): integer":
    "Takes items from another inventory, and says how many came.",
  pullItems: luaMethod(transfer, ({ model, attachment }, name, ...rest) =>
    runTask(attachment.computer, () => [moveItems(findInventory(attachment, name, "Source"), model, ...rest)]),
  ),
});
