/** Notices when one key of any table is written. */

import { argB, opOf } from "../compile/instruction.js";
import { FIRST_CONSTANT, Op } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";
import type { LuaFrame } from "../jit/frame.js";
import { A, B, D, Kind, STRIDE } from "../jit/instructions.js";
import { Native } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";

export interface Write {
  readonly table: Table;
  readonly key: Value;
  readonly before: Value;
  /** Where it was made. */
  readonly frame: LuaFrame;
  readonly pc: number;
  /** Whether it counts even if it leaves the value as it was. */
  readonly isAssignment: boolean;
}

/** The writes to some keys that a frame's next step may make: by assigning, constructing, or calling a native. */
export function writesAhead(frame: LuaFrame, keys: readonly Value[]): Write[] | undefined {
  const { registers, ip, fn } = frame;
  const { code, constants, caches } = fn.routine.lowered;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  let table = registers[code[at + A]];
  let assigned: Value;
  if (kind === Kind.SetField) assigned = caches[code[at + D]].key;
  else if (kind === Kind.SetIndex) assigned = code[at + B] < 0 ? constants[~code[at + B]] : registers[code[at + B]];
  else if ((kind === Kind.Call || kind === Kind.TailCall) && table instanceof Native)
    table = registers[code[at + A] + 1];
  else if (kind !== Kind.InitField && kind !== Kind.SetList) return undefined;
  const isAssignment = kind === Kind.SetField || kind === Kind.SetIndex;
  if (!(table instanceof Table) || (isAssignment && !keys.includes(assigned))) return undefined;
  const { pc } = frame;
  return (isAssignment ? [assigned] : keys).map((key) => ({
    table,
    key,
    before: table.get(key),
    frame,
    pc,
    isAssignment,
  }));
}

/** Asked at a later instruction. An assignment to a missing key may have gone to `__newindex` instead. */
export const wasMade = ({ table, key, before, isAssignment }: Write): boolean =>
  !Object.is(table.get(key), before) || (isAssignment && before !== undefined);

/** Whether a function assigns to a key that is not one of its constants, or calls `rawset`. */
export const hasComputedKeys = ({ code, constants }: Prototype): boolean =>
  constants.includes("rawset") ||
  code.some((word) => (opOf(word) === Op.SETTABLE || opOf(word) === Op.SETTABUP) && argB(word) < FIRST_CONSTANT);
