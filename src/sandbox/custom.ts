/** A host's own APIs and peripherals, for an embedded computer or a server's plugin. */
import type { Addon, Peripheral } from "../computer/index.js";
import { defineApi, encodeUtf8, type HostValue } from "../lua/index.js";
import { COMPUTERS } from "./boundary.js";
import type { DeclaredFunction, PlainFunction } from "./declarations.js";
import { hostFunction, toLua } from "./to-lua.js";

export interface PeripheralOptions {
  /** What `peripheral.getType` answers. */
  readonly type: string;
  readonly methods: Readonly<Record<string, DeclaredFunction | PlainFunction>>;
}

export const globalsAddon = (globals: Readonly<Record<string, unknown>>): Addon => {
  const entries = Object.entries(globals).map(([name, value]) => [encodeUtf8(name), toLua(value, name, COMPUTERS)]);
  return { start: (): Record<string, HostValue> => Object.fromEntries(entries) };
};

export function customPeripheral({ type, methods }: PeripheralOptions): Peripheral {
  const members = Object.entries(methods).map(([name, method]) => [encodeUtf8(name), hostFunction(method, methods)]);
  const api = defineApi<undefined>(`custom.${type}`, Object.fromEntries(members));
  return { types: [encodeUtf8(type)], attach: () => api.bind(undefined) };
}
