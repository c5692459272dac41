import { type LuaFunction, type LuaTable, type Machine, ScriptFunction } from "../lua/index.js";

/** The script's functions that the host holds. They stay alive, and count as the script's memory. */
export class HeldFunctions {
  /** How many `ScriptFunction`s stand for each. */
  private counts: LuaTable;
  private releaseCounts: () => void;
  /** It is the sandbox's own, so that it keeps nothing alive once the sandbox is dropped. */
  private collected: FinalizationRegistry<() => void> | undefined = undefined;

  /** @param isRepeatable Whether only `release` lets go of a function, since V8 collects when it likes. */
  constructor(
    private readonly machine: Machine,
    private readonly isRepeatable: boolean,
  ) {
    this.counts = machine.adopt([]) as LuaTable;
    this.releaseCounts = machine.retain(this.counts);
  }

  hold(fn: LuaFunction): ScriptFunction {
    this.count(fn, 1);
    return this.standIn(fn);
  }

  /** The function, if it is one of this script's. */
  functionOf(held: ScriptFunction): LuaFunction | undefined {
    if (held.owner !== this) return undefined;
    if (held.fn === undefined) throw new TypeError("This function has been released.");
    return held.fn;
  }

  ownFunction(held: ScriptFunction): LuaFunction {
    const fn = this.functionOf(held);
    if (fn === undefined) throw new TypeError("This function belongs to another sandbox.");
    return fn;
  }

  /** A repeatable sandbox has to come back with the same memory in use, whichever functions its host asks for. */
  save(): LuaTable | undefined {
    return this.isRepeatable ? this.counts : undefined;
  }

  /** Answers the way to hold again a function that was held when the snapshot was taken. */
  restore(counts: LuaTable | undefined): (fn: LuaFunction) => ScriptFunction {
    if (counts === undefined || !this.isRepeatable) return (fn) => this.hold(fn);
    this.releaseCounts();
    this.counts = counts;
    this.releaseCounts = this.machine.retain(counts);
    return (fn) => this.standIn(fn);
  }

  private standIn(fn: LuaFunction): ScriptFunction {
    const forget = this.forgetter(fn);
    const held = new ScriptFunction(this, fn, forget);
    if (this.isRepeatable) return held;
    this.collected ??= new FinalizationRegistry((release) => release());
    this.collected.register(held, forget);
    return held;
  }

  private forgetter(fn: LuaFunction | undefined): () => void {
    let kept = fn;
    return () => {
      if (kept !== undefined) this.count(kept, -1);
      kept = undefined;
    };
  }

  private count(fn: LuaFunction, change: number): void {
    const { counts } = this;
    this.machine.within(() => {
      const count = ((counts.get(fn) as number | undefined) ?? 0) + change;
      counts.set(fn, count > 0 ? count : undefined);
    });
  }
}
