/** How much Lua the whole process has run, for those who tune V8. Nothing that Lua sees depends on it. */

/** Several times what a boot takes, and a hundredth of a second of a program. */
const BUSY_FUEL = 3_000_000;

/** After a tenth of a second or so, V8 has optimised the runtime for what the process really does. */
const SEASONED_FUEL = 20_000_000;

const workload = { fuel: 0, onBusy: undefined as (() => void) | undefined };

export function noteWork(fuel: number): void {
  workload.fuel += fuel;
  if (workload.onBusy === undefined || workload.fuel < BUSY_FUEL) return;
  const { onBusy } = workload;
  workload.onBusy = undefined;
  onBusy();
}

/** Calls back once, after the run that shows the process to be doing more than a short job. */
export function whenBusy(onBusy: () => void): void {
  workload.onBusy = onBusy;
}

export const isSeasoned = (): boolean => workload.fuel > SEASONED_FUEL;
