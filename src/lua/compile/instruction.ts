/** Takes an instruction of Lua 5.3 apart. */
import { type Op, SBX_BIAS } from "./opcodes.js";

export const opOf = (instruction: number): Op => instruction & 0x3f;
export const argA = (instruction: number): number => (instruction >>> 6) & 0xff;
export const argB = (instruction: number): number => instruction >>> 23;
export const argC = (instruction: number): number => (instruction >>> 14) & 0x1ff;
export const argBx = (instruction: number): number => instruction >>> 14;
export const argSBx = (instruction: number): number => (instruction >>> 14) - SBX_BIAS;
export const argAx = (instruction: number): number => instruction >>> 6;
