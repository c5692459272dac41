/** How the host's functions and objects go into a sandbox's snapshot, and come back. */

import {
  type ApiFunction,
  BoundFunction,
  decodeUtf8,
  type HostClass,
  HostObject,
  type HostResult,
  LuaError,
  type LuaValue,
  luaMethod,
  refreshClass,
  refreshObject,
  type ScriptFunction,
  SnapshotError,
  type SnapshotHost,
} from "../lua/index.js";
import type { PendingCall } from "./call.js";
import { makeClass } from "./classes.js";
import { classOf, Handle, type LuaClass } from "./declarations.js";
import { findModule, whenReady } from "./dialects.js";
import { importModule, Modules, type SavedModules } from "./modules.js";
import { Origin, originOf, type Path } from "./names.js";
import type { SandboxOptions } from "./options.js";
import type { Parts } from "./parts.js";
import { classesNamed, findClass, membersOf, type SavedClass, saveClass } from "./saved-classes.js";
import { UNCHECKED } from "./to-lua.js";

/** What `Sandbox.snapshot` needs to know of the game. */
export interface SnapshotOptions {
  /** Plain data, such as an id, by which `restoreObject` will find a host object. Those in `globals` need none. */
  readonly saveObject?: (target: object, kind: LuaClass<never>) => unknown;
  /** Functions that the script has handed to the host, by any names. They come back through `restoreFunction`. */
  readonly functions?: Readonly<Record<string, ScriptFunction>>;
  /** Unfinished calls, by any names. They come back through `restoreCall`. Any other comes back as if `call` had made it. */
  readonly calls?: Readonly<Record<string, PendingCall>>;
  /** Signs the snapshot, in place of the sandbox's own `key`. */
  readonly key?: string | Uint8Array;
}

/** The options of the sandbox that was saved, as they are now, and the way back to the game's objects. */
export interface RestoreOptions<Context = unknown> extends SandboxOptions<Context> {
  /**
   * The host object for what `saveObject` answered, or a handle to it, which settles its class. If there is none, the
   * script's handle is revoked.
   */
  readonly restoreObject?: (data: unknown, kind: LuaClass<never>) => object | undefined;
  /** Gets each of the `functions` that were saved. */
  readonly restoreFunction?: (name: string, fn: ScriptFunction) => void;
  /** Gets each of the `calls` that were saved. */
  readonly restoreCall?: (name: string, call: PendingCall) => void;
}

interface SavedHandle {
  readonly kind: HostClass<never>;
  readonly path: Path | undefined;
  readonly data: unknown;
  readonly revokedAs: string | undefined;
  readonly revokedAt?: number;
}

export function hostForSaving({ boundary, own }: Parts, { saveObject }: SnapshotOptions): SnapshotHost {
  const pathOf = boundary.names.index();
  const ownNames = new Map(Object.entries(own).map(([name, part]) => [part, name]));

  function saveHandle(object: HostObject, { target, kind, revocation }: Handle): SavedHandle {
    const path = revocation ? undefined : pathOf(object);
    const data = revocation ? undefined : saveObject?.(target, kind);
    if (!revocation && path === undefined && data === undefined) {
      throw new SnapshotError(`the script holds a ${kind.name}, and saveObject gave nothing to find it by`);
    }
    const revokedAt = revocation && boundary.ticks.tickOf(revocation);
    return { kind: object.kind, path, data, revokedAs: revocation?.reason, revokedAt };
  }

  function saveFunction(fn: BoundFunction): readonly [string, Path] {
    const path = pathOf(fn);
    if (path !== undefined) return [fn.name, path];
    throw new SnapshotError(
      `the host function ${decodeUtf8(fn.name)} has no name by which it could be found again: list it in the option namedValues`,
    );
  }

  return {
    save(object) {
      if (object instanceof HostObject && object.self instanceof Handle)
        return ["handle", saveHandle(object, object.self)];
      if (object instanceof Modules) return ["modules", object.save()];
      if (originOf(object)) return ["named function", saveFunction(object as BoundFunction)];
      const kind = classOf(object);
      if (kind !== undefined) return ["class", saveClass(kind)];
      return ownNames.has(object) ? ["own", ownNames.get(object)] : undefined;
    },
  };
}

/** Finds in the game as it is now what a snapshot names. */
export class Restorer implements SnapshotHost {
  /** The classes that were found, and those that stand in for the ones that were not. */
  private readonly classes = new Map<HostClass<never>, SavedClass>();
  private readonly objects: HostObject[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly restoreObject: RestoreOptions["restoreObject"],
  ) {}

  restore(name: string, data: unknown): object {
    const { machine, boundary, configuration, own } = this.parts;
    switch (name) {
      case "class":
        return this.restoreClass(data as SavedClass);
      case "handle":
        this.objects.push(this.restoreHandle(data as SavedHandle).object);
        return this.objects.at(-1) as HostObject;
      case "named function":
        return this.restoreFunction(...(data as [string, Path]));
      case "function":
        return this.restoreFunction((data as Path).slice(1).join("."), data as Path);
      case "own":
        return own[data as string];
      default:
        return new Modules(machine, boundary, configuration, ...(data as SavedModules));
    }
  }

  /** Gives the script's objects the members that their classes have now. It must be called within the machine. */
  refreshObjects(): void {
    for (const hostClass of new Set(this.objects.map(({ kind }) => kind))) {
      if (this.classes.get(hostClass)?.members !== membersOf(classOf(hostClass) as LuaClass<object>))
        refreshClass(hostClass);
    }
    for (const object of this.objects) refreshObject(object);
  }

  /** What is at a path. A module is asked for when it is first wanted, and may answer with a promise. */
  find(path: Path): unknown {
    const { boundary, configuration } = this.parts;
    const [source, name] = path;
    if (source !== "module" || boundary.names.has([source, name])) return boundary.names.find(path);
    return whenReady(findModule(configuration, name), (module) => {
      if (module !== undefined) importModule(module, name, boundary);
      return boundary.names.find(path);
    });
  }

  /** As `find`, without waiting. A module that fails is asked for again when one of its functions is called. */
  findNow(path: Path): unknown {
    const found = this.find(path);
    if (!(found instanceof Promise)) return found;
    found.catch(() => undefined);
    return undefined;
  }

  private restoreClass(saved: SavedClass): HostClass<never> {
    const { hostClass } = findClass(saved) ?? makeClass(saved.name, {});
    if (this.classes.has(hostClass))
      throw new SnapshotError(`the snapshot has two classes named ${saved.name}, which cannot be told apart`);
    this.classes.set(hostClass, saved);
    return hostClass;
  }

  private restoreHandle({ kind: hostClass, path, data, revokedAs, revokedAt }: SavedHandle): Handle {
    const { restoreObject } = this;
    const kind = classOf(hostClass) as LuaClass<object>;
    const named = path && this.findNow(path);
    const given =
      named instanceof HostObject && named.kind.name === hostClass.name ? (named.self as Handle) : undefined;
    if (given && (data === undefined || !restoreObject)) return given;
    if (data !== undefined && !restoreObject)
      throw new SnapshotError(`the snapshot needs restoreObject, to find a ${kind.name}`);

    const target = data === undefined ? undefined : restoreObject?.(data, kind);
    if (target instanceof Handle) return target;
    if (target && given?.target === target) return given;
    if (target && findClass(this.classes.get(hostClass) ?? { name: kind.name }) === kind) return kind.wrap(target);
    if (target && classesNamed(kind.name).length > 0) {
      throw new SnapshotError(
        `more than one class is or was named ${kind.name}: give each a name of its own, or have restoreObject answer with a handle`,
      );
    }
    const gone = kind.wrap({});
    gone.revocation = { reason: revokedAs ?? "removed", tick: revokedAt };
    return gone;
  }

  /** A function that the game does not have is looked for again at each call, since it may be set or passed later. */
  private restoreFunction(name: string, path: Path): BoundFunction {
    const origin = new Origin(undefined, undefined, path);
    let declared: ApiFunction<never> | undefined;
    const bind = (found: unknown): ApiFunction<never> | undefined => {
      const source = originOf(found);
      if (source === undefined) return undefined;
      Object.assign(origin, { fn: source.fn, owner: source.owner });
      declared = (found as BoundFunction).declared;
      return declared;
    };
    const run = (fn: ApiFunction<never> | undefined, args: readonly LuaValue[]): HostResult => {
      if (fn === undefined) throw new LuaError(`the game no longer provides the function '${name}'`);
      return fn.body(origin as never, args as never);
    };
    const late = luaMethod([UNCHECKED], (_, args) =>
      declared ? run(declared, args) : whenReady(this.find(path), (found) => run(bind(found), args)),
    );
    return new BoundFunction(name, bind(this.findNow(path)) ?? late, origin);
  }
}
