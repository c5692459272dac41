/** The player's commands, for the ROM's `moonrack.testing.player`. */
import {
  arg,
  defineApi,
  encodeUtf8,
  type HostValue,
  isTable,
  LuaError,
  type LuaValue,
  luaMethod,
  type Param,
} from "../../lua/index.js";
import type { Site } from "../../site/index.js";
import { Refusal, type ResultOf, type SiteCommand } from "../../site/messages.js";
import type { Inspection, StackView } from "../../site/player/messages.js";
import { DIRECTIONS, type Position } from "../../world/position.js";

const position: Param<Position> = {
  type: "table",
  check(value, index, all) {
    const table = arg.view.check(value, index, all);
    const [x, y, z] = [1, 2, 3].map((axis) => Number(table.get(axis)));
    return [x, y, z];
  },
};

/** A computer's id, and then nothing, a position or the name of a peripheral. */
const target = [arg.integer, arg.raw] as const;
const [count, name] = [arg.optional(arg.number), arg.optional(arg.string)];

const targetOf = (computer: number, where: LuaValue) =>
  isTable(where)
    ? { computer, at: position.check(where, 1, [where]) }
    : { computer, peripheral: where as string | undefined };

function send<Type extends SiteCommand["type"]>(site: Site, command: SiteCommand<Type>): ResultOf<Type> {
  try {
    return site.send(command);
  } catch (error) {
    throw error instanceof Refusal ? new LuaError(encodeUtf8(error.message), 0) : error;
  }
}

const itemOf = ({ label, ...rest }: StackView): HostValue => ({ ...rest, label: label && encodeUtf8(label) });

function toTable({ name, state, at, slots, text, drive, computer, litter = [] }: Inspection): HostValue {
  return {
    ...{ name, state, position: at, text: text?.map(encodeUtf8), litter: litter.map(itemOf) },
    ...{ id: computer?.id, fuel: computer?.turtle?.fuel, disk: drive?.disk },
    items: slots && new Map(slots.flatMap((stack, index) => (stack ? [[index + 1, itemOf(stack)] as const] : []))),
  };
}

export const playerApi = defineApi<Site>("player", {
  look: luaMethod(target, (site, id, where) => toTable(send(site, { type: "inspect", ...targetOf(id, where) }))),
  give: luaMethod(
    [...target, arg.string, count, count],
    (site, id, where, name, count = 1, slot) =>
      send(site, { type: "give", ...targetOf(id, where), name, count, slot }).count,
  ),
  take: luaMethod(
    [...target, name, count, count],
    (site, id, where, name, count, slot) =>
      send(site, { type: "take", ...targetOf(id, where), name, count, slot }).count,
  ),
  setFuel: luaMethod([...target, arg.number], (site, id, where, fuel) =>
    send(site, { type: "setFuel", ...targetOf(id, where), fuel }),
  ),
  setDisk: luaMethod([...target, count], (site, id, where, disk) =>
    send(site, { type: "setDisk", ...targetOf(id, where), disk }),
  ),
  place: luaMethod(
    [arg.integer, position, arg.string, arg.optional(arg.option(DIRECTIONS))],
    (site, computer, at, block, face) => send(site, { type: "placeBlock", computer, at, block, face }),
  ),
  dig: luaMethod([arg.integer, position], (site, computer, at) => send(site, { type: "breakBlock", computer, at })),
  use: luaMethod([arg.integer, position, name], (site, computer, at, item) =>
    send(site, { type: "useBlock", computer, at, item }),
  ),
  carry: luaMethod([arg.integer, position], (site, computer, to) => send(site, { type: "carry", computer, to })),
});
