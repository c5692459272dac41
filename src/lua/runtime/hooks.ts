/** The hooks of `debug.sethook`. They have nothing to do with pre-emption, so no script can switch that off. */
import type { Prototype } from "../compile/prototype.js";
import { startsLine } from "../observers/observer.js";
import { call2 } from "./calls.js";
import { type Activation, FRAME_BYTES, Frame, save } from "./frames.js";
import type { Thread } from "./thread.js";
import { NOTHING, type Result, SUSPEND, type Tracer, type Value } from "./values.js";
import { spend, vm } from "./vm.js";

export interface Hook {
  readonly fn: Value;
  readonly onCall: boolean;
  readonly onReturn: boolean;
  readonly onLine: boolean;
  /** Instructions between count events, or 0 for none. */
  readonly count: number;
  countdown: number;
}

/** What an instruction costs under a hook, and what calling the hook does. */
const WATCHED_FUEL = 16;
const EVENT_FUEL = 30;

const SILENT: Hook = { fn: undefined, onCall: false, onReturn: false, onLine: false, count: 0, countdown: 0 };

/** The hook of a thread that has set none. Under an observer it still has one, so that engines report each instruction. */
export const noHook = (): Hook | undefined => (vm.universe.options.observer === undefined ? undefined : SILENT);

export type CallEvent = "call" | "tail call" | "return";

function wants(hook: Hook, event: string | number): boolean {
  if (typeof event === "number") return hook.onLine;
  return event === "count" ? hook.count > 0 : event === "return" ? hook.onReturn : hook.onCall;
}

/**
 * Calls the hook for each of some events in turn, if it wants the event by then: a hook may set another. A number
 * stands for a line event.
 */
export class HookFrame extends Frame {
  /** @param native The call that the events are about, if it is to a native, which has no frame at that moment. */
  constructor(
    readonly events: (string | number)[],
    readonly native?: Frame,
  ) {
    super();
  }

  resume(): Result {
    const { thread } = vm;
    thread.inHook = true;
    for (let event = this.events.shift(); event !== undefined && thread.hook; event = this.events.shift()) {
      if (!wants(thread.hook, event)) continue;
      spend(EVENT_FUEL);
      const { fn } = thread.hook;
      const result = typeof event === "number" ? call2(fn, "line", event) : call2(fn, event, undefined);
      if (result === SUSPEND) return save(this);
    }
    thread.inHook = false;
    return NOTHING;
  }

  override activations(): Activation[] {
    return this.native?.activations() ?? super.activations();
  }

  override discard(thread: Thread): void {
    thread.inHook = false;
  }

  trace(tracer: Tracer): void {
    tracer.count(FRAME_BYTES);
    this.native?.trace(tracer);
  }
}

export function hookWants(event: CallEvent): boolean {
  const { hook, inHook } = vm.thread;
  return hook !== undefined && !inHook && wants(hook, event);
}

/** The level of the hook that a thread is running, or -1. */
export function levelOfHook({ inHook, frames }: Thread): number {
  let level = -1;
  for (let index = frames.length - 1; inHook && index >= 0; index--) {
    if (frames[index] instanceof HookFrame) return level;
    level += frames[index].size;
    spend(1);
  }
  return -1;
}

/**
 * Fires what is due before the instruction at `pc`. `previousPc` is the last one run in this call, or -1.
 * An engine may name the call event that comes before it and the one that comes after, to fire them in one go.
 */
export function instructionHooks(
  prototype: Prototype,
  pc: number,
  previousPc: number,
  before?: CallEvent,
  after?: CallEvent,
): Result {
  const { hook, inHook } = vm.thread;
  if (vm.universe.options.observer?.observe(prototype, pc, previousPc) === SUSPEND) return SUSPEND;
  if (hook === undefined || hook === SILENT) return NOTHING;
  spend(WATCHED_FUEL);
  if (inHook) return NOTHING;
  const events: (string | number)[] = before !== undefined && hookWants(before) ? [before] : [];
  const isCounted = hook.count > 0 && --hook.countdown === 0;
  if (isCounted) {
    hook.countdown = hook.count;
    events.push("count");
  }
  // As in Lua 5.2, a count event makes the line look new.
  const mayWantLine = hook.onLine || events.length > 0;
  if (mayWantLine && (isCounted || startsLine(prototype, pc, previousPc))) events.push(prototype.lines[pc]);
  if (after !== undefined && (events.length > 0 || hookWants(after))) events.push(after);
  return events.length === 0 ? NOTHING : new HookFrame(events).resume();
}
