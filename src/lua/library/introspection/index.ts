/**
 * The engine's part of the introspection functions; rom/modules/main/moonrack/introspection.lua gives them their
 * places. A machine holds none of them unless its host hands it `introspectionNatives()`.
 */
import { LuaError } from "../../errors.js";
import type { LuaTable } from "../../host/values.js";
import { fixed, Native, variadic } from "../../runtime/native.js";
import { Table } from "../../runtime/table.js";
import { isTruthy, NOTHING } from "../../runtime/values.js";
import { spend, vm } from "../../runtime/vm.js";
import { argumentError, checkTable } from "../check.js";
import { cryptNatives } from "./crypt.js";
import { functionNatives } from "./functions.js";
import { getgc } from "./objects.js";
import { stackNatives } from "./stack.js";

const isreadonly = fixed("isreadonly", (table) => checkTable(table).isReadOnly);

/** Its state has a weak key for each table that the script has locked, which are the only ones that it may unlock. */
const setreadonly = variadic<Table>("setreadonly", ([value, flag], locked) => {
  const table = checkTable(value);
  spend(4);
  const readOnly = isTruthy(flag);
  if (table.isReadOnly === readOnly) return NOTHING;
  if (!readOnly && !locked.get(table)) throw argumentError(1, "the host made this table read-only");
  // Locking moves a list's items one by one, and cannot stop half way.
  const { readOnlyLength } = vm.universe.limits;
  if (table.array.length > readOnlyLength) {
    throw new LuaError(`list is too long to make read-only (limit: readOnlyLength = ${readOnlyLength})`);
  }
  locked.set(table, readOnly || undefined);
  table.setReadOnly(readOnly);
  return NOTHING;
});

/** Makes the functions for the machine that is running, by name. */
export function introspectionNatives(): LuaTable {
  const natives = new Table();
  for (const spec of [...functionNatives, ...stackNatives, ...cryptNatives, getgc, isreadonly]) {
    natives.setConstant(spec.name, new Native(spec));
  }
  const locked = new Table();
  locked.meta = new Table();
  locked.meta.setConstant("__mode", "k");
  natives.setConstant("setreadonly", new Native(setreadonly, locked));
  return natives;
}
