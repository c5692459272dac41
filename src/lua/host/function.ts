/**
 * The one way to declare a function for Lua.
 *
 * Whoever hands a declaration to a machine decides what its values look like. In an `Api` they are Lua's own: strings
 * are bytes, and tables are live. Among a game's `globals` they are converted: strings are text, and tables are copies.
 */
import type { ObjectKind, Param } from "./args.js";

/** The help that a player's editor shows for a function. */
export interface FunctionDocs {
  /** What the function does. */
  readonly doc?: string;
  /** The names of the parameters. */
  readonly params?: readonly string[];
  /** The result: a class, or a type as the Lua language server writes it, such as `number?` or `Ship[]`. */
  readonly returns?: string | ObjectKind<never>;
}

/** Made by `luaFunction` or `luaMethod`. */
export class HostFunction<Self, Result = unknown> {
  /** @internal */
  constructor(
    /** @internal */ readonly params: readonly Param<unknown>[],
    /** @internal */ readonly body: (self: Self, ...args: never[]) => Result,
    /** @internal */ readonly takesSelf: boolean,
    /** @internal */ readonly docs?: FunctionDocs,
    /** @internal */ readonly isQuick = false,
  ) {}
}

export type Checked<Params extends readonly Param<unknown>[]> = {
  [Index in keyof Params]: Params[Index] extends Param<infer Type> ? Type : never;
};

/**
 * Declares a function whose arguments are checked, with Lua's usual `bad argument` errors, before `body` runs.
 *
 * @param params One check from `arg` for each argument.
 * @param body Gets the checked arguments. It throws a `LuaError` to fail.
 * @param docs For `luaDefinitions`.
 */
export function luaFunction<const Params extends readonly Param<unknown>[], Result = unknown>(
  params: Params,
  body: (...args: Checked<Params>) => Result,
  docs?: FunctionDocs,
): HostFunction<unknown, Result> {
  return new HostFunction(params, body as never, false, docs);
}

/** As `luaFunction`, for a member of a class or an API. `body` gets the host's object first. */
export function luaMethod<Self, const Params extends readonly Param<unknown>[], Result = unknown>(
  params: Params,
  body: (self: Self, ...args: Checked<Params>) => Result,
  docs?: FunctionDocs,
): HostFunction<Self, Result> {
  return new HostFunction(params, body as never, true, docs);
}

/** @internal As `luaMethod`, for a body whose fuel says how long it takes, so that no look at the clock need follow it. */
export const quickMethod: typeof luaMethod = (params, body, docs) =>
  new HostFunction(params, body as never, true, docs, true);

/** Made by `values`. */
export class Values<Item = unknown> {
  /** @internal */
  constructor(/** @internal */ readonly list: readonly Item[]) {}
}

/** What a host function returns to give several results, or none. */
export const values = <List extends readonly unknown[]>(...list: List): Values<List[number]> => new Values(list);
