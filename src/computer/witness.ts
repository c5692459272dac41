import type { HostValue, MachineOptions } from "../lua/index.js";
import type { Computer, Expectation } from "./computer.js";
import type { Processor } from "./processor.js";
import type { Slice } from "./scheduler.js";

/** Stands between a scheduler's computers and everything outside them, to record a run or to play one again. */
export interface Witness {
  readonly machineOptions: Pick<MachineOptions, "gate" | "watcher">;
  /** Whether what is happening now follows from the computers' own state, and so needs no record. */
  readonly isInside: boolean;
  /** Has the processor `run`. */
  turn(processor: Processor, slice: Slice): Promise<void> | undefined;
  /** Takes an event that comes from outside, and queues it when it can. Answers as `Computer.queueEvent` does. */
  event(computer: Computer, values: readonly [name: string, ...args: HostValue[]], isAnswer: boolean): boolean;
  /** See `Computer.outside`. */
  outside<Result>(computer: Computer, name: string, work: () => Result): Result;
  /** Notes work that is going on outside, until the returned function is called. */
  expect(computer: Computer, expectation: Expectation): () => void;
}
