/** Runs a user's Lua as if it stood in a stopped call. */
import { compileNow } from "../compile/compile.js";
import type { Prototype } from "../compile/prototype.js";
import { LuaSyntaxError } from "../errors.js";
import { Box, LuaClosure } from "../jit/closure.js";
import type { LuaFrame } from "../jit/frame.js";
import { A, B, Kind, STRIDE } from "../jit/instructions.js";
import { routineOf } from "../jit/routine.js";
import type { Machine, Outcome, Task } from "../machine.js";
import type { LuaMachine } from "../runtime/lua-machine.js";
import { Native } from "../runtime/native.js";
import type { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import type { Watcher } from "../runtime/watcher.js";
import { type Call, localVariables, upvalueVariables } from "./calls.js";

/** Where some code is to run. */
export interface Setting {
  readonly machine: Machine;
  readonly call: Call | undefined;
  readonly environment: Table;
  /** Whether a host function of this name changes nothing. By default none is taken to. */
  readonly onlyReads?: (name: string) => boolean;
  /** Runs a task, for a host whose functions need something set up first. */
  readonly run?: (task: Task, fuel: number) => Outcome;
}

export class EvaluationError extends Error {
  override readonly name = "EvaluationError";
}

/** Thrown by `look`, before anything has changed. */
export class WouldChange extends EvaluationError {
  constructor() {
    super("That would change the program's state.");
  }
}

/** What looking may allocate. The machine is not charged for it. */
const LOOKING_BYTES = 2 ** 25;

/** These change nothing and call nothing back. The last two number the objects that they are given. */
const HARMLESS = new Set(
  `type select rawget rawlen rawequal next pairs ipairs tonumber getmetatable unpack pack concat len sub byte char find
  match lower upper reverse abs floor ceil min max sqrt fmod modf sin cos tan asin acos atan atan2 exp log pow deg rad
  band bor bxor bnot btest lshift rshift extract assert error`.split(/\s+/),
);
const HARMLESS_ON_PRIMITIVES = new Set(["tostring", "format"]);

/** Halts before the first instruction that could change something that was there before. */
class Guard implements Watcher {
  readonly seesAll = true;
  isHalted = false;
  private readonly made = new WeakSet<object>();
  private making: (() => unknown) | undefined;

  constructor(private readonly onlyReads: Setting["onlyReads"]) {}

  traces = (): boolean => true;
  haltsOn = (): boolean => false;

  haltsAt({ fn, registers, ip }: LuaFrame): boolean {
    const { code } = fn.routine.lowered;
    const [kind, a, count] = [code[ip * STRIDE], code[ip * STRIDE + A], code[ip * STRIDE + B]];
    if (this.making) this.made.add(this.making() as object);
    this.making = kind === Kind.NewTable || kind === Kind.Box ? () => registers[a] : undefined;
    if (kind === Kind.SetUpvalue) this.isHalted = !this.made.has(fn.upvalueCell(a));
    else if (kind === Kind.SetField || kind === Kind.SetIndex) this.isHalted = !this.made.has(registers[a] as object);
    else if (kind === Kind.Call || kind === Kind.TailCall || kind === Kind.Iterate) {
      this.isHalted = !this.mayCall(registers[a], kind === Kind.Iterate ? [] : registers.slice(a + 1, a + 1 + count));
    }
    this.isHalted ||= vm.headroom < LOOKING_BYTES / 2;
    return this.isHalted;
  }

  private mayCall(callee: Value, args: readonly Value[]): boolean {
    if (!(callee instanceof Native)) return true;
    const { name } = callee.spec;
    if (name === "host" || name === "method") return this.onlyReads?.((callee.state as { name: string }).name) === true;
    return HARMLESS.has(name) || (HARMLESS_ON_PRIMITIVES.has(name) && args.every((arg) => typeof arg !== "object"));
  }
}

const withoutPlace = (message: string): string => message.replace(/^\(debugger\):\d+: /, "");

function compile(body: string, names: readonly string[], machine: Machine): Prototype {
  const source = `local ${["_ENV", ...names].join(",")} return function(...) ${body}\nend`;
  try {
    return compileNow(source, "=(debugger)", machine.limits).main.child(0);
  } catch (error) {
    throw error instanceof LuaSyntaxError ? new EvaluationError(withoutPlace(error.message)) : error;
  }
}

/** Throws `EvaluationError`. */
export const checkSyntax = (statements: string, machine: Machine): void => void compile(statements, [], machine);

export function isExpression(code: string, machine: Machine): boolean {
  try {
    checkSyntax(`return ${code}`, machine);
    return true;
  } catch {
    return false;
  }
}

function execute(body: string, setting: Setting, fuel: number, watcher?: Guard): readonly Value[] {
  const { machine, call, environment, run = (task) => task.run({ fuel }) } = setting;
  const { universe } = machine as LuaMachine;
  const mentioned = new Set(body.match(/[A-Za-z_]\w*/g));
  const inScope = call ? [...upvalueVariables(call.fn), ...localVariables(call)] : [];
  const variables = new Map(inScope.filter(({ name }) => mentioned.has(name)).map((each) => [each.name, each]));
  const { gate, watcher: usual } = universe;
  Object.assign(universe, { gate: undefined, watcher });
  try {
    const prototype = compile(body, [...variables.keys()], machine);
    const given = prototype.upvalues.map(({ name }) =>
      variables.has(name) ? variables.get(name)?.get() : environment,
    );
    const boxes = given.map((value) => new Box(value));
    const task = machine.start(
      machine.within(() => LuaClosure.of(routineOf(prototype), boxes)),
      call?.varargs(),
    );
    const outcome = run(task, fuel);
    if (outcome.status === "failed") throw new EvaluationError(withoutPlace(outcome.failure.message));
    if (outcome.status !== "finished") {
      task.abort("abandoned");
      if (watcher?.isHalted) throw new WouldChange();
      const tooLong = `That took too long (limit: evaluationFuel = ${fuel}).`;
      throw new EvaluationError(outcome.status === "paused" ? tooLong : "That has to wait, and time stands still.");
    }
    for (const [index, { value }] of boxes.entries()) {
      if (!Object.is(value, given[index])) variables.get(prototype.upvalues[index].name)?.set?.(value);
    }
    return outcome.values as Value[];
  } finally {
    Object.assign(universe, { gate, watcher: usual });
  }
}

function unmetered<Result>(machine: Machine, work: () => Result, count?: (fuel: number) => void): Result {
  const own = machine as LuaMachine;
  const { spent, censusFuel } = own;
  try {
    return work();
  } finally {
    count?.(own.spent - spent);
    Object.assign(own, { spent, censusFuel });
  }
}

/** Gives an expression's values, and leaves the machine as it was. Throws `EvaluationError`. */
export function lookAt(
  expression: string,
  setting: Setting,
  fuel: number,
  count: (fuel: number) => void,
): readonly Value[] {
  const { memory } = (setting.machine as LuaMachine).universe;
  const { headroom } = memory;
  memory.headroom = LOOKING_BYTES;
  try {
    return unmetered(
      setting.machine,
      () => execute(`return ${expression}`, setting, fuel, new Guard(setting.onlyReads)),
      count,
    );
  } finally {
    memory.headroom = headroom;
  }
}

/** Runs statements, which may change anything that the call could. Throws `EvaluationError`. */
export const performIn = (statements: string, setting: Setting, fuel: number): readonly Value[] =>
  unmetered(setting.machine, () => execute(statements, setting, fuel));
