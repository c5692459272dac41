/**
 * The links that the interpreter does not do itself. V8 cannot take these into the interpreter's own machine code,
 * since one place calls them all, so a path that is new to one of them does not cost the interpreter that code.
 */
import { call2 } from "../runtime/calls.js";
import { listAt } from "../runtime/lists.js";
import { concat, modulo } from "../runtime/operations.js";
import type { Table } from "../runtime/table.js";
import { SUSPEND } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { fill } from "./fill.js";
import type { LuaFrame } from "./frame.js";
import { OPEN } from "./instructions.js";
import { ACTION_MASK, Action, type Link, linkAt } from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { gather, makeClosure, setList, spread, step, stepLoop, suspendAt } from "./step.js";
import { advance, CALL_IT, concat2, concat3, FINISHED, stopsAtToll } from "./support.js";

/** Gives the link to go on from, or else what the interpreter is to return. */
type Handler = (frame: LuaFrame, link: Link) => Link | Outcome;

function takeStep(frame: LuaFrame, { ip }: Link): Link | Outcome {
  frame.ip = ip;
  const outcome = step(frame, false);
  return outcome !== LEFT || frame.ip <= ip ? outcome : linkAt(frame.fn.routine, frame.ip);
}

/** A round of a generic loop. The link's `b` is the position that the last round reached. */
function iterate(frame: LuaFrame, link: Link): Link | Outcome {
  const { registers } = frame;
  const { a, c } = link;
  const table = registers[a + 1] as Table;
  const position = advance(registers[a], table, registers[a + 2], link.b);
  if (position === CALL_IT) {
    const result = call2(registers[a], table, registers[a + 2]);
    if (result === SUSPEND) return suspendAt(frame, link.ip);
    spread(registers, a + 3, c, result);
    if (registers[a + 3] === undefined) return link.target;
  } else {
    link.b = position | 0;
    if (position === FINISHED) return link.target;
    registers[a + 3] = table.keyAt(position);
    if (c > 1) registers[a + 4] = table.valueAt(position);
    for (let offset = 2; offset < c; offset++) registers[a + 3 + offset] = undefined;
  }
  registers[a + 2] = registers[a + 3];
  return link.next;
}

function divide(frame: LuaFrame, link: Link): Link | Outcome {
  const { registers } = frame;
  const left = link.b < 0 ? link.constant : registers[link.b];
  const right = link.c < 0 ? link.constant : registers[link.c];
  if (typeof left !== "number" || typeof right !== "number") return takeStep(frame, link);
  registers[link.a] = (link.action & ACTION_MASK) === Action.Mod ? modulo(left, right) : left / right;
  return link.next;
}

const OWN_HANDLERS: Partial<Record<Action, Handler>> = {
  [Action.Fill](frame, link) {
    frame.ip = link.ip;
    fill(frame.fn.routine, link);
    // The first time goes by steps, which note what the translator wants to know.
    while (frame.ip < link.ip) step(frame, false);
    return takeStep(frame, link);
  },

  [Action.Toll](frame, link) {
    if (stopsAtToll()) return suspendAt(frame, link.ip);
    vm.fuel -= link.a;
    return link.next;
  },

  [Action.SetList](frame, { a, b, c, d, next }) {
    setList(frame, a, b, c, d);
    return next;
  },

  [Action.Concat](frame, { a, b, c, ip, next }) {
    const { registers } = frame;
    const value =
      c === b + 1
        ? concat2(registers[b], registers[c])
        : c === b + 2
          ? concat3(registers[b], registers[b + 1], registers[c])
          : concat(listAt(registers, b, c - b + 1));
    if (value === SUSPEND) return suspendAt(frame, ip);
    registers[a] = value;
    return next;
  },

  [Action.Closure](frame, { a, d, next }) {
    frame.registers[a] = makeClosure(frame, d);
    return next;
  },

  [Action.Vararg](frame, { a, b, next }) {
    if (b === OPEN) frame.open = frame.extra;
    else spread(frame.registers, a, b, frame.extra);
    return next;
  },

  [Action.ForPrepare](frame, link) {
    const { registers } = frame;
    const { a } = link;
    const start = registers[a];
    const by = registers[a + 2];
    if (typeof start !== "number" || typeof registers[a + 1] !== "number" || typeof by !== "number") {
      return takeStep(frame, link);
    }
    registers[a] = start - by;
    return stepLoop(registers, a) ? link.next : link.target;
  },

  [Action.ReturnOpen]: (frame, { a, b }) => gather(frame, a, b, 1),
  [Action.Mod]: divide,
  [Action.Div]: divide,
  [Action.Iterate]: iterate,
};

/** By action. One that the interpreter does itself comes here when its operands are unusual. */
export const HANDLERS = Array.from(
  { length: Action.Fill + 1 },
  (_, action: Action) => OWN_HANDLERS[action] ?? takeStep,
);
