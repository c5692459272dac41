/**
 * The second tier: turns part of a function into a JavaScript function, for V8 to optimise.
 *
 * Registers become local variables and jumps become loops and labelled blocks. Every way out but a return goes through
 * one tail, which builds the frame that the interpreter would have had. On the way there the registers that are not
 * live are cleared, so V8 need not keep them.
 */
import { NOTHING, type Result, type Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import type { LuaClosure } from "./closure.js";
import { Emitter } from "./emit.js";
import { LuaFrame, liveRegisters } from "./frame.js";
import { A, STRIDE, writesRegisters } from "./instructions.js";
import type { Layout, Loop } from "./layout.js";
import { type Entry, LEFT, type Outcome, type Region, type Routine } from "./routine.js";
import { startFrame } from "./run.js";
import { DETOUR, IN_TAIL_CALL, Source } from "./source.js";
import { suspendAt } from "./step.js";
import { noteDetour } from "./tiers.js";

/** V8 starts to note what a function does once it has run eight times its length, and a rehearsal runs little of it. */
const REHEARSALS_PER_CHARACTER = 1 / 12;

let isRehearsing = false;

/** Takes an entry's way out a few times. Most first take it long after V8 has optimised them, which undoes that. */
function rehearse(entry: Entry, fn: LuaClosure, length: number): Entry {
  const { stack } = vm;
  vm.stack = -1;
  isRehearsing = true;
  for (let count = 0; count < length * REHEARSALS_PER_CHARACTER; count++) entry.call(fn);
  isRehearsing = false;
  vm.stack = stack;
  return entry;
}

/** `ip` is the instruction that has suspended or, complemented, the one to carry on from. */
function leaveEntry(fn: LuaClosure, extra: readonly Value[], ip: number, registers: Value[]): Result {
  const frame = new LuaFrame(fn, registers, extra);
  return ip >= 0 ? suspend(frame, ip) : handOver(frame, ~ip);
}

function handOver(frame: LuaFrame, ip: number): Result {
  if (isRehearsing) return undefined;
  const { fn } = frame;
  moveTo(frame, ip);
  if (fn.code !== undefined) fn.code = fn.routine.entry;
  return startFrame(frame);
}

function leaveRegion(frame: LuaFrame, ip: number): Outcome {
  if (ip >= 0) return suspend(frame, ip);
  moveTo(frame, ~ip);
  return LEFT;
}

function suspend(frame: LuaFrame, ip: number): Result {
  frame.isInTailCall = ip >= IN_TAIL_CALL;
  return suspendAt(frame, ip & (IN_TAIL_CALL - 1));
}

function moveTo(frame: LuaFrame, ip: number): void {
  frame.ip = ip & (DETOUR - 1);
  if (ip >= DETOUR) noteDetour(frame.fn.routine);
}

const openBlocks = ({ targets }: Loop): string =>
  targets
    .toSorted((a, b) => b - a)
    .map((target) => `B${target}:{`)
    .join("");

function writeBody(routine: Routine, source: Source): string {
  const { start, end, reached, untried, whole, loops } = source.layout;
  const emitter = new Emitter(routine, source);
  let text = openBlocks(whole);
  let current = whole;
  for (let ip = start; ip <= end; ip++) {
    for (; current.outer !== undefined && current.end === ip; current = current.outer) text += "break}";
    if (ip === end) break;
    if (current.targets.includes(ip)) text += "}";
    const loop = loops.get(ip);
    if (loop !== undefined) {
      text += `L${ip}:for(;;){${openBlocks(loop)}`;
      current = loop;
    }
    if (untried.has(ip)) text += source.detour(ip);
    else if (reached.has(ip)) text += `${emitter.instruction(ip)}\n`;
  }
  return end < routine.lowered.count ? text + source.leave(end) : text;
}

/** The parts in order, then the ways out. Returns that, and how many registers the ways out may need saved. */
function writeParts(routine: Routine, source: Source, parts: readonly Layout[], head: string): [string, number] {
  let body = head;
  parts.forEach((part, index) => {
    source.layout = part;
    source.next = parts[index + 1];
    body += `P:{${writeBody(routine, source)}}`;
  });
  const exits = [...source.exits].sort((a, b) => a - b);
  exits.forEach((live, index) => {
    const dead = source.registers(live, (exits[index + 1] ?? live) - live).replaceAll(",", "=");
    body = `X${live}:{${body}}${dead && `${dead}=void 0;`}`;
  });
  return [body, exits.at(-1) ?? 0];
}

/** The variables of a translation whose first `given` registers come from elsewhere. */
function declare({ size }: Routine, source: Source, given: number): string {
  return ["n", "ip", source.registers(given, size - given), ...source.locals].join(",");
}

/** V8 would share one set of type feedback between two functions whose source is the same. */
let serial = 0;

type Inspector = ((source: string) => void) | undefined;

function compile(source: Source, parameters: string, body: string, inspect: Inspector): unknown {
  // The brackets tell V8 to compile the function as it first reads it, and not to read it twice.
  const text = `"use strict";return(function lua${++serial}(${parameters}){${body}})`;
  inspect?.(text);
  return new Function("vm", ...source.bound.values(), text)(vm, ...source.bound.keys());
}

export function translateEntry(fn: LuaClosure, parts: readonly Layout[], inspect: Inspector): Entry {
  const { routine } = fn;
  const source = new Source(routine.lowered, true);
  const { params, isVararg } = routine.prototype;
  const [body, saved] = writeParts(routine, source, parts, `if((vm.stack=stack-${routine.words})<0)${source.leave(0)}`);
  // The unused registers are false only so that V8 makes the array one of any values from the start.
  const registers = Array.from({ length: routine.size }, (_, index) =>
    index < saved ? `r${index}` : index === 0 ? "fn" : "false",
  );
  const start = `const fn=this,stack=vm.stack;let open,v,${declare(routine, source, params)};`;
  const leave = `v=${source.bind(leaveEntry)}(fn,${isVararg ? "extra" : source.bind(NOTHING)},ip,[${registers}]);`;
  const parameters = [source.registers(0, params), isVararg ? "...extra" : ""].filter(Boolean).join(",");
  const text = `${start}\n${body}${leave}${source.return("v")}`;
  return rehearse(compile(source, parameters, text, inspect) as Entry, fn, text.length);
}

/** The lowest register that any of these instructions writes. The frame already holds those below it. */
function firstWritten({ lowered: { code }, size }: Routine, instructions: readonly number[]): number {
  const writing = instructions.filter((ip) => writesRegisters(code[ip * STRIDE]));
  return Math.min(size, ...writing.map((ip) => code[ip * STRIDE + A]));
}

/** With `isSequel`, the first part follows a call, and the translation takes that call's result too. */
export function translateRegion(
  routine: Routine,
  parts: readonly Layout[],
  isSequel: boolean,
  inspect: Inspector,
): Region {
  const { lowered } = routine;
  const source = new Source(lowered, false);
  const first = parts[0].start - (isSequel ? 1 : 0);
  const [body, saved] = writeParts(
    routine,
    source,
    parts,
    isSequel ? new Emitter(routine, source).afterCall(first) : "",
  );

  const given = liveRegisters(lowered, first, isSequel);
  const loads = Array.from({ length: given }, (_, index) => `,r${index}=registers[${index}]`).join("");
  const open = isSequel ? "let open;" : `let v,open=frame.open;frame.open=${source.bind(NOTHING)};`;
  const start = `const{fn,extra,registers}=frame;${open}let ${declare(routine, source, given)}${loads};`;

  const written = firstWritten(routine, [first, ...parts.flatMap(({ reached }) => [...reached])]);
  let stores = "";
  for (let index = written; index < saved; index++) stores += `registers[${index}]=r${index};`;
  const leave = `${stores}return ${source.bind(leaveRegion)}(frame,ip)`;
  return compile(source, isSequel ? "frame,v" : "frame", `${start}\n${body}${leave}`, inspect) as Region;
}

let allowed: boolean | undefined;

/** False under a content security policy without `unsafe-eval`, or `--disallow-code-generation-from-strings`. */
export function canGenerateCode(): boolean {
  try {
    allowed ??= new Function("return true")();
  } catch {
    allowed = false;
  }
  return allowed === true;
}
