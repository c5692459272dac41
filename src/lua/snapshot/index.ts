/**
 * Writes a stopped `jit` machine as bytes, and makes it again in any process.
 *
 * The host gives one root: plain data that may hold the machine's tasks and values, and objects of its own, which its
 * `SnapshotHost` takes apart. Compiled code is not verified, so restore only snapshots that no script could have made.
 */
import { deflate, deflateNatively } from "../../base/codecs.js";
import type { Chunk, Prototype } from "../compile/prototype.js";
import { LuaError } from "../errors.js";
import { Box, LuaClosure } from "../jit/closure.js";
import { jitEngine } from "../jit/engine.js";
import type { Machine, MachineOptions } from "../machine.js";
import { Dictionary } from "../runtime/dictionary.js";
import { LuaMachine } from "../runtime/lua-machine.js";
import { inStretches, runToEnd, type Sliced } from "../runtime/sliced.js";
import { Table } from "../runtime/table.js";
import { LuaTask } from "../runtime/task.js";
import type { Thread } from "../runtime/thread.js";
import type { Universe } from "../runtime/universe.js";
import { LuaObject, NOTHING } from "../runtime/values.js";
import { instanceKind, isSavedClass } from "./classes.js";
import { type CodeStore, chunkKind, prototypeKind } from "./code.js";
import { SnapshotError, seal, unseal } from "./envelope.js";
import { FRAME_KINDS } from "./frames.js";
import { found, type Kind, register } from "./graph.js";
import { alteredClosureKind, HEAP_KINDS } from "./heap.js";
import { HOST_KINDS } from "./host.js";
import { PLAIN_KINDS } from "./plain.js";
import { GraphReader } from "./reader.js";
import { shapeKind, tableKind } from "./tables.js";
import { GraphWriter, type Source } from "./writer.js";

export { defineSaved, defineSavedFields } from "./classes.js";
export { asLocal, type CodeStore } from "./code.js";
export { SnapshotError } from "./envelope.js";
export { hostPartAt, hostPartsOf } from "./paths.js";

export interface SnapshotHost {
  /**
   * Takes apart an object of the host's, as a name that never changes and some data, which is saved in turn and must
   * not lead back to the object. It is asked once about each object but arrays and Lua's own; answering nothing leaves
   * it to be saved as plain data.
   */
  save?(object: object): readonly [name: string, data: unknown] | undefined;
  /** Puts it together again. Any Lua value in `data` may not have its contents yet. */
  restore?(name: string, data: unknown): object;
  /** Without one, each snapshot carries its own code. */
  readonly code?: CodeStore;
}

const errorKind = register(LuaError, {
  name: "error",
  parts: ({ message, level }) => [message, level],
  make: (message: string, level?: number) => new LuaError(message, level),
});

const INTERNAL = new Map([...HEAP_KINDS, ...FRAME_KINDS]);
const OFFERED = new Map([...PLAIN_KINDS, ...HOST_KINDS, errorKind]);

/** The one empty list that calls share. After a restore they have one each. */
const nothingKind: Kind = { ...(OFFERED.get(Array) as Kind), unshared: true };

const typeOf = (object: object): typeof Object => Object.getPrototypeOf(object)?.constructor ?? Object;

const externalKind = (host: SnapshotHost): Kind<readonly unknown[]> => ({
  name: "external",
  parts: (parts) => parts,
  make: (name: string, data: unknown) => found(host.restore?.(name, data), `the host's ${name}`),
});

/** The kinds of everything that belongs to no machine. */
function hostKinds(host: SnapshotHost) {
  const external = externalKind(host);

  function kindOf(object: object): readonly [Kind, unknown] {
    const type = typeOf(object);
    const parts = Array.isArray(object) ? undefined : host.save?.(object);
    if (parts !== undefined) return [external, parts];
    const kind = isSavedClass(type) ? instanceKind : OFFERED.get(type);
    if (kind === undefined) throw new SnapshotError(`the host's ${type.name} cannot be saved`);
    return [kind, object];
  }

  return { all: [...OFFERED.values(), instanceKind, external], kindOf };
}

function machineKinds(machine: LuaMachine, host: SnapshotHost) {
  const table = tableKind();
  const chunk = chunkKind(host.code);
  const others = hostKinds(host);
  const task: Kind<LuaTask> = {
    name: "task",
    parts(saved) {
      if (!saved.canBeSaved) throw new SnapshotError("a task that has ended cannot be saved");
      return [saved.root, saved.held[0], saved.input];
    },
    make: (root: Thread, innermost: Thread, input: LuaTask["input"]) => new LuaTask(machine, root, innermost, input),
  };

  function kindOf(object: object): readonly [Kind, unknown] | undefined {
    if (object instanceof Table) return [table, object];
    if (object instanceof LuaClosure && object.alteration !== undefined) return [alteredClosureKind, object];
    if (object === NOTHING) return [nothingKind, object];
    const type = typeOf(object);
    const internal = INTERNAL.get(type);
    if (internal !== undefined) return [internal, object];
    if (object instanceof LuaTask) return [task, object];
    // The only one outside a table is the index of a copy in progress, which is made again when it is missing.
    if (object instanceof Dictionary) return undefined;
    if (object === (object as Chunk).main?.chunk) return [chunk, object];
    if (type !== Object && "childCount" in object && (object as Prototype).chunk?.main) return [prototypeKind, object];
    return others.kindOf(object);
  }

  const all = [...INTERNAL.values(), ...others.all, table, shapeKind, chunk, prototypeKind, alteredClosureKind, task];
  return { all, kindOf };
}

function* write(root: unknown, source: Source, { code }: SnapshotHost): Sliced<Uint8Array> {
  return yield* seal(yield* new GraphWriter(source).write(root), code?.isLocal ? deflateNatively : deflate);
}

function* read(snapshot: Uint8Array, kinds: readonly Kind[], onRoot?: (root: unknown) => void): Sliced<unknown> {
  const byName = new Map(kinds.map((kind) => [kind.name, kind]));
  return yield* new GraphReader(yield* unseal(snapshot), byName).read(onRoot);
}

/** Saves data that belongs to no machine, with the same version and checksum as a machine's snapshot. */
export const snapshotData = (data: unknown, host: SnapshotHost = {}): Uint8Array =>
  runToEnd(inStretches(write(data, hostKinds(host), host)));

/** Throws `SnapshotError`. */
export const restoreData = (snapshot: Uint8Array, host: SnapshotHost = {}): unknown =>
  runToEnd(inStretches(read(snapshot, hostKinds(host).all)));

function requireJit(machine: Machine): LuaMachine {
  if (machine.engine !== "jit") throw new SnapshotError("only the jit engine can take or restore a snapshot");
  return machine as LuaMachine;
}

/** The work of a snapshot or restore, which stops if the machine does. */
function onMachine<Result>(machine: LuaMachine, work: Sliced<Result>): Sliced<Result> {
  return inStretches(work, (stretch) => {
    if (machine.isEntered) throw new SnapshotError("a machine cannot be saved while it is running");
    if (machine.stopped !== undefined) throw new SnapshotError(`the machine has stopped: ${machine.stopped}`);
    return machine.within(stretch);
  });
}

interface State {
  readonly universe: ReturnType<Universe["save"]>;
  readonly fuelUsed: number;
  readonly root: unknown;
}

/** Ropes that have not been paid for can spell far more text than any machine may hold. This many times is refused. */
const MOST_TEXT = 4;

/**
 * Saves everything that the machine's globals and `root` can reach. The machine is unchanged, and may run on once this
 * has ended, or has been abandoned with `return`. Until then the host must not change it.
 */
export function* snapshotMachineSliced(saved: Machine, root: unknown, host: SnapshotHost = {}): Sliced<Uint8Array> {
  const machine = requireJit(saved);
  const { memory, ropes } = machine.universe;
  const ownsMarks = memory.savers++ === 0;
  try {
    yield* onMachine(machine, memory.finishWalk());
    const state: State = { universe: machine.universe.save(), fuelUsed: machine.fuelUsed, root };
    const source: Source = {
      kindOf: machineKinds(machine, host).kindOf,
      isMarked: (object) => ownsMarks && (object instanceof LuaObject || object instanceof Box),
      ropes,
      mostText: ropes.areAllPaid ? undefined : MOST_TEXT * memory.limit,
    };
    return yield* onMachine(machine, write(state, source, host));
  } finally {
    memory.savers--;
  }
}

export const snapshotMachine = (saved: Machine, root: unknown, host?: SnapshotHost): Uint8Array =>
  runToEnd(snapshotMachineSliced(saved, root, host));

type RestoreOptions = Omit<MachineOptions, "engine" | "libraries" | "seed">;

/** Makes a machine from a snapshot, and returns it with the root that was saved. Throws `SnapshotError`. */
export function* restoreMachineSliced(
  snapshot: Uint8Array,
  options: RestoreOptions = {},
  host: SnapshotHost = {},
): Sliced<{ machine: Machine; root: unknown }> {
  const machine = new LuaMachine(jitEngine, { ...options, libraries: [] });
  return { machine, root: yield* fillMachine(machine, snapshot, host) };
}

export const restoreMachine = (snapshot: Uint8Array, options?: RestoreOptions, host?: SnapshotHost) =>
  runToEnd(restoreMachineSliced(snapshot, options, host));

/** The same, for a host whose objects need the machine first. It must be new, and loses the globals that it had. */
export const restoreInto = (target: Machine, snapshot: Uint8Array, host: SnapshotHost): unknown =>
  runToEnd(fillMachine(requireJit(target), snapshot, host));

function* fillMachine(machine: LuaMachine, snapshot: Uint8Array, host: SnapshotHost): Sliced<unknown> {
  // Indexing the keys of a large table from format 1 can give objects their addresses.
  const takeLastId = (state: unknown): void => {
    machine.universe.lastId = (state as State).universe.lastId;
  };
  const state = (yield* onMachine(machine, read(snapshot, machineKinds(machine, host).all, takeLastId))) as State;
  yield* inStretches(machine.universe.restore(state.universe));
  machine.spent = state.fuelUsed;
  return state.root;
}
