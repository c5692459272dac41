/** The peripherals plugged straight into a computer. The ROM adds wrapping, and those reached over a cable. */
import type { Peripherals } from "../src/computer/peripherals.js";
import { isSide } from "../src/computer/sides.js";
import { arg, defineApi, LuaError, luaMethod, values } from "../src/lua/index.js";
import { refined } from "./checks.js";

const LONGEST_SIDE = "bottom".length;

/** A side may be written in any case; any other name must be exact. */
const aName = refined(arg.string, (name) => {
  if (name.length > LONGEST_SIDE || isSide(name)) return name;
  return isSide(name.toLowerCase()) ? name.toLowerCase() : name;
});

export const peripheralApi = defineApi<Peripherals>("peripheral", {
  "getNames(): string[]": "Returns the name of every peripheral.",
  getNames: luaMethod([], (peripherals) => peripherals.entries().map(([name]) => name)),

  "isPresent(name): boolean": "Returns whether a peripheral has this name.",
  isPresent: luaMethod([aName], (peripherals, name) => peripherals.get(name) !== undefined),

  "getType(name)": "Returns a peripheral's main type and then any others, or nothing if there is no such peripheral.",
  getType: luaMethod([aName], (peripherals, name) => values(...(peripherals.get(name)?.types ?? []))),

  "hasType(name, type)": "Returns whether a peripheral is of a type, or nothing if there is no such peripheral.",
  hasType: luaMethod([aName, arg.string], (peripherals, name, type) => peripherals.get(name)?.types.includes(type)),

  "getMethods(name)": "Returns the names of a peripheral's methods, or nothing if there is no such peripheral.",
  getMethods: luaMethod([aName], (peripherals, name) => {
    const methods = peripherals.methodsOf(name);
    return methods && [...methods.api.members.keys()];
  }),

  "call(name, methodName, ...)": "Calls a peripheral's method, and returns its results.",
  call: luaMethod([aName, arg.string, arg.rest(arg.raw)], (peripherals, name, methodName, args) => {
    const methods = peripherals.methodsOf(name);
    if (methods === undefined) throw new LuaError("No peripheral attached");
    const method = methods.member(methodName);
    // As with the method's own errors, the blame goes past the ROM's wrapper.
    if (method === undefined) throw new LuaError(`No such method ${methodName.slice(0, 256)}`, 2);
    return method.forward(args);
  }),
});
