/** A host's own APIs and peripherals, for an embedded computer or a server's plugin. */

import { Peripheral } from "../computer/device.js";
import type { Computer } from "../computer/index.js";
import { defineApi, encodeUtf8 } from "../lua/index.js";
import type { Equipment, Station } from "../site/index.js";
import { COMPUTERS } from "./boundary.js";
import type { DeclaredFunction, PlainFunction } from "./declarations.js";
import { checkNames } from "./options.js";
import { PluginObjects } from "./plugin-objects.js";
import { definedClasses } from "./saved-classes.js";
import type { RestoreOptions, SnapshotOptions } from "./snapshot.js";
import { hostFunction, toLua } from "./to-lua.js";

export interface PeripheralOptions {
  /** What `peripheral.getType` answers. */
  readonly type: string;
  readonly methods: Readonly<Record<string, DeclaredFunction | PlainFunction>>;
}

/** What a plugin is told of a computer. */
export interface PluginComputer {
  readonly id: number;
  readonly kind: string;
  /** Answers false if the computer is off, or its queue is full. */
  queueEvent(name: string, ...args: unknown[]): boolean;
}

/** What a plugin gives one computer. */
export interface PluginParts extends Pick<SnapshotOptions, "saveObject">, Pick<RestoreOptions, "restoreObject"> {
  /** Custom APIs, as for a sandbox. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /** Custom peripherals, by side or by name. */
  readonly peripherals?: Readonly<Record<string, PeripheralOptions>>;
  /** Called when the computer is removed. */
  close?(): void;
}

/** Called for each computer, before it is switched on. */
export type Plugin = (computer: PluginComputer) => PluginParts | undefined;

/** @internal */
export const queueHostEvent = (computer: Computer, name: string, args: readonly unknown[]): boolean =>
  computer.queueEvent(encodeUtf8(name), ...args.map((value) => toLua(value, "argument", COMPUTERS)));

/** @internal */
export function equipFrom(station: Station, plugin: Plugin): Equipment {
  const { computer } = station;
  const { id, kind } = computer;
  const earlier = new Set(definedClasses());
  const parts = plugin({ id, kind, queueEvent: (name, ...args) => queueHostEvent(computer, name, args) }) ?? {};
  checkNames("part of a plugin", Object.keys(parts), [
    "globals",
    "peripherals",
    "close",
    "saveObject",
    "restoreObject",
  ]);
  const globals = Object.entries(parts.globals ?? {}).map(([name, value]) => [
    encodeUtf8(name),
    toLua(value, name, COMPUTERS),
  ]);
  objectsOf(computer).add({
    globals: Object.fromEntries(globals),
    classes: definedClasses().filter((kind) => !earlier.has(kind)),
    saveObject: parts.saveObject?.bind(parts),
    restoreObject: parts.restoreObject?.bind(parts),
  });
  for (const [name, peripheral] of Object.entries(parts.peripherals ?? {}))
    station.fix(name, customPeripheral(peripheral));
  return { close: () => parts.close?.() };
}

/** All of a computer's plugins share one. */
function objectsOf({ addons }: Computer): PluginObjects {
  const objects = addons.find((addon) => addon instanceof PluginObjects) ?? new PluginObjects();
  if (!addons.includes(objects)) addons.push(objects);
  return objects;
}

/** @internal */
export function customPeripheral({ type, methods }: PeripheralOptions): Peripheral {
  const members = Object.entries(methods).map(([name, method]) => [encodeUtf8(name), hostFunction(method, methods)]);
  const api = defineApi<undefined>(`custom.${type}`, Object.fromEntries(members));
  return new Peripheral([encodeUtf8(type)], undefined, () => api.bind(undefined));
}
