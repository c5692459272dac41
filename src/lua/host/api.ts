/**
 * Named sets of host functions, and what their bodies may return.
 *
 * An API is defined once and bound to some state for each computer or handle, so a thousand computers share its
 * code, and each of its functions has a name that means the same in any process.
 */
import type { FunctionDocs, HostFunction, Values } from "./function.js";
import type { HostValue, LuaValue } from "./values.js";

/** What a host function does once a yield or a call that it asked for has returned. */
export interface HostStep<State> {
  readonly name: string;
  readonly run: (state: State, results: readonly LuaValue[]) => HostResult;
}

/** Snapshots store steps and APIs by name. Of two with one name, the later is found. */
const steps = new Map<string, HostStep<never>>();
const apis = new Map<string, Api<never>>();
const owners = new WeakMap<ApiFunction<never>, readonly [api: string, member: string]>();

export const hostStepNamed = (name: string): HostStep<never> | undefined => steps.get(name);
export const apiNamed = (name: string): Api<never> | undefined => apis.get(name);
export const ownerOf = (declared: ApiFunction<never>): readonly [string, string] | undefined => owners.get(declared);

export function hostStep<State>(name: string, run: HostStep<State>["run"]): HostStep<State> {
  const defined = { name, run };
  steps.set(name, defined);
  return defined;
}

/** A request to do something that a host function cannot do and return from at once. */
export class Detour {
  constructor(
    readonly action: "yield" | "pause" | { readonly call: LuaValue },
    readonly args: readonly HostValue[],
    readonly step: HostStep<never> | undefined,
    readonly state: unknown,
  ) {}
}

/** Yields the calling coroutine, and continues in `step` with the values that it is resumed with. */
export const yieldThen = <State>(args: readonly HostValue[], step: HostStep<State>, state: State): Detour =>
  new Detour("yield", args, step, state);

/** Lets other machines run if this one's slice is over, and continues in `step`. It is how long work is sliced. */
export const pauseThen = <State>(step: HostStep<State>, state: State): Detour => new Detour("pause", [], step, state);

/** Calls a Lua function, which may yield or fail. Its results go to `step`, or else to the host function's caller. */
export const callThen = <State>(
  target: NonNullable<LuaValue>,
  args: readonly HostValue[],
  step?: HostStep<State>,
  state?: State,
): Detour => new Detour({ call: target }, args, step, state);

/** Why host work failed that was still under way when its machine was saved. */
export const INTERRUPTED = "Interrupted by hibernation";

const delays = new WeakSet<Promise<unknown>>();

/** Marks a promise that only holds a machine up. A restored machine carries on, where any other promise would fail. */
export function asDelay(promise: Promise<void>): Promise<void> {
  delays.add(promise);
  return promise;
}

export const isDelay = (promise: Promise<unknown>): boolean => delays.has(promise);

/** `undefined` returns nothing and `null` returns nil. A promise blocks the whole machine until it settles. */
export type HostResult = Answer | Forward | Promise<Answer>;

// biome-ignore lint/suspicious/noConfusingVoidType: a body without a return statement must be accepted
type Answer = void | HostValue | Values<HostValue> | Detour;

/** A function that takes and gives Lua's own values. */
export type ApiFunction<Self> = HostFunction<Self, HostResult>;

/**
 * Functions by name, and above each its entry in the manual, from which `moonrack types` is made:
 *
 *     "getOutput(side): boolean": "Returns whether one side emits a signal.",
 *     getOutput: luaMethod([aSide], (redstone, side) => redstone.output[side] > 0),
 */
export type Members<Self> = Readonly<Record<string, ApiFunction<Self> | string>>;

const SIGNATURE = /^\w+\((.*?)\)(?:: (.+))?$/;

/** A named set of functions over one kind of state. */
export class Api<Self> {
  readonly members: ReadonlyMap<string, ApiFunction<Self>>;

  constructor(
    readonly name: string,
    private readonly entries: Members<Self>,
  ) {
    this.members = new Map(
      Object.entries(entries).filter((entry): entry is [string, ApiFunction<Self>] => typeof entry[1] !== "string"),
    );
    apis.set(name, this as Api<never>);
    for (const [member, declared] of this.members) if (!owners.has(declared)) owners.set(declared, [name, member]);
  }

  docsOf(member: string): FunctionDocs | undefined {
    const signature = Object.keys(this.entries).findLast((key) => key.startsWith(`${member}(`));
    if (signature === undefined) return this.members.get(member)?.docs;
    const [, params, returns] = SIGNATURE.exec(signature) as string[];
    return { doc: this.entries[signature] as string, params: params === "" ? [] : params.split(", "), returns };
  }

  /** If `self` has a numeric `luaBytes`, that much counts as memory for as long as Lua can reach a function. */
  bind(self: Self): BoundApi {
    return new BoundApi(this as Api<never>, self);
  }
}

export const defineApi = <Self>(name: string, members: Members<Self>): Api<Self> => new Api(name, members);

/** An API of one function, so that snapshots know it by name. The answer binds it to some state. */
export function defineFunction<Self>(name: string, declared: ApiFunction<Self>): (self: Self) => BoundFunction {
  defineApi(`function ${name}`, { [name]: declared });
  return (self) => new BoundFunction(name, declared, self);
}

/** Reaches Lua as a table of functions. */
export class BoundApi {
  constructor(
    readonly api: Api<never>,
    readonly self: unknown,
  ) {}

  /** One of the functions, if there is one of that name. */
  member(name: string): BoundFunction | undefined {
    const declared = this.api.members.get(name);
    return declared && new BoundFunction(name, declared, this.self);
  }
}

/** Reaches Lua as a function. */
export class BoundFunction {
  /** Whose position its errors get, if they do not say: see `LuaError`. Few have one, so the rest keep no room for it. */
  declare readonly errorLevel?: number;

  constructor(
    readonly name: string,
    readonly declared: ApiFunction<never>,
    readonly self: unknown,
    errorLevel?: number,
  ) {
    if (errorLevel !== undefined) this.errorLevel = errorLevel;
  }

  /**
   * Checks the arguments and calls the function on behalf of another host function, which returns the result.
   * That one is taken to have a wrapper in Lua, so errors are blamed on the wrapper's caller.
   */
  forward(args: readonly LuaValue[]): Forward {
    return new Forward(new BoundFunction(this.name, this.declared, this.self, 3), args);
  }
}

/** A request to call another host function with values that are the machine's own already. */
export class Forward {
  constructor(
    readonly target: BoundFunction,
    readonly args: readonly LuaValue[],
  ) {}
}
