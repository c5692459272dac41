/**
 * Chooses the instructions that one translation covers, and arranges their jumps as JavaScript loops and blocks.
 * A jump that does not fit, such as one out of the range or into the middle of a loop, leaves for the interpreter.
 */
import { canJump, D, fallsThrough, Kind, STRIDE } from "./instructions.js";
import { untranslatedCalls } from "./links.js";
import { hasStart, type Lowered, Start } from "./lower.js";
import type { Routine } from "./routine.js";
import { tuning } from "./tiers.js";

/**
 * The most instructions in one translation. V8 never optimises over 60 KiB of bytecode, and the time that it takes to
 * read the source is time that neighbours wait.
 */
const MAX_SIZE = 600;

/** The most in one that starts in the middle of a loop's body, of which there can be many. */
const MAX_SIDE_SIZE = 200;

/** How far to look for the end of a loop. */
const LOOK_AHEAD = 20_000;

export interface Loop {
  readonly start: number;
  end: number;
  readonly outer: Loop | undefined;
  /** The targets of the forward jumps that land in this loop and in no inner one. */
  readonly targets: number[];
}

export interface Layout {
  readonly start: number;
  readonly end: number;
  /** The instructions that can be reached. */
  readonly reached: ReadonlySet<number>;
  /** Those among them that have never run. The translation leaves there. */
  readonly untried: ReadonlySet<number>;
  /**
   * In a long piece, the calls of functions that have no translation, and so are far less hot. They are never made
   * directly, since V8 would start again on the piece when one was translated.
   */
  readonly coldCalls: ReadonlySet<number>;
  /** The whole range, as if it were a loop, and the real loops by their first instruction. */
  readonly whole: Loop;
  readonly loops: ReadonlyMap<number, Loop>;
  /** The jumps that stay in translated code. */
  readonly inside: ReadonlySet<number>;
}

const targetOf = ({ code }: Lowered, ip: number): number => (canJump(code[ip * STRIDE]) ? code[ip * STRIDE + D] : -1);

/** A region covers the loop that it starts, or the rest of the loop that it is in. */
function findEnd(lowered: Lowered, start: number, isEntry: boolean): number {
  const count = lowered.count;
  let loopEnd = -1;
  let outerEnd = count;
  for (let ip = Math.min(count, start + LOOK_AHEAD) - 1; ip >= start && !isEntry; ip--) {
    const target = targetOf(lowered, ip);
    if (target === start && loopEnd < 0) loopEnd = ip + 1;
    const closesLoop = target >= 0 && target < start && !fallsBack(lowered, ip, outerEnd);
    if (closesLoop) outerEnd = ip + 1;
  }
  const end = loopEnd < 0 ? outerEnd : loopEnd;
  return Math.min(end, start + (isEntry || loopEnd >= 0 ? MAX_SIZE : MAX_SIDE_SIZE));
}

/** Whether the jump at `ip` only takes a short cut to the top of the loop that ends at `end`. */
function fallsBack(lowered: Lowered, ip: number, end: number): boolean {
  return end - 1 > ip && targetOf(lowered, end - 1) === targetOf(lowered, ip);
}

/** Without `seen`, every path is followed. */
function findReachable(lowered: Lowered, start: number, end: number, seen?: Uint8Array) {
  const reached = new Set<number>();
  const untried = new Set<number>();
  for (const waiting = [start]; waiting.length > 0; ) {
    const ip = waiting.pop() as number;
    if (ip < start || ip >= end || reached.has(ip)) continue;
    reached.add(ip);
    const kind: Kind = lowered.code[ip * STRIDE];
    // The interpreter passes over a jump without running it.
    if (seen?.[ip] === 0 && ip > start && kind !== Kind.Jump && hasStart(lowered, ip, Start.Clean)) {
      untried.add(ip);
      continue;
    }
    waiting.push(targetOf(lowered, ip));
    if (fallsThrough(kind)) waiting.push(ip + 1);
  }
  return { reached, untried };
}

export const layOutEntry = (routine: Routine): Layout[] => [layOut(routine, 0, findEnd(routine.lowered, 0, true))];

export const layOutRegion = (routine: Routine, start: number): Layout[] => [
  layOut(routine, start, findEnd(routine.lowered, start, false)),
];

/** The code after the call at `ip`. In a small loop it goes round to the same call, which is where event loops wait. */
export function layOutSequel(routine: Routine, ip: number): Layout[] {
  const [rest] = layOutRegion(routine, ip + 1);
  const targets = [...rest.reached].map((at) => targetOf(routine.lowered, at));
  const top = Math.max(...targets.filter((target) => target <= ip));
  return top >= 0 && ip - top < MAX_SIDE_SIZE ? [rest, layOut(routine, top, ip + 1)] : [rest];
}

function layOut(routine: Routine, start: number, least: number): Layout {
  const { lowered, seen } = routine;
  let end = least;
  while (end < lowered.count && !hasStart(lowered, end, Start.Clean)) end++;
  const isLong = end - start > tuning.wholeSize;
  const { reached, untried } = findReachable(lowered, start, end, isLong ? seen : undefined);
  const coldCalls = new Set(isLong ? untranslatedCalls(routine) : []);
  const jumps = [...reached]
    .sort((a, b) => a - b)
    .filter((ip) => !untried.has(ip) && reached.has(targetOf(lowered, ip)));
  const loopEnds = new Map<number, number>();
  for (const ip of jumps) if (targetOf(lowered, ip) <= ip) loopEnds.set(targetOf(lowered, ip), ip + 1);

  const whole: Loop = { start: start - 1, end, outer: undefined, targets: [] };
  const loops = new Map<number, Loop>();
  /** The innermost loop that each instruction is in, not counting one that it starts. */
  const around = new Map<number, Loop>();
  for (let ip = start, current = whole; ip < end; ip++) {
    while (current.end <= ip) current = current.outer as Loop;
    around.set(ip, current);
    const loopEnd = loopEnds.get(ip);
    if (loopEnd === undefined) continue;
    // Loops made with `goto` can overlap. Stretching the earlier one nests them.
    for (let outer: Loop | undefined = current; outer; outer = outer.outer) outer.end = Math.max(outer.end, loopEnd);
    current = { start: ip, end: loopEnd, outer: current, targets: [] };
    loops.set(ip, current);
  }

  const inside = new Set<number>();
  for (const ip of jumps) {
    const target = targetOf(lowered, ip);
    const loop = around.get(target) as Loop;
    if (target > ip && loop.start > ip) continue;
    inside.add(ip);
    if (target > ip && !loop.targets.includes(target)) loop.targets.push(target);
  }
  return { start, end, reached, untried, coldCalls, whole, loops, inside };
}
