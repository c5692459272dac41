import { ARENA_LIMITS } from "./arena.js";
import type { ValuesOf } from "./define.js";
import { DEVICE_LIMITS } from "./devices.js";
import { LIMITS } from "./limits.js";
import { LINK_LIMITS } from "./links.js";
import { SERVER_LIMITS, USER_QUOTAS } from "./server.js";

/** Every setting. An area that has its own declares them in a file beside this one, and spreads them in here. */
export const SETTINGS = {
  ...LIMITS,
  ...DEVICE_LIMITS,
  ...ARENA_LIMITS,
  ...USER_QUOTAS,
  ...SERVER_LIMITS,
  ...LINK_LIMITS,
};

export type Settings = ValuesOf<typeof SETTINGS>;

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, declared]) => [name, declared.default]),
) as Settings;

/** The message for passing a limit, which names the setting that would raise it. */
export const overLimit = (message: string, name: keyof Settings): string => `${message} (limit: ${name})`;

/** The game's own limits, where Moonrack's are looser. */
export const VANILLA_SETTINGS: Partial<Settings> = { eventQueue: 256, diskSpace: 1_000_000, yieldLimit: 7 };
