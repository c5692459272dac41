/** Host objects as Lua sees them: userdata whose metatable reaches the declared members and nothing else. */
import { LuaError } from "../errors.js";
import { Native, variadic } from "../runtime/native.js";
import { asString } from "../runtime/operations.js";
import { shortName, Table } from "../runtime/table.js";
import { type Result, USERDATA_BYTES, Userdata, type Value } from "../runtime/values.js";
import { charge, vm } from "../runtime/vm.js";
import { type ApiFunction, BoundFunction } from "./api.js";
import { callHost } from "./bridge.js";
import type { HostClass, HostObject } from "./object.js";

type AnyClass = HostClass<never>;

/**
 * The object that a member was used on. After a restore it may be of a later class of the same name, so the member is
 * always looked up in the object's own class.
 */
function objectOf(value: Value, kind: AnyClass, member: string): HostObject {
  if (!(value instanceof Userdata) || value.object.kind.name !== kind.name) {
    throw new LuaError(`calling '${member}' on bad self (${kind.name} expected: call it with a colon)`);
  }
  if (value.object.revoked !== undefined) throw new LuaError(value.object.revoked);
  return value.object;
}

const method = variadic<{ kind: AnyClass; name: string }>("method", (args, { kind, name }) => {
  const object = objectOf(args[0], kind, name);
  const declared = object.kind.methods.get(name);
  if (declared === undefined) throw new LuaError(`this ${kind.name} has no method '${name}'`);
  return callHost(new BoundFunction(name, declared, object.self), args.slice(1));
});

function callMetamethod(kind: AnyClass, name: string, args: readonly Value[]): Result {
  const declared = kind.metamethods.get(name) as ApiFunction<never> | undefined;
  return declared && callHost(new BoundFunction(name, declared, undefined), args);
}

const metamethod = variadic<{ kind: AnyClass; name: string }>("metamethod", (args, { kind, name }) =>
  callMetamethod(kind, name, args),
);

/** A class's own `__index` and `__newindex` are asked only about names that it does not declare. */
const getMember = variadic<{ kind: AnyClass; methods: Table }>("__index", ([value, key], { kind, methods }) => {
  if (!kind.getters.has(key as string)) return methods.get(key) ?? callMetamethod(kind, "__index", [value, key]);
  const object = objectOf(value, kind, key as string);
  const getter = object.kind.getters.get(key as string);
  return getter && callHost(new BoundFunction(key as string, getter, object.self), []);
});

const setMember = variadic<AnyClass>("__newindex", ([target, key, value], kind) => {
  const name = shortName(asString(key) ?? "?");
  const object = objectOf(target, kind, name);
  const setter = object.kind.setters.get(name);
  if (setter !== undefined) return callHost(new BoundFunction(name, setter, object.self), [value]);
  const isOpen = kind.metamethods.has("__newindex") && !kind.getters.has(name) && !kind.methods.has(name);
  if (!isOpen) throw new LuaError(`cannot set field '${name}' of a ${kind.name}`);
  return callMetamethod(kind, "__newindex", [target, key, value]);
});

function makeMetatable(kind: AnyClass): Table {
  const methods = new Table();
  for (const name of kind.methods.keys()) methods.setConstant(name, new Native(method, { kind, name }));
  const meta = new Table();
  for (const name of kind.metamethods.keys()) meta.setConstant(name, new Native(metamethod, { kind, name }));
  const hasOnlyMethods = kind.getters.size === 0 && !kind.metamethods.has("__index");
  meta.setConstant("__index", hasOnlyMethods ? methods : new Native(getMember, { kind, methods }));
  meta.setConstant("__newindex", new Native(setMember, kind));
  meta.setConstant("__metatable", kind.name);
  return meta;
}

function metatableOf(kind: AnyClass): Table {
  const { classMetatables } = vm.universe;
  const meta = classMetatables.get(kind) ?? makeMetatable(kind);
  classMetatables.set(kind, meta);
  return meta;
}

export function userdataOf(object: HostObject): Userdata {
  const { userdata } = vm.universe;
  // A wrapper that Lua has dropped is still there unless the machine was restored, so it is charged either way.
  charge(USERDATA_BYTES);
  let wrapper = userdata.get(object);
  if (wrapper === undefined) {
    wrapper = new Userdata(object, metatableOf(object.kind));
    userdata.set(object, wrapper);
  }
  return wrapper;
}

/** For a restored machine that is running: forgets the members that a class had when the snapshot was taken. */
export function refreshClass(kind: AnyClass): void {
  vm.universe.classMetatables.delete(kind);
}

/** After that, gives an object the members of its class as they are now. */
export function refreshObject(object: HostObject): void {
  const wrapper = vm.universe.userdata.get(object);
  if (wrapper !== undefined) wrapper.meta = metatableOf(object.kind);
}
