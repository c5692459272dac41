/** The searches. If the first argument of one is a table, what it finds is put there, over what was. */
import { arg, LuaError, type ScriptTable } from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import type { Thing } from "../game/thing.js";
import type { Kind } from "../rules.js";
import { boundsOf, type Vector } from "../space/geometry.js";
import { kindArg } from "./constants.js";
import { method } from "./declare.js";
import { handlesOf } from "./handles.js";
import { asVector, pointArg } from "./point.js";
import { find, within } from "./senses.js";

function answer(things: readonly Thing[], table: ScriptTable | undefined): unknown {
  const handles = handlesOf(things);
  if (!table) return handles;
  for (const [index, handle] of handles.entries()) table.set(index + 1, handle);
  return table;
}

const firstArg = arg.optional(arg.either(kindArg, arg.reference));

export const search = <Target>(doc: string, findFor: (target: Target, kinds: Kind[]) => Thing[]) =>
  method("(typeOrTable): Object[]", doc, [firstArg, arg.rest(kindArg)], (target: Target, first, kinds) =>
    typeof first === "string"
      ? answer(findFor(target, [first, ...kinds]), undefined)
      : answer(findFor(target, kinds), first),
  );

/** Its first argument may be a table either way: one to fill, or a corner with `x` and `y`. */
export const searchInArea = (doc: string) =>
  method(
    "(corner, opposite): Object[]",
    doc,
    [arg.either(arg.reference, pointArg), pointArg, arg.rest(arg.either(kindArg, pointArg))],
    (game: Game, first, second, rest) => {
      const [third, ...others] = rest;
      const table = "fill" in first ? first : undefined;
      const fills = typeof third === "object";
      const corner = fills ? third : table ? asVector({ x: table.get("x"), y: table.get("y") }) : (first as Vector);
      const kinds = fills ? others : rest;
      if (!corner || (fills && !table) || !kinds.every((kind) => typeof kind === "string")) {
        throw new LuaError("bad arguments (expected a table to fill or none, two points, and then types)");
      }
      return answer(find(game, kinds, within(boundsOf([corner, second]))), fills ? table : undefined);
    },
  );
