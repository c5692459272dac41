/** `load` and `loadstring`. What they cost in fuel and memory never depends on whether the source was in the cache. */
import { accept, compileIfQuick, compileLater, compileNow, compileWithin, shortNameOf } from "../compile/compile.js";
import type { Chunk } from "../compile/prototype.js";
import { LuaSyntaxError } from "../errors.js";
import type { LuaFunction } from "../host/values.js";
import { andThen, continueIn, pause, runStep, type Step, signal, step, waitFor } from "../runtime/frames.js";
import { fixed, Native, type NativeSpec } from "../runtime/native.js";
import { asString } from "../runtime/operations.js";
import { currentHandler, protectedCall } from "../runtime/protect.js";
import type { Table } from "../runtime/table.js";
import type { Universe } from "../runtime/universe.js";
import { Closure, listOf, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { charge, memoryMessage, mustPause, payToRead, reserve, Signal, spend, vm } from "../runtime/vm.js";
import { isSeasoned } from "../runtime/workload.js";
import { checkFunction, checkString, checkTable, optString } from "./check.js";
import { isBinary, isSealed, undump } from "./dump.js";
import { globalsOf, setEnvironment } from "./environments.js";
import { append, finish, newOutput, type Output } from "./output.js";
import { FUEL_PER_BYTE, type Pacing, pace, startPacing } from "./pacing.js";

const LOAD_FUEL = 3000;
/** The fuel meter holds 32 bits. */
const MOST_FUEL = 2 ** 29;
const READ_FUEL = 10;
const LONGEST_MODE = 16;

/** Compiling holds at least this many copies of the source at once. */
const SOURCE_COPIES = 4;

interface Request {
  readonly name: string;
  readonly mode: string;
  readonly environment: Value;
}

/** A chunk, or why there is none. */
type Compiled = Chunk | string;

const instantiate = step<{ compiled: Compiled; environment: Value }>(
  "load.instantiate",
  ({ compiled, environment }) => {
    if (typeof compiled === "string") {
      charge(compiled.length);
      return [undefined, compiled];
    }
    reserve(compiled.weight);
    const { upvalues } = compiled.main;
    if (upvalues[0]?.name === "_ENV") return vm.universe.instantiate(compiled, environment);
    // A function that was dumped has its `_ENV` anywhere among its upvalues, or nowhere.
    const copy = vm.universe.instantiate(compiled, undefined);
    return setEnvironment(copy, environment as Table);
  },
);

/** Anything but a syntax error is a fault of the host, and Lua learns nothing of it. */
function messageOf(error: unknown, { options }: Universe): string {
  if (error instanceof LuaSyntaxError) return error.message;
  options.onInternalError?.(error);
  return "internal error in 'load'";
}

function attempt<Outcome>(compile: () => Outcome): Outcome | string {
  try {
    return compile();
  } catch (error) {
    return messageOf(error, vm.universe);
  }
}

interface Compiling {
  readonly source: string;
  readonly request: Request;
  compiled?: Compiled;
}

/** A machine that was saved while it waited comes back with nothing compiled, and asks again. */
const afterCompiling: Step<Compiling> = step("load.compiled", ({ source, request, compiled }) =>
  compiled === undefined
    ? loadText(source, request, true)
    : runStep(instantiate, { compiled, environment: request.environment }),
);

const loadPaced: Step<{ job: Pacing; environment: Value }> = step("load.paced", (state) => {
  const { job, environment } = state;
  const { source, name } = job;
  const compiled = attempt(() =>
    pace(
      job,
      (effort) => compileWithin(effort, source, name, vm.universe.limits),
      (answer) => accept(answer, source, name),
    ),
  );
  return compiled === undefined ? pause(loadPaced, state) : runStep(instantiate, { compiled, environment });
});

function loadText(source: string, request: Request, isPaid: boolean): Result {
  const { universe } = vm;
  const { name, environment } = request;
  const { compile } = universe.options;
  const quick = attempt(() => (compile === "inline" ? compileNow : compileIfQuick)(source, name, universe.limits));
  if (quick !== undefined) return runStep(instantiate, { compiled: quick, environment });
  if (compile === "paced") return runStep(loadPaced, { job: startPacing({ source, name }, isPaid), environment });
  const state: Compiling = { source, request };
  const warming = isSeasoned() ? undefined : universe.engine.warmUp?.();
  const done = compileLater(source, name, universe.limits, universe)
    .catch((error) => messageOf(error, universe))
    .then((compiled) => Object.assign(state, { compiled }))
    .then(() => warming);
  return waitFor(done, afterCompiling, state);
}

const loadBinary = step<{ source: string; request: Request }>("load.binary", ({ source, request }, sealed) => {
  const refusal = `${shortNameOf(request.name)}: binary chunk was not made by string.dump in this world`;
  const compiled = sealed ? attempt(() => undump(source)) : refusal;
  return runStep(instantiate, { compiled, environment: request.environment });
});

/** The error for source that the machine has no room to compile, if it has none. */
export function refuseSize(length: number): string | undefined {
  const { memory, limits } = vm.universe;
  return length * SOURCE_COPIES > memory.limit ? memoryMessage(limits.memory) : undefined;
}

export function spendOnSource(length: number, name: string): void {
  spend(LOAD_FUEL + Math.min(name.length >> 2, MOST_FUEL) + Math.min(length * FUEL_PER_BYTE, MOST_FUEL));
}

function loadSource(source: string, request: Request): Result {
  const kind = isBinary(source) ? "binary" : "text";
  const mode = request.mode.slice(0, LONGEST_MODE);
  if (!mode.includes(kind[0])) return [undefined, `attempt to load a ${kind} chunk (mode is ${mode})`];
  const refusal = refuseSize(source.length);
  if (refusal) return [undefined, refusal];
  spendOnSource(kind === "text" ? source.length : 0, request.name);
  if (kind === "binary") return andThen(isSealed(source), loadBinary, { source, request });
  const loaded = loadText(source, request, true);
  return vm.universe.options.vet ? andThen(loaded, vet, source) : loaded;
}

const vet = step<string>("load.vet", (source, loaded) => {
  const [fn] = listOf(loaded as Value);
  const chunk = fn instanceof Closure ? fn.prototype.chunk : undefined;
  const refusal = chunk && vm.universe.options.vet?.(source, chunk);
  return refusal ? [undefined, `${chunk.shortName}:${refusal.join(": ")}`] : loaded;
});

interface Reading {
  readonly reader: Value;
  readonly output: Output;
  readonly request: Request;
  /** An error in the reader goes through the handler of the `xpcall` that `load` is under. */
  readonly handler?: [Value];
}

const nextPiece = (state: Reading): Result => protectedCall(state.reader, NOTHING, state.handler);

/** Takes what the reader answered, and asks for more until it has no more. */
function gather(state: Reading, answer: Result): Result {
  for (let result = answer; result !== SUSPEND; result = nextPiece(state)) {
    const [succeeded, value] = listOf(result);
    if (!succeeded) return [undefined, value];
    if (value === undefined || value === "") return loadSource(finish(state.output), state.request);
    const piece = asString(value);
    if (piece === undefined) return [undefined, "reader function must return a string"];
    append(state.output, piece);
    spend(READ_FUEL);
    if (mustPause()) return pause(read, state);
  }
  return continueIn(afterReader, state);
}

const read: Step<Reading> = step("load.read", (state) => gather(state, nextPiece(state)));
const startReading = step<Reading>("load.start", (state) =>
  runStep(read, { ...state, handler: currentHandler(vm.thread) }),
);
const afterReader: Step<Reading> = step("load.gather", gather);

const loadForHost = fixed("compile", (source, name, environment) =>
  loadText(source as string, { name: name as string, mode: "t", environment }, false),
);

/** A `load` for the running machine's host: `(source, name, environment)`. Only a paced compile costs fuel. */
export const makeLoad = (): LuaFunction => new Native(loadForHost);

const defaultName = (source: string): string => (isBinary(source) ? "=binary string" : source);

export const loadFunctions: NativeSpec[] = [
  /**
   * Compiles a string, or the pieces that a function returns, into a function whose `_ENV` is `environment`, or else
   * the globals. `mode` says whether the source may be text ("t"), binary ("b") or either. On failure it returns nil
   * and the reason.
   */
  fixed("load", (source, name, mode, environment) => {
    const text = asString(source);
    if (text !== undefined) payToRead(text);
    const request: Request = {
      name: optString(name, text === undefined ? "function" : defaultName(text)),
      mode: optString(mode, "bt"),
      environment: environment === undefined ? globalsOf(vm.thread) : checkTable(environment),
    };
    if (text !== undefined) return loadSource(text, request);
    const reader = checkFunction(source);
    signal(Signal.Unwind);
    return continueIn(startReading, { reader, output: newOutput(), request });
  }),

  /** As `load`, for a string only. */
  fixed("loadstring", (source, name) => {
    const text = checkString(source);
    return loadSource(text, {
      name: optString(name, defaultName(text)),
      mode: "bt",
      environment: globalsOf(vm.thread),
    });
  }),
];

export { dump, setDumpKey } from "./dump.js";
