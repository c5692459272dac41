/** Works out from bytecode what a script called a value, for error messages and tracebacks. */

import { argA, argB, argC, argSBx, opOf } from "../compile/instruction.js";
import { FIRST_CONSTANT, Op } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";
import { detach, spend } from "./vm.js";

export interface Name {
  readonly what: "global" | "local" | "upvalue" | "field" | "method" | "metamethod" | "for iterator" | "hook";
  readonly name: string;
}

/** How far back the search for a register's source goes. No single expression is likely to be longer. */
const SEARCH_WINDOW = 512;

/** A constant can be as long as the source, and is no use in a message beyond this. */
const MAX_NAME = 256;

/** The local variable that a register holds at `pc`, if any. */
export function localName(prototype: Prototype, register: number, pc: number): string | undefined {
  let remaining = register;
  spend(prototype.locals.length >> 3);
  for (const local of prototype.locals) {
    if (local.start > pc) break;
    if (pc < local.end && remaining-- === 0) return local.name;
  }
  return undefined;
}

function writes(instruction: number, register: number): boolean {
  const a = argA(instruction);
  switch (opOf(instruction)) {
    case Op.LOADNIL:
      return register >= a && register <= a + argB(instruction);
    case Op.TFORCALL:
      return register >= a + 2;
    case Op.CALL:
    case Op.TAILCALL:
      return register >= a;
    case Op.SETTABUP:
    case Op.SETUPVAL:
    case Op.SETTABLE:
    case Op.JMP:
    case Op.EQ:
    case Op.LT:
    case Op.LE:
    case Op.TEST:
    case Op.RETURN:
    case Op.SETLIST:
    case Op.EXTRAARG:
      return false;
    default:
      return register === a;
  }
}

/** The instruction that gave a register its value at `pc`, or -1 if that depends on the path taken. */
export function sourceOf({ code }: Prototype, register: number, pc: number): number {
  let source = -1;
  let conditionalUntil = 0;
  const start = Math.max(0, pc - SEARCH_WINDOW);
  spend((pc - start) >> 1);
  for (let at = start; at < pc; at++) {
    if (opOf(code[at]) === Op.JMP) {
      const target = at + 1 + argSBx(code[at]);
      if (target <= pc) conditionalUntil = Math.max(conditionalUntil, target);
    } else if (writes(code[at], register)) source = at < conditionalUntil ? -1 : at;
  }
  return source;
}

function keyName(prototype: Prototype, operand: number, pc: number): string {
  let constant = operand - FIRST_CONSTANT;
  if (constant < 0) {
    // A function with over 256 constants loads the later ones into a register first.
    const source = localName(prototype, operand, pc) === undefined ? sourceOf(prototype, operand, pc) : -1;
    if (source < 0 || opOf(prototype.code[source]) !== Op.LOADK) return "?";
    constant = prototype.code[source] >>> 14;
  }
  const key = prototype.constants[constant];
  return typeof key === "string" ? detach(key.slice(0, MAX_NAME)) : "?";
}

function registerName(prototype: Prototype, register: number, pc: number): Name | undefined {
  const local = localName(prototype, register, pc);
  if (local !== undefined) return { what: "local", name: local };
  const source = sourceOf(prototype, register, pc);
  if (source < 0) return undefined;
  const instruction = prototype.code[source];
  const b = argB(instruction);
  switch (opOf(instruction)) {
    case Op.MOVE:
      return b < argA(instruction) ? registerName(prototype, b, source) : undefined;
    case Op.GETUPVAL:
      return upvalueName(prototype, b);
    case Op.GETTABUP:
    case Op.GETTABLE: {
      const table = opOf(instruction) === Op.GETTABUP ? prototype.upvalues[b].name : localName(prototype, b, source);
      return { what: table === "_ENV" ? "global" : "field", name: keyName(prototype, argC(instruction), source) };
    }
    case Op.SELF:
      return { what: "method", name: keyName(prototype, argC(instruction), source) };
    default:
      return undefined;
  }
}

const upvalueName = (prototype: Prototype, index: number): Name => ({
  what: "upvalue",
  name: prototype.upvalues[index].name,
});

/** The name of the `index`th operand of the instruction at `pc`, if `verb` is what that instruction does to it. */
export function operandName(prototype: Prototype, pc: number, verb: string, index: number): Name | undefined {
  const instruction = prototype.code[pc];
  const op = opOf(instruction);
  // A metamethod that cannot be called is not an operand.
  if (index < 0 || (verb === "call") !== (op === Op.CALL || op === Op.TAILCALL)) return undefined;
  if (op === Op.GETTABUP) return upvalueName(prototype, argB(instruction));
  if (op === Op.SETTABUP) return upvalueName(prototype, argA(instruction));
  let register = index === 0 ? argB(instruction) : argC(instruction);
  if (op === Op.CONCAT) register = argB(instruction) + index;
  if (op === Op.SETTABLE || verb === "call") register = argA(instruction);
  return register < FIRST_CONSTANT ? registerName(prototype, register, pc) : undefined;
}

const METAMETHODS = new Map([
  [Op.GETTABUP, "__index"],
  [Op.GETTABLE, "__index"],
  [Op.SELF, "__index"],
  [Op.SETTABUP, "__newindex"],
  [Op.SETTABLE, "__newindex"],
  [Op.ADD, "__add"],
  [Op.SUB, "__sub"],
  [Op.MUL, "__mul"],
  [Op.MOD, "__mod"],
  [Op.POW, "__pow"],
  [Op.DIV, "__div"],
  [Op.UNM, "__unm"],
  [Op.LEN, "__len"],
  [Op.CONCAT, "__concat"],
  [Op.EQ, "__eq"],
  [Op.LT, "__lt"],
  [Op.LE, "__le"],
]);

/** The name of the function that the instruction at `pc` is calling. */
export function calleeName(prototype: Prototype, pc: number): Name | undefined {
  const op = opOf(prototype.code[pc]);
  if (op === Op.TFORCALL) return { what: "for iterator", name: "for iterator" };
  const event = METAMETHODS.get(op);
  return event === undefined ? operandName(prototype, pc, "call", 0) : { what: "metamethod", name: event };
}
