import { Queue } from "../base/queue.js";
import { Job, type Owner, type Scheduler, type Slice } from "./scheduler.js";

/** Long work of the host's. It gives way at each `yield`, and until any promise that it yields has resolved. */
export type Chore<Result = unknown> = Generator<Promise<void> | void, Result, void>;

interface Waiting {
  readonly chore: Chore;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Does chores in the order in which they were added, in slices of its owner's share of the CPU. */
export class Chores extends Job {
  protected readonly waiting = new Queue<Waiting>();

  constructor(
    private readonly scheduler: Scheduler,
    owner: Owner,
  ) {
    super(owner);
  }

  get hasWork(): boolean {
    return this.waiting.length > 0;
  }

  add<Result>(chore: Chore<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ chore, resolve, reject });
      this.scheduler.wake(this);
    });
  }

  runSlice(slice: Slice): Promise<void> | undefined {
    while (this.hasWork) {
      const ready = this.advance();
      if (ready || slice.expired()) return ready;
    }
    return undefined;
  }

  cancel(error: unknown): void {
    const cancelled = this.waiting.list();
    this.waiting.clear();
    for (const { chore, reject } of cancelled) {
      chore.return(undefined);
      reject(error);
    }
  }

  /** Takes one step of the first chore, and gives what that has to wait for. */
  protected advance(): Promise<void> | undefined {
    const first = this.waiting.oldest as Waiting;
    try {
      const { done, value } = first.chore.next();
      if (!done) return value ?? undefined;
      first.resolve(value);
    } catch (error) {
      first.reject(error);
    }
    if (this.waiting.oldest === first) this.waiting.take();
    return undefined;
  }
}
