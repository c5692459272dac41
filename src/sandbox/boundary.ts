/** What the conversion of values needs to know about the sandbox that they come from or go to. */
import { DEFAULT_MACHINE_LIMITS, LuaError } from "../lua/index.js";
import type { Handle } from "./declarations.js";
import type { HeldFunctions } from "./held.js";
import { Names } from "./names.js";
import type { SandboxLimits } from "./options.js";
import type { Sandbox } from "./sandbox.js";
import { type Revocation, Ticks } from "./ticks.js";

export class Boundary {
  readonly ticks = new Ticks();
  readonly names = new Names();
  /** The handles that have been revoked for this sandbox alone. */
  readonly hidden = new Map<Handle, Revocation>();
  private sweepAt = 64;

  /** A computer has neither `held` nor `sandbox`, since the host cannot call its functions. */
  constructor(
    readonly limits: Pick<SandboxLimits, "copyDepth" | "copySize">,
    readonly held?: HeldFunctions,
    readonly sandbox?: Sandbox,
  ) {}

  hide(handle: Handle, reason: string): void {
    const { hidden } = this;
    if (!hidden.has(handle)) hidden.set(handle, { reason, tick: this.ticks.count });
    if (hidden.size < this.sweepAt) return;
    for (const other of hidden.keys()) if (!other.isValid) hidden.delete(other);
    this.sweepAt = 64 + 2 * hidden.size;
  }

  isHidden(handle: Handle): boolean {
    return this.hidden.size > 0 && this.hidden.has(handle) && handle.isValid;
  }

  canUse(handle: Handle): boolean {
    return handle.isValid && !this.isHidden(handle);
  }

  /** The host's object. It raises if the script may not use it. */
  targetOf(handle: Handle): object {
    if (this.canUse(handle)) return handle.target;
    const revocation = (handle.revocation ?? this.hidden.get(handle)) as Revocation;
    const { name } = handle.kind;
    const what = `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
    throw new LuaError(`attempt to use ${what} that was ${revocation.reason}${this.ticks.describe(revocation)}`);
  }
}

export const COMPUTERS = new Boundary({ copyDepth: DEFAULT_MACHINE_LIMITS.copyDepth, copySize: 2 ** 20 });

/** Whose Lua is running. A declared function is shared by every sandbox, so it cannot know by itself. */
export const running = { boundary: COMPUTERS };

/**
 * The sandbox whose script called the host function that is running, so that one API can serve every player:
 * `caller().context` says which. In an `async` function, ask before the first `await`.
 */
export function caller<Context = unknown>(): Sandbox<Context> {
  const { sandbox } = running.boundary;
  if (sandbox === undefined) throw new Error("caller() works only while a sandbox is calling a host function.");
  return sandbox as Sandbox<Context>;
}
