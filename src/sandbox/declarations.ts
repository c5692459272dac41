/** The classes of objects that a host declares, and their handles. */
import type { HostClass, HostFunction, HostObject, LuaValue, ObjectKind } from "../lua/index.js";
import { running } from "./boundary.js";
import { nextRevocation, type Revocation } from "./ticks.js";

/** Made by `luaFunction`. */
export type DeclaredFunction = HostFunction<unknown>;

/** Made by `luaMethod`. */
export type DeclaredMethod<Target> = HostFunction<Target>;

export type PlainFunction = (...args: never[]) => unknown;

export type Member<Target> = DeclaredMethod<Target> | ((target: Target, ...args: never[]) => unknown);

/** The members of a class. Each is a `luaMethod`, or a plain function that gets the host's object first. */
export interface ClassDefinition<Target> {
  /** For `luaDefinitions`. */
  readonly doc?: string;
  /** Called with a colon. Every class also has `isValid`. */
  readonly methods?: Readonly<Record<string, Member<Target>>>;
  /** Fields that a script may read. */
  readonly getters?: Readonly<Record<string, Member<Target>>>;
  /** Fields that a script may assign. Each gets the new value. */
  readonly setters?: Readonly<Record<string, Member<Target>>>;
  /** Such as `__add` and `__tostring`. They get their operands as ordinary arguments. `__index` and `__newindex` are asked only about undeclared names. */
  readonly metamethods?: Readonly<Record<string, DeclaredFunction | PlainFunction>>;
  /** What Lua's `type` answers, if not `userdata`. */
  readonly luaType?: string;
}

const classes = new WeakMap<object, LuaClass<object>>();

/** @internal */
export const classOf = (hostClass: object): LuaClass<object> | undefined => classes.get(hostClass);

/** A kind of host object, made by `defineClass`. A script sees the declared members and nothing else. */
export class LuaClass<Target extends object> implements ObjectKind<Target> {
  private readonly handles = new WeakMap<object, Handle>();

  /** @internal */
  constructor(
    readonly name: string,
    /** @internal */ readonly definition: ClassDefinition<Target>,
    /** @internal */ readonly hostClass: HostClass<Handle>,
  ) {
    classes.set(hostClass, this as unknown as LuaClass<object>);
  }

  /** The handle to give to scripts. An object keeps its handle until that is revoked, and then gets a new one. */
  wrap<Wrapped extends Target>(target: Wrapped): Handle<Wrapped> {
    let handle = this.handles.get(target);
    if (!handle?.isValid) {
      handle = new Handle(this, target);
      this.handles.set(target, handle);
    }
    return handle as Handle<Wrapped>;
  }

  /** @internal */
  unwrap(value: unknown): unknown {
    return value instanceof Handle && value.kind === this ? running.boundary.targetOf(value) : undefined;
  }
}

/** A host object as scripts hold it. Any number of sandboxes may share one. */
export class Handle<Target extends object = object> {
  /** @internal */
  readonly object: HostObject;
  /** @internal */
  revocation: Revocation | undefined = undefined;

  /** @internal */
  constructor(
    /** Its class. */
    readonly kind: LuaClass<never>,
    /** The host's object. */
    readonly target: Target,
  ) {
    this.object = kind.hostClass.wrap(this);
  }

  /** False once it has been revoked for every sandbox. */
  get isValid(): boolean {
    return this.revocation === undefined;
  }

  /** Makes any later use raise "attempt to use a Ship that was `reason` 3 ticks ago". For one sandbox, see `Sandbox.revoke`. */
  revoke(reason = "removed"): void {
    this.revocation ??= { reason, number: nextRevocation() };
  }
}

/** @internal */
export function handleIn(value: LuaValue): Handle | undefined {
  const self = typeof value === "object" && value.type === "userdata" ? value.object.self : undefined;
  return self instanceof Handle ? self : undefined;
}
