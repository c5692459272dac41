/** What the ROM makes the introspection functions from. A computer has it only with `--dev` or an admin's grant. */
import type { Addon, Computer } from "../src/computer/index.js";
import { defineApi, introspectionNatives, luaMethod, values } from "../src/lua/index.js";

const introspectionApi = defineApi<Computer>("introspection", {
  /** The functions that look into the computer's own Lua. */
  natives: luaMethod([], () => introspectionNatives()),

  /** The cell of the last mouse event. */
  pointer: luaMethod([], ({ pointer }) => values(pointer.x, pointer.y)),
});

/** `isGranted` is asked at each boot. The bios takes the global for itself before any program runs. */
export const introspectionAddon = (isGranted = (): boolean => true): Addon => ({
  start: (computer) => ({ _INTROSPECTION: isGranted() ? introspectionApi.bind(computer) : undefined }),
});
