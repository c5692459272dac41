/** The kinds of Lua's own values. Each comes back with the same layout, so order, `#` and addresses are unchanged. */
import type { Prototype } from "../compile/prototype.js";
import type { HostObject } from "../host/object.js";
import { Box, LuaClosure } from "../jit/closure.js";
import { routineOf } from "../jit/routine.js";
import { nameOfNative, nativeNamed } from "../library/index.js";
import { Frame } from "../runtime/frames.js";
import { Native } from "../runtime/native.js";
import type { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { isList, type LuaObject, Userdata } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { found, type Kind, type Registration, register } from "./graph.js";

function withId<Type extends LuaObject>(object: Type, id: number): Type {
  object.id = id;
  return object;
}

const THREAD_FIELDS = [
  "status",
  "failed",
  "parent",
  "nesting",
  "pending",
  "hook",
  "inHook",
  "handlers",
  "paidDepth",
] as const;

/** Whether a list of values is also somebody else's depends on which tier made it, so it is stored as a copy. */
function threadField(thread: Thread, field: (typeof THREAD_FIELDS)[number]): unknown {
  return field === "pending" && isList(thread.pending) ? thread.pending.slice() : thread[field];
}

/** A closure that has been hooked or given other constants. Its hook can lead back to it. */
export const alteredClosureKind: Kind<LuaClosure> = {
  name: "altered closure",
  parts: ({ id, prototype, boxes, alteration }) => [id, prototype, boxes, alteration?.hook, alteration?.copy],
  head: 3,
  make: (id: number, prototype: Prototype, upvalues: Box[]) =>
    withId(LuaClosure.of(routineOf(prototype), upvalues), id),
  fill(closure, [hook, copy]) {
    closure.alteration = { hook, copy };
    closure.code = undefined;
  },
};

export const HEAP_KINDS: readonly Registration[] = [
  register(LuaClosure, {
    name: "closure",
    parts: ({ id, prototype, boxes }) => [id, prototype, ...boxes],
    make: (id: number, prototype: Prototype, ...upvalues: Box[]) =>
      withId(LuaClosure.of(routineOf(prototype), upvalues), id),
  }),
  register(Box, {
    name: "box",
    parts: ({ value }) => [value],
    head: 0,
    make: () => new Box(undefined),
    fill: (box, [value]) => {
      box.value = value;
    },
  }),
  register(Native, {
    name: "native",
    parts: ({ id, spec, state }) => [id, nameOfNative(spec), state],
    head: 2,
    make: (id: number, name: string) => withId(new Native(found(nativeNamed(name), `the function ${name}`)), id),
    fill: (native, [state]) => {
      native.state = state;
    },
  }),
  register(Userdata, {
    name: "userdata",
    parts: ({ id, object, meta }) => [id, object, meta],
    make(id: number, object: HostObject, meta: Table | undefined) {
      const userdata = withId(new Userdata(object, meta), id);
      vm.universe.userdata.set(object.self instanceof Box ? object.self : object, userdata);
      return userdata;
    },
  }),
  register(Thread, {
    name: "thread",
    parts: (thread) => [thread.id, ...THREAD_FIELDS.map((field) => threadField(thread, field)), thread.globals],
    runs: ({ frames }) => [frames],
    head: 1,
    make: (id: number) => withId(new Thread(), id),
    fill(thread, fields) {
      Object.assign(thread, Object.fromEntries(THREAD_FIELDS.map((field, index) => [field, fields[index]])));
      for (const part of fields.slice(THREAD_FIELDS.length) as (Frame | Table | undefined)[]) {
        if (part instanceof Frame) thread.push(part);
        else thread.globals = part;
      }
    },
  }),
];
