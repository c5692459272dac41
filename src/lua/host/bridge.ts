/** Calls from Lua to the functions that the host has declared. */

import { LuaError } from "../errors.js";
import { apply } from "../runtime/calls.js";
import {
  continueIn,
  pause,
  raiseThrown,
  restoreResult,
  runStep,
  type Step,
  signal,
  step,
  waitFor,
} from "../runtime/frames.js";
import { Native, variadic } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { listOf, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { endQuantum, MemoryNeeded, mustPause, payToRead, Signal, spend, vm } from "../runtime/vm.js";
import type { Gate } from "../runtime/watcher.js";
import { adopt, adoptAll, unpackParcels } from "./adopt.js";
import {
  type ApiFunction,
  type BoundFunction,
  Detour,
  Forward,
  type HostResult,
  type HostStep,
  INTERRUPTED,
  isDelay,
} from "./api.js";
import type { Param } from "./args.js";
import { type Packing, pack, startPacking } from "./copy.js";
import { Values } from "./function.js";
import { hasParcel, Parcel } from "./parcel.js";
import type { HostValue, LuaValue } from "./values.js";

/** What a call costs before the function charges for its own work. */
const CALL_FUEL = 40;

const hostSpec = variadic<BoundFunction>("host", (args, bound) => callHost(bound, args));

export const hostNative = (bound: BoundFunction): Native => new Native(hostSpec, bound);

/** Whether the argument at `index` is a table that has to be copied before the function sees it. */
function needsCopy({ params }: ApiFunction<never>, args: readonly unknown[], index: number): boolean {
  const param = index < params.length ? params[index] : params.at(-1)?.rest && params.at(-1);
  return args[index] instanceof Table && typeof param === "object" && param.copies === true;
}

export function callHost(bound: BoundFunction, args: readonly Value[]): Result {
  spend(CALL_FUEL + args.length);
  for (let index = 0; index < args.length; index++) {
    const value = args[index];
    if (typeof value === "string") payToRead(value);
  }
  for (let index = 0; index < args.length; index++) {
    if (typeof args[index] === "object" && needsCopy(bound.declared, args, index)) {
      return runStep(copyArguments, { bound, args: [...args], index });
    }
  }
  return runBody(bound, args);
}

const copyArguments: Step<{ bound: BoundFunction; args: unknown[]; index: number; packing?: Packing }> = step(
  "copyArguments",
  (state) => {
    const { bound, args } = state;
    for (; state.index < args.length; state.index++) {
      if (!needsCopy(bound.declared, args, state.index)) continue;
      state.packing ??= startPacking(args[state.index] as Table);
      const parcel = pack(state.packing);
      if (parcel === undefined) return pause(copyArguments, state);
      state.packing = undefined;
      args[state.index] = parcel;
    }
    return runBody(bound, args as Value[]);
  },
);

const checked = (params: readonly Param<unknown>[], args: readonly LuaValue[], index: number): unknown =>
  params[index].check(index < args.length ? args[index] : undefined, index + 1, args);

/** Few functions take more than three arguments, and the rest need no list made. */
function checkAndCall(declared: ApiFunction<never>, self: unknown, args: readonly LuaValue[]): HostResult {
  const { params } = declared;
  const body = declared.body as (...args: unknown[]) => HostResult;
  if (!declared.takesSelf) return body(...params.map((_, index) => checked(params, args, index)));
  switch (params.length) {
    case 0:
      return body(self);
    case 1:
      return body(self, checked(params, args, 0));
    case 2:
      return body(self, checked(params, args, 0), checked(params, args, 1));
    case 3:
      return body(self, checked(params, args, 0), checked(params, args, 1), checked(params, args, 2));
    default:
      return body(self, ...params.map((_, index) => checked(params, args, index)));
  }
}

/** Halts the machine if its gate is closed. */
function isBlocked(gate: Gate): boolean {
  gate.isBlocking = gate.calls >= gate.limit && !vm.universe.isNested();
  if (gate.isBlocking) signal(Signal.Halt);
  else gate.calls++;
  return gate.isBlocking;
}

const runBodyLater: Step<{ bound: BoundFunction; args: readonly LuaValue[] }> = step("hostBody", ({ bound, args }) =>
  runBody(bound, args),
);

function runBody(bound: BoundFunction, args: readonly LuaValue[]): Result {
  const { name, declared, self, errorLevel } = bound;
  const { gate } = vm.universe;
  if (gate !== undefined && isBlocked(gate)) return continueIn(runBodyLater, { bound, args });
  try {
    const answer = checkAndCall(declared, self, args);
    if (answer instanceof Forward) return forward(answer);
    const result = finish(answer, name);
    // Fuel does not say how long the host took, so look at the clock.
    if (declared.isQuick === false) endQuantum();
    return result !== SUSPEND && mustPause() ? pause(restoreResult, result) : result;
  } catch (thrown) {
    if (!(thrown instanceof MemoryNeeded)) return raiseThrown(thrown, name, errorLevel);
    // It will be made again, or not, as the censuses happen to fall.
    if (gate !== undefined) gate.calls--;
    throw thrown;
  }
}

/** The target gets a frame of its own, for the level of its errors, and looks at the clock for both. */
const forward = ({ target, args }: Forward): Result => apply(hostNative(target), args as readonly Value[]);

/** Acts on what a host function or step returned. */
function finish(result: HostResult, name: string): Result {
  if (result === undefined) return NOTHING;
  if (typeof result !== "object") return adopt(result);
  if (result instanceof Values) return deliver(result.list);
  if (result instanceof Parcel) return deliver([result]);
  if (result instanceof Detour) return takeDetour(result);
  if (result instanceof Forward) return forward(result);
  return result instanceof Promise ? block(result, name) : adopt(result as HostValue);
}

function deliver(input: readonly HostValue[]): Result {
  return hasParcel(input) ? runStep(unpackParcels, { input }) : adoptAll(input);
}

/** A host step and its state. It is a class so that the census leaves the host's data alone. */
export class Continuation {
  constructor(
    readonly next: HostStep<never>,
    readonly state: unknown,
  ) {}
}

const continueInHost: Step<Continuation> = step("hostStep", (continuation, result) => {
  const { next, state } = continuation;
  const { gate } = vm.universe;
  if (gate !== undefined && isBlocked(gate)) {
    continueIn(restoreResult, result);
    return continueIn(continueInHost, continuation);
  }
  spend(CALL_FUEL);
  return finish(next.run(state as never, listOf(result)), next.name);
});

function takeDetour({ action, args, step: next, state }: Detour): Result {
  const values = adoptAll(args);
  let result: Result = NOTHING;
  if (action === "yield") result = signal(Signal.Yield, values);
  else if (action !== "pause") result = apply(adopt(action.call), values);
  if (next === undefined) return result;
  if (result !== SUSPEND) {
    // Steps that ask for one detour after another are a loop. Going round by the driver keeps it off the stack.
    endQuantum();
    signal(mustPause() ? Signal.Pause : Signal.Unwind);
    continueIn(restoreResult, result);
  }
  return continueIn(continueInHost, new Continuation(next, state));
}

/** How a promise ended. It is a class so that the census leaves the host's value alone. */
export class Settlement {
  value: unknown = undefined;
  rejected = false;

  constructor(readonly name: string) {}
}

const afterPromise = step<Settlement>("afterPromise", ({ value, rejected, name }) =>
  rejected ? raiseThrown(value, name) : finish(value as HostResult, name),
);

function block(promise: Promise<unknown>, name: string): Result {
  const settlement = new Settlement(name);
  // This is what a machine finds if it is restored from a snapshot that was taken while it waited.
  if (!isDelay(promise)) Object.assign(settlement, { value: new LuaError(INTERRUPTED), rejected: true });
  const settled = promise.then(
    (value) => Object.assign(settlement, { value, rejected: false }),
    (value) => Object.assign(settlement, { value, rejected: true }),
  );
  return waitFor(settled, afterPromise, settlement);
}
