/** What a sandbox's snapshot holds besides its machine, and the order in which it is put back. */
import { fromLatin1, toHex } from "../base/bytes.js";
import { sha256 } from "../base/codecs.js";
import {
  type HostObject,
  isTable,
  type LuaFunction,
  type LuaTable,
  restoreInto,
  SnapshotError,
  snapshotMachine,
} from "../lua/index.js";
import { keysOf, prepareAdditions, type SavedApi, valueAt } from "./additions.js";
import type { Scratch } from "./call.js";
import type { Handle } from "./declarations.js";
import { clear } from "./environment.js";
import type { Path } from "./names.js";
import type { SandboxOptions } from "./options.js";
import type { Parts } from "./parts.js";
import type { SavedRunner } from "./runner.js";
import { sign, verify } from "./signature.js";
import { hostForSaving, type RestoreOptions, Restorer, type SnapshotOptions } from "./snapshot.js";
import type { Revocation } from "./ticks.js";
import { toBytes } from "./to-lua.js";

/** Its fields are a format. The first snapshots lacked the optional ones. */
interface Saved {
  readonly mode: SandboxOptions["mode"];
  readonly name: string;
  readonly store: LuaTable;
  scratch: Scratch | undefined;
  readonly runner: SavedRunner;
  readonly output: string;
  readonly functions: readonly (readonly [name: string, fn: LuaFunction])[];
  readonly calls?: readonly (readonly [name: string, index: number])[];
  readonly held?: LuaTable;
  readonly hidden?: readonly (readonly [HostObject, Revocation])[];
  readonly ticks?: number;
  readonly api?: SavedApi;
}

function apiOf({ boundary, configuration: { prelude } }: Parts): SavedApi {
  return {
    paths: boundary.names.list(),
    prelude: prelude === undefined ? undefined : toHex(sha256(fromLatin1(toBytes(prelude)))),
  };
}

export function saveParts(parts: Parts, options: SnapshotOptions): Uint8Array {
  const { machine, boundary, configuration, environment, script, runner, held, output } = parts;
  const { functions = {}, calls = {}, key = configuration.key } = options;
  const unfinished = runner.calls;
  const saved: Saved = {
    mode: configuration.mode ?? "normal",
    name: script.name,
    store: environment.store,
    scratch: script.scratch,
    runner: runner.save(),
    output: output.peek(),
    functions: Object.entries(functions).map(([name, fn]) => [name, held.ownFunction(fn)]),
    calls: Object.entries(calls)
      .map(([name, { call }]) => [name, unfinished.indexOf(call)] as const)
      .filter(([, index]) => index >= 0),
    held: held.save(),
    hidden: [...boundary.hidden]
      .filter(([{ isValid }]) => isValid)
      .map(([{ object }, revocation]) => [object, revocation]),
    ticks: boundary.ticks.count,
    api: apiOf(parts),
  };
  return sign(snapshotMachine(machine, saved, hostForSaving(parts, options)), key);
}

/** `parts` are those of a new sandbox, whose prelude has not run. */
export function restoreParts(parts: Parts, snapshot: Uint8Array, options: RestoreOptions): void {
  const { machine, boundary, environment, script, runner } = parts;
  const fresh = machine.globals;
  const restorer = new Restorer(parts, options.restoreObject);
  const saved = restoreInto(machine, verify(snapshot, options.key), restorer) as Saved | undefined;
  if (saved?.runner === undefined) throw new SnapshotError("this is not a snapshot of a sandbox");
  if (saved.mode !== (options.mode ?? "normal")) throw new SnapshotError(`the snapshot needs the mode "${saved.mode}"`);

  const holdAgain = parts.held.restore(saved.held);
  environment.restore(saved.store);
  script.name = saved.name;
  if (saved.scratch !== undefined) script.keep(saved);
  runner.restore(saved.runner);
  parts.output.write(saved.output);
  boundary.ticks.count = saved.ticks ?? 0;
  for (const [object, revocation] of saved.hidden ?? []) boundary.hidden.set(object.self as Handle, revocation);
  machine.within(() => restorer.refreshObjects());
  for (const path of saved.api?.paths ?? []) if (path.startsWith('["module"')) restorer.findNow(JSON.parse(path));
  addWhatIsNew(parts, fresh, saved.api);

  for (const [name, fn] of saved.functions) options.restoreFunction?.(name, holdAgain(fn));
  for (const [name, index] of saved.calls ?? []) options.restoreCall?.(name, runner.watch(runner.calls[index]));
}

/** It changes nothing if the game has not changed, so that a sandbox carries on exactly as if it had not been saved. */
function addWhatIsNew(parts: Parts, fresh: LuaTable, before: SavedApi | undefined): void {
  const { machine, boundary, environment } = parts;
  const now = apiOf(parts);
  const known = new Set(before?.paths);
  const rootOf = ([source, name]: Path) => (source === "global" ? environment.initial : environment.moduleCopy(name));
  const added = now.paths
    .filter((path) => !known.has(path))
    .map((path): Path => JSON.parse(path))
    .filter((path) => valueAt(rootOf(path), keysOf(path)) === undefined);

  for (const path of added.filter(([source]) => source === "module")) {
    const owner = valueAt(rootOf(path), keysOf(path).slice(0, -1));
    if (isTable(owner)) machine.within(() => owner.set(path.at(-1), machine.adopt(boundary.names.find(path))));
  }

  const globals = added.filter(([source]) => source === "global").map(keysOf);
  if (globals.length === 0 && (before === undefined || before.prelude === now.prelude)) return;
  const addTo = prepareAdditions(fresh, globals);
  parts.runPrelude(fresh);
  machine.within(() => {
    environment.extend(addTo);
    // The prelude's new functions have these for their globals.
    clear(fresh);
    fresh.setMetatable(machine.adopt({ __index: machine.globals, __newindex: machine.globals }) as LuaTable);
  });
}
