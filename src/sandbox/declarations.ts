/** What a host declares: functions with checked arguments, and classes of objects. */
import type { HostClass, HostObject, LuaValue } from "../lua/index.js";
import { nextRevocation } from "./ticks.js";

/** Checks one argument. Make it with `arg`. */
export interface Param<Type> {
  /** The type as the Lua language server writes it. */
  readonly type: string;
  /** @internal */
  readonly check: (value: LuaValue, position: number, all: readonly LuaValue[]) => Type;
  /** @internal */
  readonly rest?: boolean;
  /** @internal */
  readonly class?: LuaClass<never>;
}

/** For `luaDefinitions`, which makes it the help that a player's editor shows. */
export interface FunctionDocs {
  readonly doc?: string;
  /** The names of the parameters. */
  readonly params?: readonly string[];
  /** The result: a class, or a type as the Lua language server writes it, such as `number?` or `Ship[]`. */
  readonly returns?: string | LuaClass<never>;
}

type Checked<Params extends readonly Param<unknown>[]> = {
  [Index in keyof Params]: Params[Index] extends Param<infer Type> ? Type : never;
};

export type PlainFunction = (...args: never[]) => unknown;

/** Made by `luaFunction`. */
export class DeclaredFunction {
  /** @internal */
  constructor(
    /** @internal */ readonly params: readonly Param<unknown>[],
    /** @internal */ readonly body: PlainFunction,
    /** @internal */ readonly docs: FunctionDocs,
  ) {}
}

/** Made by `luaMethod`. */
export interface DeclaredMethod<Target> {
  /** @internal */
  readonly params: readonly Param<unknown>[];
  /** @internal */
  readonly body: (target: Target, ...args: never[]) => unknown;
  /** @internal */
  readonly docs: FunctionDocs;
}

/** Declares a function whose arguments are checked, with Lua's usual `bad argument` errors, before `body` runs. */
export function luaFunction<const Params extends readonly Param<unknown>[]>(
  params: Params,
  body: (...args: Checked<Params>) => unknown,
  docs: FunctionDocs = {},
): DeclaredFunction {
  return new DeclaredFunction(params, body as unknown as PlainFunction, docs);
}

/** As `luaFunction`, for a member of a class. `body` gets the host's object first. */
export function luaMethod<Target, const Params extends readonly Param<unknown>[]>(
  params: Params,
  body: (target: Target, ...args: Checked<Params>) => unknown,
  docs: FunctionDocs = {},
): DeclaredMethod<Target> {
  return { params, body: body as unknown as DeclaredMethod<Target>["body"], docs };
}

/** Made by `values`. */
export class Results {
  /** @internal */
  constructor(/** @internal */ readonly list: readonly unknown[]) {}
}

/** What a host function returns to give several results. */
export const values = (...list: unknown[]): Results => new Results(list);

export type Member<Target> = DeclaredMethod<Target> | ((target: Target, ...args: never[]) => unknown);

export interface ClassDefinition<Target> {
  readonly doc?: string;
  /** Called with a colon. Every class also has `isValid`. */
  readonly methods?: Readonly<Record<string, Member<Target>>>;
  /** Fields that a script may read. */
  readonly getters?: Readonly<Record<string, Member<Target>>>;
  /** Fields that a script may assign. Each gets the new value. */
  readonly setters?: Readonly<Record<string, Member<Target>>>;
  /** Such as `__add` and `__tostring`. They get their operands as ordinary arguments. */
  readonly metamethods?: Readonly<Record<string, DeclaredFunction | PlainFunction>>;
  /** What Lua's `type` answers, if not `userdata`. */
  readonly luaType?: string;
}

const classes = new WeakMap<object, LuaClass<object>>();

/** @internal */
export const classOf = (hostClass: object): LuaClass<object> | undefined => classes.get(hostClass);

/** A kind of host object, made by `defineClass`. A script sees the declared members and nothing else. */
export class LuaClass<Target extends object> {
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
}

/** A host object as scripts hold it. Any number of sandboxes may share one. */
export class Handle<Target extends object = object> {
  /** @internal */
  readonly object: HostObject;
  /** @internal */
  revocation: { readonly reason: string; readonly number: number } | undefined = undefined;

  /** @internal */
  constructor(
    readonly kind: LuaClass<never>,
    readonly target: Target,
  ) {
    this.object = kind.hostClass.wrap(this);
  }

  get isValid(): boolean {
    return this.revocation === undefined;
  }

  /** Makes any later use raise "attempt to use a Ship that was `reason` 3 ticks ago". */
  revoke(reason = "removed"): void {
    this.revocation ??= { reason, number: nextRevocation() };
  }
}
