import type { Attachment } from "../../src/computer/index.js";
import { arg, defineApi, LuaError, luaMethod } from "../../src/lua/index.js";
import { type Access, findNear, modelOf } from "../../src/peripherals/device.js";
import { Tanks } from "../../src/peripherals/tanks.js";
import { runTask } from "../../src/peripherals/tasks.js";
import { isValidName, qualify } from "../../src/world/items.js";

function findTanks(attachment: Attachment, name: string): Tanks {
  const peripheral = findNear(attachment, name);
  if (!peripheral) throw new LuaError(`Target '${name}' does not exist`);
  const model = modelOf(peripheral);
  if (model instanceof Tanks) return model;
  throw new LuaError(`Target '${name}' is not an tank`);
}

function moveFluid(from: Tanks, to: Tanks, limit = Infinity, fluid?: string): number {
  if (fluid !== undefined && !isValidName(fluid)) throw new LuaError(`Unknown fluid '${fluid}'`);
  if (limit <= 0) throw new LuaError("Limit must be > 0");
  return from.moveTo(to, limit, fluid && qualify(fluid));
}

const transfer = [arg.string, arg.optional(arg.integer), arg.optional(arg.string)] as const;

/** Each function takes a tick. */
export const fluidStorageApi = defineApi<Access<Tanks>>("fluid_storage", {
  "tanks()": "The `name` and `amount` in each tank. Empty tanks are left out, so go through it with `pairs`.",
  tanks: luaMethod([], ({ model, attachment }) =>
    runTask(attachment.computer, () => [
      new Map(model.contents.flatMap((fluid, index) => (fluid ? [[index + 1, { ...fluid }] as const] : []))),
    ]),
  ),

  "pushFluid(toName, limit, fluidName): integer": "Moves fluid to another block, and says how much went.",
  pushFluid: luaMethod(transfer, ({ model, attachment }, name, ...rest) =>
    runTask(attachment.computer, () => [moveFluid(model, findTanks(attachment, name), ...rest)]),
  ),

  "pullFluid(fromName, limit, fluidName): integer": "Takes fluid from another block, and says how much came.",
  pullFluid: luaMethod(transfer, ({ model, attachment }, name, ...rest) =>
    runTask(attachment.computer, () => [moveFluid(findTanks(attachment, name), model, ...rest)]),
  ),
});
