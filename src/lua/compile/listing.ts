import { argA, argAx, argB, argBx, argC, argSBx, opOf } from "./instruction.js";
import { FIRST_CONSTANT, Op } from "./opcodes.js";

const operand = (value: number): string => (value >= FIRST_CONSTANT ? `K${value - FIRST_CONSTANT}` : `${value}`);

function operandsOf(instruction: number, pc: number): string {
  const a = argA(instruction);
  switch (opOf(instruction)) {
    case Op.LOADK:
      return `${a} K${argBx(instruction)}`;
    case Op.CLOSURE:
      return `${a} ${argBx(instruction)}`;
    case Op.JMP:
    case Op.FORLOOP:
    case Op.FORPREP:
    case Op.TFORLOOP:
      return `${a} to ${pc + argSBx(instruction) + 2}`;
    case Op.EXTRAARG:
      return `${argAx(instruction)}`;
    case Op.NEWTABLE:
    case Op.SETLIST:
      return `${a} ${argB(instruction)} ${argC(instruction)}`;
    default:
      return `${a} ${operand(argB(instruction))} ${operand(argC(instruction))}`;
  }
}

/** An instruction for a person to read. `K0` is the first constant, and a jump's target counts from 1. */
export const describeInstruction = (instruction: number, pc: number): string =>
  `${Op[opOf(instruction)].padEnd(9)} ${operandsOf(instruction, pc)}`;
