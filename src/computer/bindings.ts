import {
  type BoundApi,
  BoundFunction,
  type CodeStore,
  HostObject,
  hostPartsOf,
  LuaError,
  type Machine,
  ownerOf,
  SnapshotError,
  type SnapshotHost,
} from "../lua/index.js";
import type { Computer } from "./computer.js";
import { wasPeripheral } from "./peripherals.js";

/** As for a `SnapshotHost`, but each answers nothing for what is not its own. */
export interface AddonObjects {
  save(object: object): readonly [name: string, data: unknown] | undefined;
  restore(name: string, data: unknown): object | undefined;
  /** Called within a machine that has just been restored. */
  refresh(machine: Machine): void;
}

export interface Bindings extends SnapshotHost, Pick<AddonObjects, "refresh"> {}

const PERIPHERAL = "peripheral ";

function noPeripheral(): never {
  throw new LuaError("No peripheral attached");
}

/** Stands for a peripheral that went while a call to it was in progress. These are the ways that methods reach one. */
const DETACHED: object = Object.defineProperties(
  {},
  { model: { get: noPeripheral }, attachment: { get: noPeripheral }, terminal: { get: noPeripheral } },
);

const isLoose = (part: BoundApi | BoundFunction): boolean =>
  !(part.self instanceof Object) || (part instanceof BoundFunction && !ownerOf(part.declared));

/**
 * The state that APIs are bound to is not copied. It is stored as the name of the global or peripheral that it came
 * with, and a restored machine is bound to whatever has that name then.
 */
export function bindingsOf({ globals, peripherals, startedAddons }: Computer, code: CodeStore | undefined): Bindings {
  const byName = new Map<string, object>([[PERIPHERAL, DETACHED]]);
  const methods = [...peripherals.reachable()].map(([path, port]) => [PERIPHERAL + path, port.methods] as const);
  for (const [part, keys] of hostPartsOf(new Map([...Object.entries(globals), ...methods]))) {
    // A plugin's functions and objects belong to no API, so they are named themselves.
    byName.set(keys.join("."), part instanceof HostObject || isLoose(part) ? part : (part.self as object));
  }
  // Where one state has several names the first is used, so a turtle's does not depend on its workbench.
  const names = new Map([...byName].reverse().map(([name, self]) => [self, name]));
  const keepers = startedAddons.flatMap(({ objects }) => objects ?? []);
  const askKeepers = <Result>(ask: (keeper: AddonObjects) => Result | undefined): Result | undefined =>
    keepers.reduce<Result | undefined>((result, keeper) => result ?? ask(keeper), undefined);
  return {
    code,
    refresh(machine) {
      for (const keeper of keepers) machine.within(() => keeper.refresh(machine));
    },
    save(object) {
      const saved = keepers.length > 0 ? askKeepers((keeper) => keeper.save(object)) : undefined;
      const name = names.get(object) ?? (wasPeripheral(object) ? PERIPHERAL : undefined);
      return saved ?? (name === undefined ? undefined : [name, undefined]);
    },
    restore(name, data) {
      const self =
        askKeepers((keeper) => keeper.restore(name, data)) ??
        byName.get(name) ??
        (name.startsWith(PERIPHERAL) ? DETACHED : undefined);
      if (self === undefined) throw new SnapshotError(`it no longer has the global ${name}`);
      return self;
    },
  };
}
