import type { Activation, Frame } from "./frames.js";
import type { Hook } from "./hooks.js";
import { roomForFew } from "./lists.js";
import type { Table } from "./table.js";
import { anyArray, LuaObject, NOTHING, type Returned, type Tracer, type Value } from "./values.js";
import { charge, FEW_FRAMES, roomForFrames, spend, vm } from "./vm.js";

const THREAD_BYTES = 320;

/** What a saved call is taken to weigh, until a census counts it. */
const CALL_BYTES = 512;

/** Room for this many frames is covered by what a coroutine weighs. */
const SPARE_FRAMES = 32;

/** These stand in until a list is needed. */
const NO_LATEST = roomForFrames();
const NO_EARLIER = anyArray<Frame>();

export type ThreadStatus = "suspended" | "running" | "normal" | "dead";

/** A coroutine: a stack of saved frames. While it runs, its innermost calls are on the JavaScript stack instead. */
export class Thread extends LuaObject {
  /** Its innermost frames, from `from` up to `to`, left as they were saved. They are usually resumed straight away. */
  private latest = NO_LATEST;
  private from = 0;
  private to = 0;
  /** The rest, outermost first, and the most that there have been, for which V8 keeps room. */
  private earlier = NO_EARLIER;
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
    this.tag = undefined;
    charge(THREAD_BYTES);
  }

  get type(): "thread" {
    return "thread";
  }

  /** Outermost first. A coroutine that failed keeps them, for `debug.traceback`. */
  get frames(): readonly Frame[] {
    this.settle();
    return this.earlier;
  }

  push(frame: Frame): void {
    this.settle();
    this.stack(frame);
    this.depth += frame.size;
  }

  /** Takes the frames that have just been saved, in exchange for its empty list. */
  takeUnwound(): void {
    if (this.from < this.to) this.settle();
    const { latest } = this;
    this.latest = vm.unwound;
    this.from = 0;
    this.to = vm.unwoundCount;
    this.depth += vm.unwoundCalls;
    vm.unwound = latest === NO_LATEST ? roomForFrames() : latest;
    vm.unwoundCount = 0;
    vm.unwoundCalls = 0;
    if (this.to <= FEW_FRAMES) return;
    this.settle();
    this.latest = NO_LATEST;
  }

  /** Removes the innermost frame, and leaves it to the caller to take its size from `depth`. */
  take(): Frame | undefined {
    const { latest, from } = this;
    if (from >= this.to) return this.earlier.pop();
    const frame = latest[from];
    latest[from] = undefined;
    this.from = from + 1;
    return frame;
  }

  private settle(): void {
    const { latest } = this;
    while (this.to > this.from) {
      this.stack(latest[--this.to] as Frame);
      latest[this.to] = undefined;
    }
  }

  private stack(frame: Frame): void {
    if (this.earlier === NO_EARLIER) this.earlier = roomForFew() as unknown[] as Frame[];
    const count = this.earlier.push(frame);
    if (count > this.peak) this.peak = count;
  }

  /** Stops with its frames kept. Only now are they charged: while it ran, the limit on depth bounded them. */
  stop(status: ThreadStatus): void {
    this.status = status;
    if (this.depth > this.paidDepth) charge(CALL_BYTES * (this.depth - this.paidDepth));
    this.paidDepth = this.depth;
    this.trim();
  }

  /** Gives back the room of frames that it no longer has. */
  trim(): void {
    if (this.peak <= SPARE_FRAMES || this.peak <= 4 * this.earlier.length + SPARE_FRAMES) return;
    this.earlier = this.earlier.slice();
    this.peak = this.earlier.length;
  }

  /** Drops frames until `count` are left. */
  unwindTo(count: number): void {
    while (this.frames.length > count) {
      const frame = this.take() as Frame;
      this.depth -= frame.size;
      frame.discard(this);
    }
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
    this.trim();
    tracer.visit(this.parent);
    tracer.visit(this.globals);
    tracer.visit(this.hook?.fn);
    this.pending = tracer.visit(this.pending as Value);
    tracer.visitAll(this.frames as unknown[] as Value[]);
  }
}
