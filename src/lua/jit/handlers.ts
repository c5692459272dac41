/**
 * The links that the interpreter does not do itself. V8 cannot take these into the interpreter's own machine code,
 * since one place calls them all, so a path that is new to one of them does not cost the interpreter that code.
 */
import { call2, FREE_ARGUMENTS } from "../runtime/calls.js";
import { listAt } from "../runtime/lists.js";
import { concat, modulo } from "../runtime/operations.js";
import type { Table } from "../runtime/table.js";
import { isList, NOTHING, SUSPEND } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { fill } from "./fill.js";
import type { LuaFrame } from "./frame.js";
import { Kind, OPEN } from "./instructions.js";
import { Action, type Link, linkAt } from "./links.js";
import { LEFT, type Outcome, type Routine } from "./routine.js";
import { gather, makeClosure, setList, spread, step, stepLoop, suspendAt } from "./step.js";
import { advance, CALL_IT, concat2, concat3, FINISHED, stopsAtToll } from "./support.js";
import { tuning } from "./tiers.js";

/** Gives the link to go on from, or else what the interpreter is to return. */
type Handler = (frame: LuaFrame, link: Link) => Link | Outcome;

/** Pays at a link if it is a toll and there is fuel. Gives the link to go on from. */
export function pastToll(link: Link): Link {
  if (link.action !== Action.Toll || vm.fuel <= 0) return link;
  vm.fuel -= link.a;
  return link.next;
}

function takeStep(frame: LuaFrame, { ip }: Link): Link | Outcome {
  frame.ip = ip;
  const outcome = step(frame, false);
  return outcome !== LEFT || frame.ip <= ip ? outcome : linkAt(frame.fn.routine, frame.ip);
}

/** A round of a generic loop. The link's `count` is the position that the last round reached. */
function iterate(frame: LuaFrame, link: Link): Link | Outcome {
  const { registers } = frame;
  const { a, c } = link;
  const table = registers[a + 1] as Table;
  const position = advance(registers[a], table, registers[a + 2], link.count);
  if (position === CALL_IT) {
    const result = call2(registers[a], table, registers[a + 2]);
    if (result === SUSPEND) return suspendAt(frame, link.ip);
    spread(registers, a + 3, c, result);
    if (registers[a + 3] === undefined) return link.target;
  } else {
    link.count = position | 0;
    if (position === FINISHED) return link.target;
    registers[a + 3] = table.keyAt(position);
    if (c > 1) registers[a + 4] = table.valueAt(position);
    for (let offset = 2; offset < c; offset++) registers[a + 3 + offset] = undefined;
  }
  registers[a + 2] = registers[a + 3];
  return pastToll(link.next);
}

function calculate(frame: LuaFrame, link: Link): Link | Outcome {
  const { registers } = frame;
  const other = link.c < 0 ? link.constant : registers[link.c];
  const left = link.d < 0 ? other : registers[link.b];
  const right = link.d < 0 ? registers[link.b] : other;
  if (typeof left !== "number" || typeof right !== "number") return takeStep(frame, link);
  const kind: Kind = link.count;
  let value: number;
  if (kind === Kind.Mod) value = modulo(left, right);
  else value = kind === Kind.Mul ? left * right : kind === Kind.Div ? left / right : left - right;
  registers[link.a] = value;
  // A fraction or a large number has to be allocated here and not in a translation, so it warms the code up sooner.
  if ((value | 0) !== value) {
    const { routine } = frame.fn;
    routine.heat++;
    if (routine.extraHeat < tuning.hottest) routine.extraHeat++;
  }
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

  [Action.Type](_, link) {
    link.action = Action.Call;
    link.constant = false;
    return link;
  },

  [Action.CallOpen](frame, link) {
    const { registers, open } = frame;
    const { a, count, target } = link;
    const added = isList(open) ? open.length : 1;
    if (count + added > FREE_ARGUMENTS || a + count + added >= registers.length) return takeStep(frame, link);
    spread(registers, a + 1 + count, added, open);
    frame.open = NOTHING;
    target.count = count + added;
    return target;
  },

  [Action.SetList](frame, { a, count, c, d, next }) {
    setList(frame, a, count, c, d);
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

  [Action.Closure](frame, { a, constant, next }) {
    frame.registers[a] = makeClosure(frame, constant as unknown as Routine);
    return next;
  },

  [Action.Vararg](frame, { a, count, next }) {
    if (count === OPEN) frame.open = frame.extra;
    else spread(frame.registers, a, count, frame.extra);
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

  [Action.IsBoolean]: ({ registers }, link) => (registers[link.b] === link.constant ? link.target : link.next),
  [Action.ReturnOpen]: (frame, { a, count }) => gather(frame, a, count, 1),
  [Action.Numeric]: (frame, link) => (link.count === Kind.Equal ? link.next : takeStep(frame, link)),
  [Action.Arithmetic]: calculate,
  [Action.Iterate]: iterate,
};

/** By action. One that the interpreter does itself comes here when its operands are unusual. */
export const HANDLERS = Array.from(
  { length: Action.Fill + 1 },
  (_, action: Action) => OWN_HANDLERS[action] ?? takeStep,
);
