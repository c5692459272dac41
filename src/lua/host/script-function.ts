import type { LuaFunction } from "./values.js";

/**
 * A script's function, for `Sandbox.call`. What it refers to counts as the script's memory until it is released.
 * In a sandbox without a `seed`, that also happens once JavaScript has collected it.
 */
export class ScriptFunction {
  /** @internal */
  constructor(
    /** @internal */ readonly owner: object,
    /** @internal */ public fn: LuaFunction | undefined,
    private readonly forget: () => void,
  ) {}

  /** Says that the host has no more use for the function. */
  release(): void {
    this.fn = undefined;
    this.forget();
  }
}
