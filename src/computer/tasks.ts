/**
 * The game runs some functions on its main thread, so they yield and take a tick. Programs depend on that both for
 * pacing and for the events that they lose meanwhile. Here the work is done at once, and its result waits for the tick.
 */

import { overLimit } from "../base/settings/index.js";
import {
  type ApiFunction,
  type Checked,
  type HostResult,
  type HostValue,
  INTERRUPTED,
  LuaError,
  luaMethod,
  type Param,
  spendFuel,
} from "../lua/index.js";
import { COSTS } from "./costs.js";
import type { Access } from "./device.js";
import { type Appointment, awaitTask, type Computer } from "./index.js";
import { nextTick } from "./ticks.js";

type Results = readonly HostValue[];

/** Returns the function's results, or throws `LuaError`. */
export type Work = () => Results | Promise<Results>;

/** Goes on at once with what is no promise, so that the work takes no turn of the event loop unless it has to. */
export const whenDone = <Value>(value: Value | Promise<Value>, next: (value: Value) => Results): ReturnType<Work> =>
  value instanceof Promise ? value.then(next) : next(value);

class TaskQueue {
  /** The arguments of each `task_complete` event that the next tick will bring. */
  private readonly finished: { readonly args: Results; readonly over: () => void }[] = [];
  private readonly running = new Set<number>();
  private delivery: Appointment | undefined;

  constructor(private readonly computer: Computer) {
    computer.on("stop", () => {
      this.running.clear();
      this.takeFinished();
    });
  }

  start(work: Work): number {
    const { computer } = this;
    if (this.finished.length + this.running.size >= computer.settings.pendingTasks) {
      throw new LuaError(overLimit("Task limit exceeded", "pendingTasks"));
    }
    spendFuel(COSTS.task);
    const id = computer.nextTaskId();
    this.running.add(id);
    try {
      const results = work();
      if (results instanceof Promise) this.follow(id, results);
      else this.finish(id, true, results);
    } catch (error) {
      this.fail(id, error);
    }
    return id;
  }

  private follow(id: number, results: Promise<Results>): void {
    const over = this.computer.expectEvent({ stopsClock: true, instead: ["task_complete", id, false, INTERRUPTED] });
    results
      .then(
        (list) => this.finish(id, true, list),
        (error) => this.fail(id, error),
      )
      .finally(over);
  }

  private fail(id: number, error: unknown): void {
    // Any other error is the host's own, and may say things that a script should not learn.
    const message = error instanceof LuaError ? error.message : "The host could not complete the task";
    this.finish(id, false, [this.computer.adviser.filter(message)]);
  }

  private finish(id: number, succeeded: boolean, results: Results): void {
    if (!this.running.delete(id)) return;
    const { computer } = this;
    const args = [id, succeeded, ...results];
    this.finished.push({
      args,
      over: computer.expectEvent({ stopsClock: false, instead: ["task_complete", ...args] }),
    });
    this.delivery ??= computer.clock.at(nextTick(computer.clock), () => {
      for (const args of this.takeFinished()) computer.queueAnswer("task_complete", ...args);
    });
  }

  private takeFinished(): Results[] {
    this.delivery?.cancel();
    this.delivery = undefined;
    for (const { over } of this.finished) over();
    return this.finished.splice(0).map(({ args }) => args);
  }
}

const queues = new WeakMap<Computer, TaskQueue>();

/** Does the work, and returns the id of the `task_complete` event that will report it. */
export function startTask(computer: Computer, work: Work): number {
  const queue = queues.get(computer) ?? new TaskQueue(computer);
  queues.set(computer, queue);
  return queue.start(work);
}

/** Does the work, and returns its results to Lua on the next tick. */
export const runTask = (computer: Computer, work: Work): HostResult => awaitTask(startTask(computer, work));

/** Declares a peripheral's method that takes a tick. */
export const slowMethod = <Model, const Params extends readonly Param<unknown>[]>(
  params: Params,
  work: (access: Access<Model>, ...args: Checked<Params>) => ReturnType<Work>,
): ApiFunction<Access<Model>> =>
  luaMethod(params, (access, ...args) => runTask(access.attachment.computer, () => work(access, ...args)));
