import type { LuaFunction } from "../host/values.js";
import type { LibraryName } from "../machine.js";
import { allNatives, type Library, Native, type NativeSpec } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { vm } from "../runtime/vm.js";
import { baseLibrary } from "./base.js";
import { bit32Library } from "./bit32.js";
import { coroutineLibrary } from "./coroutine.js";
import { debugLibrary } from "./debug.js";
import { mathLibrary } from "./math.js";
import { hiddenNatives, NATIVES_KEY } from "./natives.js";
import { stringLibrary } from "./string.js";
import { tableLibrary } from "./table/index.js";
import { utf8Library } from "./utf8.js";

const STANDARD: readonly Library[] = [
  baseLibrary,
  coroutineLibrary,
  tableLibrary,
  stringLibrary,
  mathLibrary,
  bit32Library,
  utf8Library,
  debugLibrary,
];

/** Fills the running machine's globals, which hold nothing that is not put there here or by the host. */
export function openLibraries(wanted: readonly LibraryName[]): void {
  const { globals, registry } = vm.universe;
  const loaded = new Table();
  registry.setConstant("_LOADED", loaded);
  const natives = new Table();
  for (const spec of hiddenNatives) natives.setConstant(spec.name, new Native(spec));
  registry.setConstant(NATIVES_KEY, natives);
  for (const { name, functions, open } of STANDARD) {
    if (!wanted.includes(name)) continue;
    const table = name === "base" ? globals : new Table();
    for (const spec of functions) table.setConstant(spec.name, new Native(spec));
    open?.(table);
    if (name !== "base") globals.setConstant(name, table);
    loaded.setConstant(name === "base" ? "_G" : name, table);
  }
}

let names: Map<NativeSpec, string> | undefined;
let specs: Map<string, NativeSpec> | undefined;

/** What snapshots call each native: its library and name, or just its name if it is in none. */
function nativeNames(): Map<NativeSpec, string> {
  names ??= new Map([
    ...allNatives.map((spec) => [spec, spec.name] as const),
    ...STANDARD.flatMap(({ name, functions }) => functions.map((spec) => [spec, `${name}.${spec.name}`] as const)),
  ]);
  return names;
}

export const nameOfNative = (spec: NativeSpec): string | undefined => nativeNames().get(spec);

export function nativeNamed(name: string): NativeSpec | undefined {
  specs ??= new Map([...nativeNames()].map(([spec, specName]) => [specName, spec]));
  return specs.get(name);
}

/** One function of a standard library, such as `debug.traceback`, for a running machine that need not have opened it. */
export const makeNative = (name: string): LuaFunction => new Native(nativeNamed(name) as NativeSpec);
