/** Computers with the real ROM, for the suites that measure them. */

import { standardApis } from "../apis/index.js";
import { DEFAULT_SETTINGS } from "../src/base/settings/index.js";
import { FileSystem, MemoryMount } from "../src/computer/fs/index.js";
import { Computer, type ComputerOptions, type Scheduler } from "../src/computer/index.js";
import { defineApi, type HostValue, luaMethod } from "../src/lua/index.js";

const benchApi = defineApi<() => void>("bench", { mark: luaMethod([], (onMark) => onMark()) });

interface Setup extends Partial<ComputerOptions> {
  /** Runs under the shell as the computer's `startup` file. Without one, the computer boots to its prompt. */
  readonly program?: string;
  /** Called when the program calls `bench.mark()`. */
  readonly onMark?: () => void;
}

export function startComputer(scheduler: Scheduler, { program, onMark, ...options }: Setup = {}): Computer {
  const fileSystem = new FileSystem(new MemoryMount({ capacity: DEFAULT_SETTINGS.diskSpace, now: () => 0 }));
  if (program !== undefined) fileSystem.writeFile("startup.lua", program);
  const marking = onMark ? [{ start: (): Record<string, HostValue> => ({ bench: benchApi.bind(onMark) }) }] : [];
  const addons = [standardApis, ...marking, ...(options.addons ?? [])];
  const computer = new Computer({ id: 0, scheduler, fileSystem, ...options, addons });
  computer.turnOn();
  return computer;
}

/** Bytes in use after a full collection, buffers included. */
export function liveBytes(): number {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
