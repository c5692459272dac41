import { arg, defineApi, luaMethod } from "../../src/lua/index.js";
import type { Access } from "../../src/peripherals/device.js";
import type { TurtleQueue } from "../../src/peripherals/turtle-queue.js";
import { STACK_SIZE } from "../../src/world/items.js";
import { counted } from "./checks.js";

export const workbenchApi = defineApi<Access<TurtleQueue>>("workbench", {
  "craft(limit): boolean, string?":
    "Crafts the recipe that is laid out in the turtle's slots, up to `limit` times. Every other slot must be " +
    "empty. With a limit of 0, it only says whether there is a recipe.",
  craft: luaMethod([arg.optional(counted("Crafting count", 0, STACK_SIZE))], ({ model }, limit = STACK_SIZE) =>
    model.order("craft", limit),
  ),
});
