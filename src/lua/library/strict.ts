/** Strict globals: reading one that was never assigned is an error, and so is creating one inside a function. */
import { didYouMean } from "../../base/suggest.js";
import { isTopLevel } from "../compile/prototype.js";
import { LuaError } from "../errors.js";
import type { LuaTable } from "../host/values.js";
import { call2 } from "../runtime/calls.js";
import { andThen, continueIn, step, unwind } from "../runtime/frames.js";
import { Native, variadic } from "../runtime/native.js";
import { index, rawAssign } from "../runtime/operations.js";
import { READ_ONLY, Table } from "../runtime/table.js";
import { Callable, Closure, first, type Result, type Value } from "../runtime/values.js";
import { spend, vm } from "../runtime/vm.js";

/** The field of the metatable that lists the names which may be nil. */
const DECLARED = "__declared";

/** A script decides how many globals there are and how long their names are, so only so many are looked at. */
const MAX_NAMES = 2000;
const MAX_NAME_LENGTH = 100;
const MAX_PARENTS = 8;
const NAME_FUEL = 30;

interface Access {
  readonly environment: Table;
  readonly declared: Table;
  /** The `__index` that the environment had before. */
  readonly fallback: Value;
  readonly key: Value;
  readonly value?: Value;
}

type Strictness = Pick<Access, "environment" | "declared" | "fallback">;

function namesIn(table: Value, names: string[] = [], parents = 0): string[] {
  if (!(table instanceof Table) || parents > MAX_PARENTS) return names;
  let seen = 0;
  for (const [key] of table.entries()) {
    if (++seen > MAX_NAMES) break;
    spend(NAME_FUEL);
    if (typeof key === "string" && key.length <= MAX_NAME_LENGTH) names.push(key);
  }
  return namesIn(table.meta?.get("__index"), names, parents + 1);
}

function refusal({ environment, declared, fallback, key }: Access, problem: string): LuaError {
  const name = (key as string).slice(0, MAX_NAME_LENGTH);
  const suggestion = didYouMean(
    name,
    [declared, environment, fallback].flatMap((table) => namesIn(table)),
  );
  return new LuaError(`attempt to ${problem.replace("%s", () => name)}${suggestion ? `. ${suggestion}` : ""}`);
}

const isDeclared = ({ declared, key }: Access): boolean => typeof key !== "string" || declared.get(key) !== undefined;

function inherited({ environment, fallback, key }: Access): Result {
  if (fallback === undefined) return undefined;
  return fallback instanceof Callable ? call2(fallback, environment, key) : index(fallback, key);
}

const finishRead = step<Access>("strict.read", (access, found) => {
  if (first(found) !== undefined || isDeclared(access)) return first(found);
  throw refusal(access, "read undeclared global '%s'");
});

const read = variadic<Strictness>("strict.__index", ([, key], strictness) => {
  const access = { ...strictness, key };
  return andThen(inherited(access), finishRead, access);
});

function store({ environment, declared, key, value }: Access): Result {
  if (typeof key === "string") declared.set(key, true);
  return rawAssign(environment, key, value);
}

/** Runs once the stack has been saved, so that it can see who is assigning. */
const checkWriter = step<Access>("strict.checkWriter", (access) => {
  const writer = vm.thread.activations(2)[1]?.fn;
  if (!(writer instanceof Closure) || isTopLevel(writer.prototype)) return store(access);
  throw refusal(access, "create global '%s' inside a function (declare it at the top level, or make it local)");
});

const finishWrite = step<Access>("strict.write", (access, found) => {
  if (first(found) !== undefined) return store(access);
  unwind();
  return continueIn(checkWriter, access);
});

const write = variadic<Strictness>("strict.__newindex", ([, key, value], strictness) => {
  const access = { ...strictness, key, value };
  return isDeclared(access) ? store(access) : andThen(inherited(access), finishWrite, access);
});

/**
 * Makes a table of the running machine a strict environment. The names that it has, and those that it inherits through
 * `__index`, count as declared. It gets a metatable of its own, since the old one may be shared.
 */
export function makeStrict(table: LuaTable): void {
  const environment = table as Table;
  if (environment.meta?.get(DECLARED) !== undefined) return;
  if (environment.isReadOnly) throw new LuaError(READ_ONLY);
  if (environment.meta?.get("__metatable") !== undefined) throw new LuaError("cannot change a protected metatable");
  const declared = new Table();
  for (const name of namesIn(environment, [], MAX_PARENTS)) declared.set(name, true);
  const strictness: Strictness = { environment, declared, fallback: environment.meta?.get("__index") };
  const meta = new Table();
  meta.setConstant("__index", new Native(read, strictness));
  meta.setConstant("__newindex", new Native(write, strictness));
  meta.setConstant(DECLARED, declared);
  environment.meta = meta;
}

/** Lets a name be nil in an environment, if that is strict. */
export function declareGlobal(environment: LuaTable, name: string): void {
  const declared = environment.getMetatable()?.get(DECLARED);
  if (declared instanceof Table) declared.set(name, true);
}
