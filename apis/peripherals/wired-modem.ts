import { arg, defineApi, LuaError, luaMethod, values } from "../../src/lua/index.js";
import type { WiredModem } from "../../src/peripherals/cable.js";
import type { Access } from "../../src/peripherals/device.js";
import { modemMethods } from "./modem.js";

export const wiredModemApi = defineApi<Access<WiredModem>>("wired_modem", {
  ...modemMethods,

  "getNamesRemote(): string[]": "The names of the other peripherals on the cable.",
  getNamesRemote: luaMethod([], ({ model }) => [...model.remotes.keys()]),

  "isPresentRemote(name): boolean": "Whether a peripheral on the cable has this name.",
  isPresentRemote: luaMethod([arg.string], ({ model }, name) => model.remotes.has(name)),

  "getTypeRemote(name)": "A remote peripheral's types, or nothing if there is none of that name.",
  getTypeRemote: luaMethod([arg.string], ({ model }, name) =>
    values(...(model.remotes.get(name)?.peripheral.types ?? [])),
  ),

  "hasTypeRemote(name, type)": "Whether a remote peripheral is of a type.",
  hasTypeRemote: luaMethod([arg.string, arg.string], ({ model }, name, type) =>
    model.remotes.get(name)?.peripheral.types.includes(type),
  ),

  "getMethodsRemote(name)": "The names of a remote peripheral's methods.",
  getMethodsRemote: luaMethod([arg.string], ({ model }, name) => {
    const methods = model.remotes.get(name)?.methods;
    return methods && [...methods.api.members.keys()];
  }),

  "callRemote(name, methodName, ...)": "Calls a method of a remote peripheral.",
  callRemote: luaMethod([arg.string, arg.string, arg.rest(arg.raw)], ({ model }, name, methodName, args) => {
    const methods = model.remotes.get(name)?.methods;
    if (!methods) throw new LuaError(`No peripheral: ${name}`);
    const method = methods.member(methodName);
    if (!method) throw new LuaError(`No such method ${methodName}`);
    return method.forward(args);
  }),

  "getNameLocal(): string?": "What other computers on the cable call this one.",
  getNameLocal: luaMethod([], ({ model }) => model.localName),
});
