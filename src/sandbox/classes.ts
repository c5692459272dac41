import { type ApiFunction, encodeUtf8, HostClass, luaMethod } from "../lua/index.js";
import { running } from "./boundary.js";
import { type ClassDefinition, type Handle, LuaClass, type Member } from "./declarations.js";
import { checkNames } from "./options.js";
import { noteClass } from "./saved-classes.js";
import { adapt, hostFunction } from "./to-lua.js";

const PARTS = ["doc", "methods", "getters", "setters", "metamethods", "luaType"];

const isValid = luaMethod([], (handle: Handle) => running.boundary.canUse(handle));

function adaptMember<Target>(member: Member<Target>): ApiFunction<Handle> {
  const { params, body } = typeof member === "function" ? { params: undefined, body: member } : member;
  return adapt(params, (handle: Handle, args) =>
    body(running.boundary.targetOf(handle) as Target, ...(args as never[])),
  );
}

function adaptAll<From, To>(
  members: Readonly<Record<string, From>> = {},
  change: (member: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(members).map(([name, member]) => [encodeUtf8(name), change(member)]));
}

/** Declares a kind of host object. Do it once, and wrap any number of objects for any number of sandboxes. */
export function defineClass<Target extends object>(
  name: string,
  definition: ClassDefinition<Target>,
): LuaClass<Target> {
  checkNames("part of a class", Object.keys(definition), PARTS);
  const kind = makeClass(name, definition);
  noteClass(kind as LuaClass<object>);
  return kind;
}

/** @internal A class that no snapshot can find. */
export function makeClass<Target extends object>(name: string, definition: ClassDefinition<Target>): LuaClass<Target> {
  const hostClass = new HostClass<Handle>(encodeUtf8(name), {
    methods: { isValid, ...adaptAll(definition.methods, adaptMember) },
    getters: adaptAll(definition.getters, adaptMember),
    setters: adaptAll(definition.setters, adaptMember),
    metamethods: adaptAll(definition.metamethods, hostFunction),
    luaType: definition.luaType,
  });
  return new LuaClass(name, definition, hostClass);
}
