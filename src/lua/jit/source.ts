import { liveRegisters } from "./frame.js";
import type { Layout } from "./layout.js";
import type { Lowered } from "./lower.js";

/** Added to an instruction at which a translation leaves only because it has never run. */
export const DETOUR = 2 ** 28;

/** Added to a tail call that has suspended. */
export const IN_TAIL_CALL = 2 ** 28;

/**
 * The JavaScript of one translation as it is being written.
 *
 * It is made only of this engine's own fixed text and of numbers that count registers and instructions. Whatever comes
 * from a script, every constant and name included, is passed in as an argument of the outer function.
 */
export class Source {
  readonly bound = new Map<unknown, string>();
  /** Extra local variables. */
  readonly locals = new Set<string>();
  /** The numbers of live registers that the ways out have. */
  readonly exits = new Set<number>();

  /** The part that is being written, and the one that follows it in the same translation. */
  layout = undefined as unknown as Layout;
  next: Layout | undefined = undefined;

  /** @param isEntry Whether it is called with arguments, or else with a frame. */
  constructor(
    readonly lowered: Lowered,
    private readonly isEntry: boolean,
  ) {}

  /** A name for a value. V8 treats it as a constant, so it is as fast as a literal. */
  bind(value: unknown): string {
    let name = this.bound.get(value);
    if (name === undefined) {
      name = `k${this.bound.size}`;
      this.bound.set(value, name);
    }
    return name;
  }

  /** The constant that an operand stands for, or null if it is a register. */
  constant(operand: number): unknown {
    return operand < 0 ? this.lowered.constants[~operand] : null;
  }

  operand(operand: number): string {
    if (operand >= 0) return `r${operand}`;
    const value = this.constant(operand);
    if (value === undefined) return "void 0";
    return typeof value === "boolean" ? `${value}` : this.bind(value);
  }

  /** `count` registers from `first`, with commas. */
  registers(first: number, count: number): string {
    return Array.from({ length: count }, (_, offset) => `r${first + offset}`).join(",");
  }

  /** Saves the frame in the middle of an instruction. */
  suspend(ip: number): string {
    return this.exit(ip, liveRegisters(this.lowered, ip, true));
  }

  suspendInTailCall(ip: number): string {
    return this.exit(ip + IN_TAIL_CALL, liveRegisters(this.lowered, ip, true));
  }

  /** Goes on to the next part if it starts at this instruction, or else hands the frame to the interpreter. */
  leave(ip: number): string {
    if (ip === this.next?.start) return "break P;";
    return this.exit(~ip, liveRegisters(this.lowered, ip, false));
  }

  /** Hands the frame to the interpreter at an instruction that has been left out. */
  detour(ip: number): string {
    return this.exit(~(ip + DETOUR), liveRegisters(this.lowered, ip, false));
  }

  /** The statement that takes the jump of the instruction at `ip`. */
  jump(ip: number, target: number): string {
    if (!this.layout.inside.has(ip)) return this.leave(target);
    return target <= ip ? `continue L${target};` : `break B${target};`;
  }

  return(value: string): string {
    return this.isEntry ? `vm.stack=stack;return ${value};` : `return ${value};`;
  }

  private exit(code: number, live: number): string {
    this.exits.add(live);
    return `{ip=${code};break X${live}}`;
  }
}
