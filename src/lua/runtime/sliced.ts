/** Long work that no script runs, such as a census or a snapshot, written as a generator so that it can give way. */
import { vm } from "./vm.js";

/** Each `yield` is a chance to let others run, and comes after at most about a millisecond. */
export type Sliced<Result = void> = Generator<void, Result, void>;

/** The fuel that one stretch of such work may use: a few hundred microseconds. */
const STRETCH_FUEL = 4096;

/** More than one stretch can allocate. */
const AMPLE_HEADROOM = 2 ** 29;

const always = (): boolean => true;

/** Does all of the work at once. */
export function runToEnd<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}

/**
 * Runs the work up to its next `yield` on meters of its own, and says how much fuel it used. The work spends as any
 * code does, and yields once `vm.fuel` is gone.
 */
export function runStretch<Result>(
  work: Sliced<Result>,
  allowance = STRETCH_FUEL,
): { next: IteratorResult<void, Result>; used: number } {
  const { fuel, spare, headroom, expired } = vm;
  vm.fuel = allowance;
  vm.spare = 0;
  vm.headroom = AMPLE_HEADROOM;
  vm.expired = always;
  try {
    const next = work.next();
    return { next, used: allowance - vm.fuel - vm.spare };
  } finally {
    vm.fuel = fuel;
    vm.spare = spare;
    vm.headroom = headroom;
    vm.expired = expired;
  }
}

/** The same work, charged to nobody. `around` is given each stretch to run. */
export function* inStretches<Result>(
  work: Sliced<Result>,
  around: <Type>(stretch: () => Type) => Type = (stretch) => stretch(),
): Sliced<Result> {
  for (;;) {
    const { next } = around(() => runStretch(work));
    if (next.done) return next.value;
    yield;
  }
}
