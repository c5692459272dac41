/** The script that a sandbox has loaded: what each stage of a call runs, and how new code takes the place of old. */
import {
  encodeUtf8,
  type HostValue,
  isFunction,
  type LuaFunction,
  type LuaValue,
  type Machine,
  makeLoad,
} from "../lua/index.js";
import type { Call, Plan, Reload, Scratch } from "./call.js";
import { isDialect } from "./dialects.js";
import type { Environment } from "./environment.js";
import { compileError, LAUNCHER, ScriptError } from "./errors.js";
import LAUNCHER_SOURCE from "./lua/launcher.lua";
import { type Failed, failed } from "./outcome.js";
import { toBytes } from "./to-lua.js";

/** A Lua function to call. Once it has returned, the call goes on to `next` or ends. */
interface Stage {
  readonly fn: LuaValue;
  readonly args: readonly HostValue[];
  readonly next?: Plan;
}

export class Script {
  /** What errors call it. */
  name = "script";
  scratch: Scratch | undefined = undefined;
  private releaseScratch: (() => void) | undefined = undefined;

  constructor(
    private readonly machine: Machine,
    private readonly environment: Environment,
    private readonly isScratch: boolean,
  ) {}

  /** The value of a global, or at a path. */
  get(path: string): LuaValue {
    return this.environment.get(path, this.scratch?.globals);
  }

  noFunction(name: string): Failed {
    return failed(new ScriptError("runtime", `${this.name} has no function '${name}'`, { file: this.name }));
  }

  /** Asked when a call's turn comes, since what it names may not exist until then. `results` are the last stage's. */
  stageOf(call: Call, results: readonly LuaValue[]): Stage | Failed {
    const { machine, scratch } = this;
    const plan = call.plan as Plan;
    if (plan.to === "load") {
      const [name, source] = [encodeUtf8(plan.name), toBytes(plan.source)];
      if (isDialect(name)) return this.begin(call, machine.load(LAUNCHER_SOURCE, `@${LAUNCHER}`), [name, source]);
      const next = { to: "run", name: plan.name } as const;
      return { fn: machine.within(makeLoad), args: [source, `@${name}`, machine.globals], next };
    }
    if (plan.to === "run") {
      const [main, problem] = results;
      return isFunction(main) ? this.begin(call, main, []) : failed(compileError(problem as string, plan.name));
    }
    if (plan.to === "fail") return failed(new ScriptError("memory", plan.message));
    const { target, args } = plan;
    if (typeof target !== "string") return { fn: target, args };
    if (scratch !== undefined && plan.globals === undefined) {
      const globals = this.environment.fresh();
      return { fn: machine.instantiate(scratch.script, globals), args: scratch.args ?? [], next: { ...plan, globals } };
    }
    const fn = this.environment.get(target, plan.globals);
    return isFunction(fn) ? { fn, args } : this.noFunction(target);
  }

  /** Makes what a scratch load has run the script that calls start from. */
  keep(holder: { scratch: Scratch | undefined }): void {
    this.releaseScratch?.();
    this.scratch = holder.scratch;
    this.releaseScratch = this.machine.retain(this.scratch?.globals);
    holder.scratch = undefined;
  }

  /** Lets a reload stand. Those among `older` that had begun can no longer be undone. */
  replace(call: Call, older: readonly Call[]): void {
    const { name, keep, replaced } = call.reload as Reload;
    this.name = name;
    if (replaced !== undefined) this.environment.commit(replaced, keep);
    for (const other of [call, ...older]) {
      if (other !== call && other.reload?.replaced) this.environment.commit(other.reload.replaced, []);
      other.reload = undefined;
    }
  }

  /** Undoes what a call that has failed left half done. */
  fail({ reload }: Call): void {
    if (reload?.replaced !== undefined) this.environment.undo(reload.replaced);
    this.environment.forgetUnfinishedModules();
  }

  /** The stage that runs a script's top level. */
  private begin(call: Call, main: LuaFunction, args: readonly HostValue[]): Stage {
    const { machine, environment } = this;
    if (!this.isScratch) {
      if (call.reload !== undefined) call.reload.replaced = environment.reset();
      return { fn: main, args };
    }
    call.scratch = { script: machine.compiledOf(main), args, globals: environment.fresh() };
    return { fn: machine.instantiate(call.scratch.script, call.scratch.globals), args };
  }
}
