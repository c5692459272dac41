/** Host objects as Lua sees them: userdata whose metatable reaches the declared members and nothing else. */
import { LuaError } from "../errors.js";
import { Native, variadic } from "../runtime/native.js";
import { asString } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { USERDATA_BYTES, Userdata, type Value } from "../runtime/values.js";
import { charge, vm } from "../runtime/vm.js";
import { type ApiFunction, BoundFunction } from "./api.js";
import { callHost, hostNative } from "./bridge.js";
import type { HostClass, HostObject } from "./object.js";

type AnyClass = HostClass<never>;

/** The state of the object that a member was used on. */
function selfOf(value: Value, kind: AnyClass, member: string): unknown {
  if (!(value instanceof Userdata) || value.object.kind !== kind) {
    throw new LuaError(`calling '${member}' on bad self (${kind.name} expected: call it with a colon)`);
  }
  if (value.object.revoked !== undefined) throw new LuaError(value.object.revoked);
  return value.object.self;
}

const method = variadic<{ kind: AnyClass; name: string }>("method", (args, { kind, name }) => {
  const declared = kind.methods.get(name) as ApiFunction<never>;
  return callHost(new BoundFunction(name, declared, selfOf(args[0], kind, name)), args.slice(1));
});

const getMember = variadic<{ kind: AnyClass; methods: Table }>("__index", ([object, key], { kind, methods }) => {
  const getter = typeof key === "string" ? kind.getters.get(key) : undefined;
  if (getter === undefined) return methods.get(key);
  return callHost(new BoundFunction(key as string, getter, selfOf(object, kind, key as string)), []);
});

const setMember = variadic<AnyClass>("__newindex", ([object, key, value], kind) => {
  const name = (asString(key) ?? "?").slice(0, 256);
  const setter = kind.setters.get(name);
  if (setter === undefined) throw new LuaError(`cannot set field '${name}' of a ${kind.name}`);
  return callHost(new BoundFunction(name, setter, selfOf(object, kind, name)), [value]);
});

function makeMetatable(kind: AnyClass): Table {
  const methods = new Table();
  for (const name of kind.methods.keys()) methods.setConstant(name, new Native(method, { kind, name }));
  const meta = new Table();
  meta.setConstant("__index", kind.getters.size === 0 ? methods : new Native(getMember, { kind, methods }));
  meta.setConstant("__newindex", new Native(setMember, kind));
  meta.setConstant("__metatable", kind.name);
  for (const [name, declared] of kind.metamethods) {
    meta.setConstant(name, hostNative(new BoundFunction(name, declared as ApiFunction<never>, undefined)));
  }
  return meta;
}

export function userdataOf(object: HostObject): Userdata {
  const { userdata, classMetatables } = vm.universe;
  let wrapper = userdata.get(object);
  if (wrapper === undefined) {
    const meta = classMetatables.get(object.kind) ?? makeMetatable(object.kind);
    classMetatables.set(object.kind, meta);
    charge(USERDATA_BYTES);
    wrapper = new Userdata(object, meta);
    userdata.set(object, wrapper);
  }
  return wrapper;
}
