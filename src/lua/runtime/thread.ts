import type { Activation, Frame } from "./frames.js";
import type { Hook } from "./hooks.js";
import type { Table } from "./table.js";
import { LuaObject, NOTHING, type Returned, type Tracer, type Value } from "./values.js";
import { charge, noFrames, spend } from "./vm.js";

const THREAD_BYTES = 320;

/** What a saved call is taken to weigh, until a census counts it. */
const CALL_BYTES = 512;

/** Room for this many frames is covered by what a coroutine weighs. */
const SPARE_FRAMES = 32;

export type ThreadStatus = "suspended" | "running" | "normal" | "dead";

/** A coroutine: a stack of saved frames. While it runs, its innermost calls are on the JavaScript stack instead. */
export class Thread extends LuaObject {
  /** Outermost first. A coroutine that failed keeps them, for `debug.traceback`. */
  frames = noFrames();
  /** The most frames that the array has held. V8 keeps room for them. */
  private peak = 0;
  /** How many calls the frames stand for. */
  depth = 0;
  status: ThreadStatus = "suspended";
  /** Whether it died of an error. */
  failed = false;
  /** The coroutine that resumed it, while it is running or normal. A task's own coroutine has none. */
  parent: Thread | undefined = undefined;
  /** How many parents it has, and how many calls their saved frames stand for. */
  nesting = 0;
  depthBelow = 0;
  /** What its innermost frame is to be handed when its task next runs. */
  pending: Returned = NOTHING;
  /** Its globals as Lua 5.1 has them, once `setfenv` has given it any: what `load` gives a chunk by default. */
  globals: Table | undefined = undefined;
  hook: Hook | undefined = undefined;
  /** Whether a hook is running, which keeps others from firing. */
  inHook = false;
  /** How many error handlers are running. They may go a little past the limit on call depth. */
  handlers = 0;
  /** The depth that has been charged for. */
  paidDepth = 0;

  constructor() {
    super();
    this.mark = 0;
    this.id = 0;
    charge(THREAD_BYTES);
  }

  get type(): "thread" {
    return "thread";
  }

  push(frame: Frame): void {
    const count = this.frames.push(frame);
    if (count > this.peak) this.peak = count;
    this.depth += frame.size;
  }

  /** Pushes frames that are listed innermost first, and empties the list. */
  takeFrames(unwound: Frame[]): void {
    const { frames } = this;
    let { depth } = this;
    for (let left = unwound.length; left > 0; left--) {
      const frame = unwound.pop() as Frame;
      frames.push(frame);
      depth += frame.size;
    }
    this.depth = depth;
    if (frames.length > this.peak) this.peak = frames.length;
  }

  /** Drops the innermost frames that would only hand a result on. */
  dropPassingFrames(): void {
    const { frames } = this;
    while (frames.length > 0 && frames[frames.length - 1].passesOn) {
      frames.pop();
      this.depth--;
    }
  }

  pop(): Frame | undefined {
    const frame = this.frames.pop();
    if (frame !== undefined) this.depth -= frame.size;
    if (this.peak > 4 * this.frames.length + SPARE_FRAMES) {
      this.frames = this.frames.slice();
      this.peak = this.frames.length;
    }
    return frame;
  }

  /** Stops with its frames kept. Only now are they charged: while it ran, the limit on depth bounded them. */
  stop(status: ThreadStatus): void {
    this.status = status;
    if (this.depth > this.paidDepth) charge(CALL_BYTES * (this.depth - this.paidDepth));
    this.paidDepth = this.depth;
  }

  /** Drops frames until `count` are left. */
  unwindTo(count: number): void {
    while (this.frames.length > count) this.pop()?.discard(this);
  }

  /** Up to `count` of the calls in progress, from the innermost outward. Their frames must have been saved. */
  activations(count = Number.POSITIVE_INFINITY): Activation[] {
    const found: Activation[] = [];
    for (let index = this.frames.length - 1; index >= 0 && found.length < count; index--) {
      for (const activation of this.frames[index].activations()) found.push(activation);
    }
    spend(2 * found.length);
    return found;
  }

  trace(tracer: Tracer): void {
    tracer.count(THREAD_BYTES);
    tracer.visit(this.parent);
    tracer.visit(this.globals);
    tracer.visit(this.hook?.fn);
    this.pending = tracer.visit(this.pending as Value);
    tracer.visitAll(this.frames as unknown[] as Value[]);
  }
}
