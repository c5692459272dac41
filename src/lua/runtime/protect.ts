/** Protected calls, and what happens when an error is raised. */
import { apply } from "./calls.js";
import { FRAME_BYTES, Frame, StepFrame, save, step } from "./frames.js";
import type { Thread } from "./thread.js";
import { first, isList, prepend, type Result, type Returned, SUSPEND, type Tracer, type Value } from "./values.js";
import { spend, vm } from "./vm.js";

/** A status followed by some results, as `pcall` and `coroutine.resume` return them. */
export function withStatus(status: boolean, result: Returned): Returned {
  if (!isList(result)) return [status, result];
  if (result.length <= 1) return result.length === 0 ? status : [status, result[0]];
  spend(result.length >> 2);
  return prepend(status, result);
}

export class ProtectFrame extends Frame {
  /** `handler` is wrapped so that `xpcall(f, nil)` has one, which fails. */
  constructor(readonly handler: [Value] | undefined) {
    super();
  }

  resume(result: Returned): Result {
    return withStatus(true, result);
  }

  trace(tracer: Tracer): void {
    tracer.count(FRAME_BYTES);
    if (this.handler !== undefined) tracer.visitAll(this.handler);
  }
}

const PLAIN_PROTECTION = new ProtectFrame(undefined);

/** Waits for an error handler, on top of the frames that raised the error. */
export class HandlerFrame extends Frame {
  /** @param base How many frames lie below the protected call. */
  constructor(readonly base: number) {
    super();
  }

  resume(result: Returned): Result {
    vm.thread.handlers--;
    vm.thread.unwindTo(this.base);
    return [false, first(result)];
  }

  trace(tracer: Tracer): void {
    tracer.count(FRAME_BYTES);
  }
}

/** Calls a value, and returns true and its results, or false and its error. */
export function protectedCall(callee: Value, args: readonly Value[], handler?: [Value]): Result {
  const result = apply(callee, args);
  if (result !== SUSPEND) return withStatus(true, result);
  return save(handler === undefined ? PLAIN_PROTECTION : new ProtectFrame(handler));
}

/** The handler of a thread's innermost protected call, if that has one. The thread's frames must have been saved. */
export function currentHandler({ frames }: Thread): [Value] | undefined {
  spend(frames.length >> 3);
  const innermost = frames.findLast((frame) => frame instanceof ProtectFrame || frame instanceof HandlerFrame);
  return innermost instanceof ProtectFrame ? innermost.handler : undefined;
}

const callHandler = step<Value>("callHandler", (handler, error) => apply(handler, [first(error)]));

/**
 * Arranges a thread's frames so that its innermost protected call deals with `error`, and returns what to hand the
 * top frame. Returns `SUSPEND` if nothing protects it.
 */
export function catchError(thread: Thread, error: Value): Result {
  for (let index = thread.frames.length - 1; index >= 0; index--) {
    const frame = thread.frames[index];
    if (frame instanceof HandlerFrame) {
      thread.unwindTo(index + 1);
      return "error in error handling";
    }
    if (!(frame instanceof ProtectFrame)) continue;
    if (frame.handler === undefined) {
      thread.unwindTo(index);
      return [false, error];
    }
    thread.handlers++;
    thread.push(new HandlerFrame(index));
    thread.push(new StepFrame(callHandler, frame.handler[0]));
    return error;
  }
  return SUSPEND;
}
