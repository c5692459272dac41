import { defaultPlatform } from "#platform";
import type { Network } from "./http.js";

/** All that the core asks of its surroundings. Whatever can differ between two runs comes from here. */
export interface Platform {
  /** Real milliseconds, for measuring how long something takes. They never go back. */
  now(): number;
  /** Milliseconds since 1970. */
  date(): number;
  /** Milliseconds that local time is ahead of UTC at some date. */
  timeZoneOffset(date: number): number;
  /** Milliseconds of CPU that the process has used, or `now()` where the runtime does not tell. */
  cpuTime(): number;
  /** Calls back once, unless the returned function is called first. A `background` timer keeps no process alive. */
  setTimer(milliseconds: number, callback: () => void, options?: { readonly background?: boolean }): () => void;
  /** Calls back once the event loop has had a turn, in which input and timers can arrive. */
  nextTurn(callback: () => void): void;
  /** A whole number of 32 bits. */
  randomSeed(): number;
  /** Good enough for keys. */
  randomBytes(length: number): Uint8Array;
  /** Starts a thread that runs `src/lua/compile/thread.ts`. Gives nothing where there can be none. */
  startCompiler(): Promise<Thread | undefined>;
  /** Outbound HTTP. Its code is loaded when it is first wanted. */
  network(): Promise<Network>;
}

/** Another thread, which answers one request at a time. It keeps the process alive only while it is asked. */
export interface Thread {
  /** Rejects if the thread fails. */
  ask(request: unknown): Promise<unknown>;
  stop(): void;
}

/** Runtimes take any longer delay to mean none. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The one in use: that of `src/node` or `src/browser`, whichever the package was built for. */
export let platform: Platform = defaultPlatform;

/** Puts another in its place, such as one that records its answers, until the returned function is called. */
export function usePlatform(replacement: Platform): () => void {
  const previous = platform;
  platform = replacement;
  return () => {
    platform = previous;
  };
}

export const nextTurn = (): Promise<void> => new Promise((resolve) => platform.nextTurn(resolve));
