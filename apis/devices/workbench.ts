import { UsageError } from "../../src/base/errors.js";
import { type Access, peripheralOf } from "../../src/computer/device.js";
import { arg, defineApi, luaMethod } from "../../src/lua/index.js";
import { STACK_SIZE } from "../../src/world/items.js";
import type { TurtleQueue } from "../../src/world/turtle-queue.js";
import { counted } from "../checks.js";
import { defineDevice } from "./define.js";

const workbenchApi = defineApi<Access<TurtleQueue>>("workbench", {
  "craft(limit): boolean, string?":
    "Crafts the recipe that is laid out in the turtle's slots, up to `limit` times. Every other slot must be " +
    "empty. With a limit of 0, it only says whether there is a recipe.",
  craft: luaMethod([arg.optional(counted("Crafting count", 0, STACK_SIZE))], ({ model }, limit = STACK_SIZE) =>
    model.order("craft", limit),
  ),
});

export const workbenchDevice = defineDevice({
  type: "workbench",
  doc: "A turtle's crafting table.",
  api: workbenchApi,
  needsComputer: true,
  build(_, { carrier }) {
    if (!carrier?.queue) throw new UsageError("Only a turtle can use a workbench.");
    return peripheralOf(["workbench"], carrier.queue, workbenchApi);
  },
});
