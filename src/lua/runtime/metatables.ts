import { LuaError } from "../errors.js";
import { NOT_LOOKED_UP } from "./shape.js";
import { READ_ONLY, shortName, Table } from "./table.js";
import { Userdata, type Value } from "./values.js";
import { vm } from "./vm.js";

const EVENT_NAMES = [
  "__index",
  "__newindex",
  "__call",
  "__eq",
  "__lt",
  "__le",
  "__len",
  "__concat",
  "__add",
  "__sub",
  "__mul",
  "__mod",
  "__pow",
  "__div",
  "__unm",
  "__metatable",
  "__gc",
  "__mode",
  "__pairs",
  "__tostring",
  "__name",
];

/** The fields of a metatable that the runtime reads, in the order of their names above. */
export enum Event {
  Index,
  NewIndex,
  Call,
  Eq,
  Lt,
  Le,
  Len,
  Concat,
  Add,
  Sub,
  Mul,
  Mod,
  Pow,
  Div,
  Unm,
  Metatable,
  Gc,
  Mode,
  Pairs,
  ToString,
  Name,
}

export type TypeName = "nil" | "boolean" | "number" | "string" | "table" | "function" | "thread" | "userdata";

const NONE_LOOKED_UP = EVENT_NAMES.map(() => NOT_LOOKED_UP);

export function typeOf(value: Value): TypeName {
  if (typeof value === "object") return value.type;
  if (typeof value === "number") return "number";
  if (typeof value === "string") return "string";
  return value === undefined ? "nil" : "boolean";
}

/** What `type` answers. */
export function luaType(value: Value): string {
  const name = typeOf(value);
  return name === "userdata" ? (value as Userdata).object.kind.luaType : name;
}

export function metatableOf(value: Value): Table | undefined {
  if (value instanceof Table || value instanceof Userdata) return value.meta;
  const { metatables } = vm.universe;
  return typeof value === "string" ? metatables.string : metatables[typeOf(value)];
}

/** A metatable's field. Only its slot is remembered, so removing and restoring the field just works. */
export function eventIn(meta: Table, event: Event): Value {
  const known = meta.shape.eventSlots;
  let slot = known === undefined ? NOT_LOOKED_UP : known[event];
  if (slot === NOT_LOOKED_UP) slot = lookUpEvent(meta, event);
  return meta.valueIn(slot);
}

/** `eventIn` for `__index`, which is read most. */
export function indexHandlerIn(meta: Table): Value {
  const { indexSlot } = meta.shape;
  return indexSlot < 0 ? eventIn(meta, Event.Index) : meta.valueIn(indexSlot);
}

function lookUpEvent(meta: Table, event: Event): number {
  const shape = meta.cacheableShape();
  shape.eventSlots ??= NONE_LOOKED_UP.slice();
  shape.eventSlots[event] = meta.slotOf(EVENT_NAMES[event]);
  if (event === Event.Index) shape.indexSlot = shape.eventSlots[event];
  return shape.eventSlots[event];
}

export function handlerOf(value: Value, event: Event): Value {
  const meta = metatableOf(value);
  return meta === undefined ? undefined : eventIn(meta, event);
}

/** The type as error messages name it. */
export function typeNameOf(value: Value): string {
  if (value instanceof Userdata) return value.object.kind.name;
  const name = value instanceof Table && value.meta !== undefined ? eventIn(value.meta, Event.Name) : undefined;
  return typeof name === "string" ? shortName(name) : typeOf(value);
}

/** As in Lua, a table is finalized only if its metatable has `__gc` when it is set. */
export function setMetatable(table: Table, meta: Table | undefined): void {
  if (table.isReadOnly) throw new LuaError(READ_ONLY);
  table.meta = meta;
  if (meta !== undefined && eventIn(meta, Event.Gc) !== undefined && !vm.universe.options.isVanilla) {
    vm.universe.memory.watch(table);
  }
}
