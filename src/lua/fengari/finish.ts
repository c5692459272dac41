import { adjust_top, type lua_State, luaF_close } from "#fengari";
import { argA, argC, argSBx, opOf } from "../compile/instruction.js";
import { Op } from "../compile/opcodes.js";
import { first, type Returned } from "../runtime/values.js";
import { ALL_RESULTS, pushValues, Status } from "./stack.js";

/** Completes the instruction that was waiting, given the result of the call or metamethod that suspended. */
export function finishInstruction(thread: lua_State, result: Returned): void {
  const { ci: call } = thread;
  const instruction = call.l_code[call.oldpc];
  const register = call.l_base + argA(instruction);
  thread.status = Status.Ready;
  switch (opOf(instruction)) {
    case Op.CALL:
      takeResults(thread, register, result, argC(instruction) - 1);
      break;
    case Op.TAILCALL:
      takeResults(thread, register, result, ALL_RESULTS);
      break;
    case Op.TFORCALL:
      takeResults(thread, register + 3, result, argC(instruction));
      break;
    case Op.EQ:
    case Op.LT:
    case Op.LE:
      finishComparison(thread, result === (argA(instruction) !== 0));
      break;
    case Op.SETTABLE:
    case Op.SETTABUP:
      break;
    default:
      thread.stack[register].value = first(result);
  }
}

/** The jump that follows a comparison is part of it, and costs no fuel of its own. */
function finishComparison(thread: lua_State, jumps: boolean): void {
  const { ci: call } = thread;
  const jump = call.l_code[call.l_savedpc++];
  if (!jumps) return;
  if (argA(jump) !== 0) luaF_close(thread, call.l_base + argA(jump) - 1);
  call.l_savedpc += argSBx(jump);
}

function takeResults(thread: lua_State, position: number, result: Returned, wanted: number): void {
  thread.top = position;
  pushValues(thread, result, wanted);
  if (wanted !== ALL_RESULTS) adjust_top(thread, thread.ci.top);
}
