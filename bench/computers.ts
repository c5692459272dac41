/** Computers with the real ROM, for the suites that measure them. */

import type { Computer, Scheduler } from "../src/computer/index.js";
import { defineApi, type HostValue, luaMethod } from "../src/lua/index.js";
import { addonPlugin, Site, type SiteOptions } from "../src/site/index.js";

const benchApi = defineApi<() => void>("bench", { mark: luaMethod([], (onMark) => onMark()) });

interface Setup extends Pick<SiteOptions, "settings" | "engine" | "romSettings"> {
  /** Runs under the shell as the computer's `startup` file. Without one, the computer boots to its prompt. */
  readonly program?: string;
  /** Called when the program calls `bench.mark()`. */
  readonly onMark?: () => void;
}

export function startComputer(scheduler: Scheduler, { program, onMark, ...options }: Setup = {}): Computer {
  const plugins = onMark && [
    addonPlugin(() => ({ start: (): Record<string, HostValue> => ({ bench: benchApi.bind(onMark) }) })),
  ];
  const files = program === undefined ? undefined : { "startup.lua": program };
  const { computer } = new Site({ scheduler, plugins, ...options }).add({ files });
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
