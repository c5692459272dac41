/** The kinds of saved frame. */
import type { LuaClosure } from "../jit/closure.js";
import { Awaiting, LuaFrame, liveRegisters } from "../jit/frame.js";
import { Kind, PC, STRIDE } from "../jit/instructions.js";
import type { Routine } from "../jit/routine.js";
import { StepFrame, stepNamed } from "../runtime/frames.js";
import { HookFrame } from "../runtime/hooks.js";
import { newRegisters } from "../runtime/lists.js";
import { type Native, NativeFrame } from "../runtime/native.js";
import { HandlerFrame, ProtectFrame } from "../runtime/protect.js";
import type { Sliced } from "../runtime/sliced.js";
import { isList, type Value } from "../runtime/values.js";
import { found, type Registration, register } from "./graph.js";

/**
 * A frame's place is stored as a Lua instruction and the name of the part of it that comes next. Lua's bytecode is in
 * the snapshot, but the engine's own numbering may change from one release to the next.
 */
function findPlace(routine: Routine, pc: number, part: string): number | undefined {
  const { code } = routine.lowered;
  for (let at = firstPlaces(routine)[pc] * STRIDE; at < code.length; at += STRIDE)
    if (code[at + PC] === pc && Kind[code[at]] === part) return at / STRIDE;
  return undefined;
}

const knownFirstPlaces = new WeakMap<Routine, Int32Array>();

/** Where the parts of each Lua instruction begin. */
function firstPlaces(routine: Routine): Int32Array {
  let places = knownFirstPlaces.get(routine);
  if (places === undefined) {
    const { code } = routine.lowered;
    places = new Int32Array(routine.prototype.code.length);
    for (let at = code.length - STRIDE; at >= 0; at -= STRIDE) places[code[at + PC]] = at / STRIDE;
    knownFirstPlaces.set(routine, places);
  }
  return places;
}

function* lower(routine: Routine): Sliced {
  while (!routine.prepare()) yield;
}

function luaFrameParts(frame: LuaFrame): unknown[] {
  const { fn, ip, awaiting } = frame;
  const { lowered } = fn.routine;
  const live = frame.registers.slice(0, liveRegisters(lowered, ip, awaiting === Awaiting.Result));
  const open = awaiting === Awaiting.Hook ? frame.open : undefined;
  // Whether these lists are also somebody else's depends on which tier ran, so they are stored as copies.
  return [
    fn,
    frame.pc,
    Kind[lowered.code[ip * STRIDE]],
    Awaiting[awaiting],
    frame.extra.slice(),
    isList(open) ? open.slice() : open,
    frame.tail,
    frame.hookedPc,
    ...live,
  ];
}

function makeLuaFrame(
  fn: LuaClosure,
  pc: number,
  part: string,
  awaiting: keyof typeof Awaiting,
  extra: Value[],
  open: Value,
  tail: boolean,
  hookedPc: number,
  ...live: Value[]
): LuaFrame {
  const { routine } = fn;
  const frame = new LuaFrame(fn, Object.assign(newRegisters(routine.size), live), extra);
  const ip = found(findPlace(routine, pc, part), `a place in ${routine.prototype.chunk.shortName}`);
  return Object.assign(frame, { ip, awaiting: Awaiting[awaiting], open, tail, hookedPc });
}

const KINDS: readonly Registration[] = [
  register(LuaFrame, {
    name: "lua frame",
    parts: luaFrameParts,
    beforeMake: ({ routine }: LuaClosure) => (routine.lowered === undefined ? lower(routine) : undefined),
    make: makeLuaFrame,
  }),
  register(NativeFrame, { name: "native frame", parts: ({ fn }) => [fn], make: (fn: Native) => new NativeFrame(fn) }),
  register<StepFrame<never>>(StepFrame, {
    name: "step frame",
    parts: ({ step, state }) => [step.name, state],
    make: (name: string, state: never) => new StepFrame(found(stepNamed(name), `the step ${name}`), state),
  }),
  register(ProtectFrame, {
    name: "protect frame",
    parts: ({ handler }) => [handler],
    make: (handler: [Value] | undefined) => new ProtectFrame(handler),
  }),
  register(HandlerFrame, {
    name: "handler frame",
    parts: ({ base }) => [base],
    make: (base: number) => new HandlerFrame(base),
  }),
  register(HookFrame, {
    name: "hook frame",
    parts: ({ events, native }) => [events, native],
    make: (events: string[], native?: NativeFrame) => new HookFrame(events, native),
  }),
];

/** Only frames that never change are shared, and a restored machine shares other ones. */
export const FRAME_KINDS = KINDS.map(([type, kind]): Registration => [type, { ...kind, unshared: true }]);
