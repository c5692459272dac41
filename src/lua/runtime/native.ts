/** Functions written in TypeScript. The wrappers here turn what a body throws into a signal, so no call throws. */
import type { LibraryName } from "../machine.js";
import { dispatch } from "./calls.js";
import {
  type Activation,
  andThen,
  continueIn,
  Frame,
  lastSaved,
  makeRoom,
  pause,
  raiseThrown,
  restoreResult,
  saveCall,
  step,
} from "./frames.js";
import { HookFrame, hookWants } from "./hooks.js";
import type { Table } from "./table.js";
import { Callable, type Code, type Result, type Returned, SUSPEND, type Tracer, type Value } from "./values.js";
import { charge, isOverdrawn, MemoryNeeded, Signal, vm } from "./vm.js";

const NATIVE_BYTES = 120;

/** The code of a native function, shared by every machine. */
export interface NativeSpec {
  /** What Lua calls it. */
  readonly name: string;
  readonly code: Code<Native>;
  readonly invoke: (native: Native, args: readonly Value[]) => Result;
  /** Of one made by `fixed`. */
  readonly body?: FixedBody;
}

type FixedBody = (a: Value, b: Value, c: Value, d: Value, count: number) => Result;

export interface Library {
  readonly name: LibraryName;
  readonly functions: readonly NativeSpec[];
  /** Adds what is not a function, and second names. */
  open?(table: Table): void;
}

export class Native extends Callable {
  /** `hookfunction` replaces this, with `code` and `state`. */
  declare spec: NativeSpec;
  declare state: unknown;
  /** Absent until a yield passes it, as happens to few natives. One for each yield would slow coroutines by a twelfth. */
  declare private frame?: NativeFrame;

  constructor(spec: NativeSpec, state?: unknown) {
    super();
    this.tag = undefined;
    this.code = spec.code;
    this.spec = spec;
    this.state = state;
    charge(NATIVE_BYTES);
  }

  invoke(args: readonly Value[]): Result {
    return this.spec.invoke(this, args);
  }

  /** What to return for the body's result. */
  settle(result: Result): Result {
    if (result === SUSPEND) return this.suspend();
    return isOverdrawn() ? pause(restoreResult, result) : result;
  }

  /** Saves the frame that shows this function on the stack. */
  suspend(): typeof SUSPEND {
    // A slice can end in any native, and V8 would throw away the code that calls one if it gained a field.
    if (vm.signal !== Signal.Yield) return saveCall(new NativeFrame(this));
    this.frame ??= new NativeFrame(this);
    return saveCall(this.frame);
  }

  /** Deals with what the body threw when it was called with `args`. */
  recover(thrown: unknown, args: readonly Value[]): typeof SUSPEND {
    if (thrown instanceof MemoryNeeded) {
      makeRoom(thrown.bytes);
      return continueIn(retry, { native: this, args });
    }
    raiseThrown(thrown, this.spec.name);
    return this.suspend();
  }

  trace(tracer: Tracer): void {
    tracer.count(NATIVE_BYTES);
    this.state = tracer.visit(this.state as Value);
  }
}

const retry = step<{ native: Native; args: readonly Value[] }>("retry", ({ native, args }) => dispatch(native, args));

/** Passes its callee's result on. It is there for tracebacks and levels, and to be counted as a call. */
export class NativeFrame extends Frame implements Activation {
  constructor(readonly fn: Native) {
    super();
  }

  override get size(): number {
    return 1;
  }

  override get passesOn(): boolean {
    return true;
  }

  get pc(): number {
    return -1;
  }

  get tail(): boolean {
    return false;
  }

  resume(result: Returned): Result {
    return hookWants("return") ? andThen(new HookFrame(["return"], this).resume(), restoreResult, result) : result;
  }

  trace(tracer: Tracer): void {
    tracer.visit(this.fn);
  }

  override activations(): Activation[] {
    return [this];
  }

  getRegister(): Value {
    return undefined;
  }

  setRegister(): void {}

  varargs(): Value[] {
    return [];
  }
}

/** Whether a hook is listening for calls or returns. An engine then makes its calls with `dispatchHooked`. */
export const hooksCalls = (): boolean => hookWants("call") || hookWants("return");

/** `dispatch`, with the events of a call to a native. The engines fire those of Lua functions. */
export function dispatchHooked(callee: Value, args: readonly Value[]): Result {
  if (!(callee instanceof Native)) return dispatch(callee, args);
  return andThen(new HookFrame(["call"], new NativeFrame(callee)).resume(), afterCallHook, { native: callee, args });
}

const afterCallHook = step<{ native: Native; args: readonly Value[] }>("hook.call", ({ native, args }) => {
  const result = dispatch(native, args);
  if (result !== SUSPEND) return new NativeFrame(native).resume(result);
  // One that only paused after its work has saved no frame to fire the return event.
  return lastSaved() instanceof NativeFrame ? SUSPEND : native.suspend();
});

/** Every native's code, so that a snapshot can find it by name. They are all made as their modules load. */
export const allNatives: NativeSpec[] = [];

function listed(spec: NativeSpec): NativeSpec {
  allNatives.push(spec);
  return spec;
}

type ListBody<State> = (args: readonly Value[], state: State) => Result;

function invokerFor<State>(body: ListBody<State>): NativeSpec["invoke"] {
  return (native, args) => {
    try {
      return native.settle(body(args, native.state as State));
    } catch (thrown) {
      return native.recover(thrown, args);
    }
  };
}

/** A function that takes its arguments as a list, and the state that its `Native` was made with. */
export function variadic<State = undefined>(name: string, body: ListBody<State>): NativeSpec {
  const invoke = invokerFor(body);
  return listed({
    name,
    invoke,
    code(...args) {
      return invoke(this, args);
    },
  });
}

function withList(this: Native, ...args: Value[]): Result {
  return this.invoke(args);
}

/**
 * A function of up to four arguments, which are passed without making a list. `count` is how many there were.
 * `many` serves calls with more; without it the rest are ignored.
 */
export function fixed(name: string, body: FixedBody, many?: ListBody<undefined>): NativeSpec {
  const invoke = invokerFor((args) =>
    many !== undefined && args.length > 4
      ? many(args, undefined)
      : body(args[0], args[1], args[2], args[3], args.length),
  );
  return listed({
    name,
    invoke,
    body,
    code(a, b, c, d) {
      // biome-ignore lint/complexity/noArguments: a rest parameter would be a list made at every call
      const count = arguments.length;
      // biome-ignore lint/complexity/noArguments: as above
      if (count > 4) return withList.apply(this, arguments as unknown as Value[]);
      try {
        const result = body(a, b, c, d, count);
        return this.settle(result);
      } catch (thrown) {
        return this.recover(thrown, [a, b, c, d].slice(0, count));
      }
    },
  });
}

/** A function with state of its own, such as an iterator. */
export function stateful<State>(name: string, body: (state: State, a: Value, b: Value) => Result): NativeSpec {
  function code(this: Native, a?: Value, b?: Value): Result {
    try {
      const result = body(this.state as State, a, b);
      return this.settle(result);
    } catch (thrown) {
      return this.recover(thrown, [a, b]);
    }
  }
  return listed({ name, code, invoke: (native, args) => code.call(native, args[0], args[1]) });
}
