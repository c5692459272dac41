/** The places at which a debugger stops. They depend only on the code, so they are the same however it was reached. */

import { withoutByteOrderMark } from "../../base/text.js";
import { compileNow, translateWithin } from "../compile/compile.js";
import { argBx, opOf } from "../compile/instruction.js";
import { Op } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";
import { DIALECTS } from "../dialect/translate.js";
import { LuaSyntaxError } from "../errors.js";
import { canJump, D, Kind, PC, STRIDE } from "../jit/instructions.js";
import { hasStart, Start } from "../jit/lower.js";
import { type Routine, routineOf } from "../jit/routine.js";
import { DEFAULT_MACHINE_LIMITS } from "../machine.js";

export enum Stop {
  Never,
  Instruction,
  /** A line starts here, or a loop goes round. */
  Line,
  /** The first line of a function, which a loop may come back to. */
  Entry,
}

/** Lua puts the making of a function on its last line, and a reader looks for it on its first. */
export function lineOf(prototype: Prototype, pc: number): number {
  const instruction = prototype.code[pc];
  return opOf(instruction) === Op.CLOSURE ? prototype.child(argBx(instruction)).firstLine : prototype.lines[pc];
}

const known = new WeakMap<Routine, Uint8Array>();

/** By the instructions of a routine that has been lowered. */
export function stopsOf(routine: Routine): Uint8Array {
  const stops = known.get(routine) ?? findStops(routine);
  known.set(routine, stops);
  return stops;
}

function findStops({ lowered, prototype }: Routine): Uint8Array {
  const { code, count } = lowered;
  const lineAt = (ip: number): number => lineOf(prototype, code[ip * STRIDE + PC]);
  const isArrival = new Uint8Array(count);
  for (let ip = 0; ip < count; ip++) {
    const target = code[ip * STRIDE + D];
    if (canJump(code[ip * STRIDE]) && (target <= ip || lineAt(target) !== lineAt(ip))) isArrival[target] = 1;
  }
  const stops = new Uint8Array(count);
  const seen = new Set<number>();
  let hasArrived = false;
  let previous = -1;
  for (let ip = 0; ip < count; ip++) {
    hasArrived ||= isArrival[ip] === 1;
    if (!hasStart(lowered, ip, Start.Hook)) continue;
    const [line, kind] = [lineAt(ip), code[ip * STRIDE]];
    // A call that is spread over several lines comes back to its first, which is no new visit. A loop's end is one.
    const isLoop = (kind === Kind.ForLoop || kind === Kind.Iterate) && line !== previous;
    stops[ip] = hasArrived || isLoop || !seen.has(line) ? Stop.Line : Stop.Instruction;
    if (previous < 0) stops[ip] = Stop.Entry;
    seen.add(line);
    previous = line;
    hasArrived = false;
  }
  return stops;
}

export function functionsIn(main: Prototype): Prototype[] {
  const all = [main];
  for (const parent of all) for (let index = 0; index < parent.childCount; index++) all.push(parent.child(index));
  return all;
}

function compileFile(bytes: string, name: string): Prototype | undefined {
  const limits = DEFAULT_MACHINE_LIMITS;
  const source = withoutByteOrderMark(bytes).replace(/^#.*/, "");
  const dialect = DIALECTS.find((each) => name.toLowerCase().endsWith(`.${each}`));
  const lua = dialect ? translateWithin(Infinity, source, name, { dialect, links: "" }, limits) : { code: source };
  try {
    return typeof lua === "object" ? compileNow(lua.code, name, limits).main : undefined;
  } catch (error) {
    if (error instanceof LuaSyntaxError) return undefined;
    throw error;
  }
}

/** The lines of a file that a breakpoint can be on, in order. Nothing, if it does not compile by itself. */
export function linesWithStops(bytes: string, name: string): number[] | undefined {
  const main = compileFile(bytes, name);
  if (!main) return undefined;
  const lines = functionsIn(main).flatMap((prototype) => {
    const routine = routineOf(prototype);
    routine.prepare();
    const { code } = routine.lowered;
    return [...stopsOf(routine)].flatMap((stop, ip) =>
      stop >= Stop.Line ? [lineOf(prototype, code[ip * STRIDE + PC])] : [],
    );
  });
  return [...new Set(lines)].sort((a, b) => a - b);
}
