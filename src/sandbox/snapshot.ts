/** How the host's functions and objects go into a sandbox's snapshot, and come back. */
import {
  BoundFunction,
  HostObject,
  type Machine,
  type ScriptFunction,
  SnapshotError,
  type SnapshotHost,
} from "../lua/index.js";
import type { Boundary } from "./boundary.js";
import { classOf, Handle, type LuaClass } from "./declarations.js";
import { findModule } from "./dialects.js";
import { importModule, Modules, type SavedModules } from "./modules.js";
import type { Path } from "./names.js";
import type { Configuration, SandboxOptions } from "./options.js";

export interface SnapshotOptions {
  /** Plain data, such as an id, by which `restoreObject` will find a host object. Those in `globals` need none. */
  readonly saveObject?: (target: object, kind: LuaClass<never>) => unknown;
  /** Functions that the script has handed to the host, by any names. They come back through `restoreFunction`. */
  readonly functions?: Readonly<Record<string, ScriptFunction>>;
}

export interface RestoreOptions extends SandboxOptions {
  /** The host object for what `saveObject` answered. If there is none, the script's handle is revoked. */
  readonly restoreObject?: (data: unknown, kind: LuaClass<never>) => object | undefined;
  readonly restoreFunction?: (name: string, fn: ScriptFunction) => void;
}

/** The parts of a sandbox that its machine can reach. */
export interface Surroundings {
  readonly machine: Machine;
  readonly boundary: Boundary;
  readonly configuration: Configuration;
  /** What its own functions are bound to, by names that are stored. */
  readonly own: Readonly<Record<string, object>>;
}

interface SavedHandle {
  readonly kind: object;
  readonly path: Path | undefined;
  readonly data: unknown;
  readonly revokedAs: string | undefined;
}

const describe = ([source, ...keys]: Path): string => `the ${source} ${keys.join(".")}`;

export function hostForSaving({ boundary, own }: Surroundings, { saveObject }: SnapshotOptions): SnapshotHost {
  const pathOf = boundary.names.index();
  const ownNames = new Map(Object.entries(own).map(([name, part]) => [part, name]));

  function saveHandle(object: HostObject, { target, kind, revocation }: Handle): SavedHandle {
    const path = revocation ? undefined : pathOf(object);
    const data = revocation ? undefined : saveObject?.(target, kind);
    if (!revocation && path === undefined && data === undefined) {
      throw new SnapshotError(`the script holds a ${kind.name}, and saveObject gave nothing to find it by`);
    }
    return { kind: object.kind, path, data, revokedAs: revocation?.reason };
  }

  return {
    save(object) {
      if (object instanceof HostObject && object.self instanceof Handle)
        return ["handle", saveHandle(object, object.self)];
      if (object instanceof Modules) return ["modules", object.save()];
      const path = pathOf(object);
      if (path !== undefined) return ["function", path];
      return ownNames.has(object) ? ["own", ownNames.get(object)] : undefined;
    },
  };
}

export function hostForRestoring(surroundings: Surroundings, { restoreObject }: RestoreOptions): SnapshotHost {
  const { machine, boundary, configuration, own } = surroundings;

  function find(path: Path): unknown {
    const [source, name] = path;
    if (source === "module" && !boundary.names.has(path)) {
      const module = findModule(configuration, name);
      if (module !== undefined && !(module instanceof Promise)) importModule(module, name, boundary);
    }
    return boundary.names.find(path);
  }

  function restoreHandle({ kind: hostClass, path, data, revokedAs }: SavedHandle): HostObject {
    const kind = classOf(hostClass) as LuaClass<object>;
    const named = path && find(path);
    if (named instanceof HostObject && named.kind === hostClass && (data === undefined || !restoreObject)) return named;
    if (revokedAs === undefined && (data === undefined || !restoreObject)) {
      const wanted = data === undefined ? `${describe(path as Path)} to be` : "restoreObject, to find";
      throw new SnapshotError(`the snapshot needs ${wanted} a ${kind.name}`);
    }
    const target = revokedAs === undefined ? restoreObject?.(data, kind) : undefined;
    if (target) return kind.wrap(target).object;
    const gone = kind.wrap({});
    gone.revocation = { reason: revokedAs ?? "removed", number: 0 };
    return gone.object;
  }

  function restoreFunction(path: Path): BoundFunction {
    const fn = find(path);
    if (fn instanceof BoundFunction) return fn;
    throw new SnapshotError(`the snapshot needs ${describe(path)} to be a function`);
  }

  return {
    restore(name, data) {
      if (name === "handle") return restoreHandle(data as SavedHandle);
      if (name === "function") return restoreFunction(data as Path);
      return name === "own"
        ? own[data as string]
        : new Modules(machine, boundary, configuration, ...(data as SavedModules));
    },
  };
}
