import { spend } from "../runtime/vm.js";
import { isTable, type LuaValue } from "./values.js";

/** How much `arg.data` takes. */
export interface DataBounds {
  /** In bytes. Each key and value counts 16, and a string its length besides. A part that appears twice counts twice. */
  readonly size?: number;
  /** Tables within tables. */
  readonly depth?: number;
}

const VALUE_BYTES = 16;
const VALUE_FUEL = 4;

/** Says why some values are not plain data within the bounds together, if they are not. */
export function problemWithData(
  roots: readonly LuaValue[],
  { size = 2 ** 16, depth = 32 }: DataBounds,
): string | undefined {
  const open = new Set<LuaValue>();
  let room = size;

  function problemWith(value: LuaValue): string | undefined {
    spend(VALUE_FUEL);
    room -= VALUE_BYTES + (typeof value === "string" ? value.length : 0);
    if (room < 0) return `data is larger than ${size} bytes`;
    if (typeof value !== "object") return undefined;
    if (!isTable(value)) return `plain data expected, got a ${value.type}`;
    if (open.has(value)) return "plain data expected, got a table that contains itself";
    if (open.size >= depth) return `data is nested more than ${depth} tables deep`;
    open.add(value);
    for (const [key, field] of value.entries()) {
      const problem = isTable(key)
        ? "plain data expected, got a table as a key"
        : (problemWith(key) ?? problemWith(field));
      if (problem !== undefined) return problem;
    }
    open.delete(value);
    return undefined;
  }

  return roots.reduce<string | undefined>((problem, root) => problem ?? problemWith(root), undefined);
}
