/** The `turtle` API. A function that acts or looks yields for at least a tick, and fails with `false` and a reason. */

import { runTask } from "../src/computer/tasks.js";
import { arg, defineApi, detachString, luaMethod, type Members } from "../src/lua/index.js";
import { STACK_SIZE } from "../src/world/items.js";
import { HANDS, type Hand, type Reach, TURTLE_SLOTS } from "../src/world/turtle.js";
import type { TurtleQueue } from "../src/world/turtle-queue.js";
import { counted } from "./checks.js";

const slotNumber = counted("Slot number", 1, TURTLE_SLOTS);
const optionalSlot = arg.optional(slotNumber);
const itemCount = arg.optional(counted("Item count", 0, STACK_SIZE));
const hand = arg.optional(arg.option(HANDS));

const stackIn = ({ turtle }: TurtleQueue, slot: number | undefined) =>
  slot === undefined ? turtle.held : turtle.inventory.get(slot - 1);

const equippedOn = (side: Hand) =>
  luaMethod([], ({ computer, turtle }: TurtleQueue) =>
    runTask(computer, () => {
      const stack = turtle.equippedOn(side);
      return [stack ? turtle.world.catalog.detailsOf(stack) : null];
    }),
  );

/** More than a sign can show. */
const LONGEST_TEXT = 1024;

/** The game ignores any other argument, such as the count that many programs pass. */
const signTextOf = (value: unknown): string | undefined =>
  typeof value === "string" ? detachString(value.slice(0, LONGEST_TEXT)) : undefined;

/** The functions that come in threes, such as `dig`, `digUp` and `digDown`. */
const reaching = (reach: Reach, suffix: string): Members<TurtleQueue> => ({
  [`dig${suffix}(side): boolean, string?`]:
    "Breaks a block with the tool on one side, or on either, and collects what it drops.",
  [`dig${suffix}`]: luaMethod([hand], (queue, side) => queue.order("dig", reach, side)),
  [`attack${suffix}(side): boolean, string?`]: "Attacks with the tool on one side, or on either.",
  [`attack${suffix}`]: luaMethod([hand], (queue, side) => queue.order("attack", reach, side)),
  [`place${suffix}(text): boolean, string?`]:
    "Places the selected item as a block, or uses it: a bucket, seeds, bone meal. A sign gets the text.",
  [`place${suffix}`]: luaMethod([arg.optional(arg.raw)], (queue, text) =>
    queue.order("place", reach, signTextOf(text)),
  ),
  [`drop${suffix}(count): boolean, string?`]:
    "Moves items from the selected slot into an inventory, or else onto the ground.",
  [`drop${suffix}`]: luaMethod([itemCount], (queue, count = STACK_SIZE) => queue.order("drop", reach, count)),
  [`suck${suffix}(count): boolean, string?`]:
    "Takes up to a stack of items from an inventory, or else from the ground.",
  [`suck${suffix}`]: luaMethod([itemCount], (queue, count = STACK_SIZE) => queue.order("suck", reach, count)),
  [`detect${suffix}(): boolean`]: "Whether there is a solid block.",
  [`detect${suffix}`]: luaMethod([], (queue) => queue.order("detect", reach)),
  [`compare${suffix}(): boolean`]: "Whether the block is the same as the selected item.",
  [`compare${suffix}`]: luaMethod([], (queue) => queue.order("compare", reach)),
  [`inspect${suffix}(): boolean, table|string`]: "Returns `true` and the block's `name`, `state` and `tags`.",
  [`inspect${suffix}`]: luaMethod([], (queue) => queue.order("inspect", reach)),
});

export const turtleApi = defineApi<TurtleQueue>("turtle", {
  "forward(): boolean, string?": "Moves one block forward, which takes one unit of fuel.",
  forward: luaMethod([], (queue) => queue.order("move", "forward")),
  "back(): boolean, string?": "Moves one block back.",
  back: luaMethod([], (queue) => queue.order("move", "back")),
  "up(): boolean, string?": "Moves one block up.",
  up: luaMethod([], (queue) => queue.order("move", "up")),
  "down(): boolean, string?": "Moves one block down.",
  down: luaMethod([], (queue) => queue.order("move", "down")),

  "turnLeft(): boolean, string?": "Turns left, which takes no fuel.",
  turnLeft: luaMethod([], (queue) => queue.order("rotate", -1)),
  "turnRight(): boolean, string?": "Turns right.",
  turnRight: luaMethod([], (queue) => queue.order("rotate", 1)),

  ...reaching("forward", ""),
  ...reaching("up", "Up"),
  ...reaching("down", "Down"),

  "select(slot): boolean": "Chooses the slot, from 1 to 16, that other functions use.",
  select: luaMethod([slotNumber], (queue, slot) => queue.order("select", slot - 1)),

  "getSelectedSlot(): integer": "The slot that `select` chose.",
  getSelectedSlot: luaMethod([], ({ turtle }) => turtle.state.selected + 1),

  "getItemCount(slot): integer": "How many items a slot holds; by default the selected one.",
  getItemCount: luaMethod([optionalSlot], (queue, slot) => stackIn(queue, slot)?.count ?? 0),

  "getItemSpace(slot): integer": "How many more items a slot could take.",
  getItemSpace: luaMethod([optionalSlot], (queue, slot) => {
    const stack = stackIn(queue, slot);
    return stack ? queue.turtle.world.catalog.item(stack.name).stackSize - stack.count : STACK_SIZE;
  }),

  "getItemDetail(slot, detailed): table?":
    "A slot's `name` and `count`, or nil. With `detailed` it says more, and takes a tick.",
  getItemDetail: luaMethod([optionalSlot, arg.optional(arg.boolean)], (queue, slot, detailed) => {
    const stack = stackIn(queue, slot);
    const { catalog } = queue.turtle.world;
    if (detailed) return runTask(queue.computer, () => [stack && catalog.detailsOf(stack)]);
    return stack ? catalog.summaryOf(stack) : null;
  }),

  "compareTo(slot): boolean": "Whether a slot holds the same kind of item as the selected one.",
  compareTo: luaMethod([slotNumber], (queue, slot) => queue.order("compareTo", slot - 1)),

  "transferTo(slot, count): boolean, string?": "Moves items from the selected slot to another.",
  transferTo: luaMethod([slotNumber, itemCount], (queue, slot, count = STACK_SIZE) =>
    queue.order("transferTo", slot - 1, count),
  ),

  "refuel(count): boolean, string?":
    "Burns items from the selected slot. With a count of 0, it only says whether they would burn.",
  refuel: luaMethod([arg.optional(counted("Refuel count", 0, Infinity))], (queue, count = STACK_SIZE) =>
    queue.order("refuel", count),
  ),

  'getFuelLevel(): integer|"unlimited"': "The moves that the turtle has left, or `'unlimited'`.",
  getFuelLevel: luaMethod([], ({ turtle }) => turtle.state.fuel),

  'getFuelLimit(): integer|"unlimited"': "The most fuel that the turtle can hold, or `'unlimited'`.",
  getFuelLimit: luaMethod([], ({ turtle }) => (turtle.state.fuel === "unlimited" ? "unlimited" : turtle.fuelLimit)),

  "equipLeft(): boolean, string?": "Swaps the selected item with the upgrade on the left. An empty slot only unequips.",
  equipLeft: luaMethod([], (queue) => queue.order("equip", "left")),
  "equipRight(): boolean, string?": "As `equipLeft`, on the right.",
  equipRight: luaMethod([], (queue) => queue.order("equip", "right")),

  "getEquippedLeft(): table?": "The upgrade on the left, as `getItemDetail` describes it in detail, or nil.",
  getEquippedLeft: equippedOn("left"),
  "getEquippedRight(): table?": "As `getEquippedLeft`, on the right.",
  getEquippedRight: equippedOn("right"),
});
