/** What the conversion of values needs to know about the sandbox that they come from or go to. */
import { DEFAULT_MACHINE_LIMITS, type LuaFunction, type Machine, ScriptFunction } from "../lua/index.js";
import { Names } from "./names.js";
import type { SandboxLimits } from "./options.js";
import { Ticks } from "./ticks.js";

export class Boundary {
  readonly ticks = new Ticks();
  readonly names = new Names();
  /** It is the sandbox's own, so that it keeps nothing alive once the sandbox is dropped. */
  private collected: FinalizationRegistry<() => void> | undefined = undefined;

  /** A computer has no `machine` here, since the host cannot call its functions. */
  constructor(
    readonly limits: Pick<SandboxLimits, "copyDepth" | "copySize">,
    private readonly machine?: Machine,
  ) {}

  hold(fn: LuaFunction): ScriptFunction | undefined {
    if (this.machine === undefined) return undefined;
    const forget = this.machine.retain(fn);
    const held = new ScriptFunction(this, fn, forget);
    this.collected ??= new FinalizationRegistry((release) => release());
    this.collected.register(held, forget);
    return held;
  }
}

export const COMPUTERS = new Boundary({ copyDepth: DEFAULT_MACHINE_LIMITS.copyDepth, copySize: 2 ** 20 });

/** Whose Lua is running. A declared function is shared by every sandbox, so it cannot know by itself. */
export const running = { boundary: COMPUTERS };
