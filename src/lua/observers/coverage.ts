import { argB, opOf } from "../compile/instruction.js";
import { Op } from "../compile/opcodes.js";
import type { Chunk, Prototype } from "../compile/prototype.js";
import { type Observer, startsLine } from "./observer.js";

/** Counts how often each line runs, over any number of machines. */
export class Coverage implements Observer {
  /** By chunk name, each line that has code and its count. */
  readonly files = new Map<string, Map<number, number>>();
  private readonly counts = new WeakMap<Chunk, Map<number, number> | undefined>();

  constructor(private readonly wanted: (chunkName: string) => boolean) {}

  observe(prototype: Prototype, pc: number, previousPc: number): undefined {
    if (!startsLine(prototype, pc, previousPc)) return;
    const { chunk, lines } = prototype;
    if (!this.counts.has(chunk)) this.counts.set(chunk, this.wanted(chunk.name) ? this.enrol(chunk) : undefined);
    const counts = this.counts.get(chunk);
    const count = counts?.get(lines[pc]);
    if (count !== undefined) counts?.set(lines[pc], count + 1);
  }

  private enrol({ name, main }: Chunk): Map<number, number> {
    const counts = this.files.get(name) ?? new Map<number, number>();
    this.files.set(name, counts);
    for (const waiting = [main]; waiting.length > 0; ) {
      const prototype = waiting.pop() as Prototype;
      prototype.lines.forEach((line, pc) => {
        if (isStatement(prototype, pc) && !counts.has(line)) counts.set(line, 0);
      });
      for (let index = 0; index < prototype.childCount; index++) waiting.push(prototype.child(index));
    }
    return counts;
  }
}

/** Leaves out what the compiler adds, often where it can never run: the last return, and jumps over an `else`. */
function isStatement({ code }: Prototype, pc: number): boolean {
  const op = opOf(code[pc]);
  if (op === Op.JMP) return pc === 0 || opOf(code[pc - 1]) !== Op.RETURN;
  return op !== Op.EXTRAARG && !(op === Op.RETURN && pc === code.length - 1 && argB(code[pc]) === 1);
}
