/** What the bios calls when a front end has asked it to run a program. Programs never see these functions. */
import type { LaunchHost } from "../src/computer/index.js";
import { arg, asDelay, defineApi, luaMethod, spendFuel } from "../src/lua/index.js";

export const launchApi = defineApi<LaunchHost>("launch", {
  /** Reports that the program has ended. The pause lets a shutdown take effect before Lua goes any further. */
  finished: luaMethod([arg.raw, arg.raw], (host, succeeded, status) => {
    host.finished?.(succeeded === true, Number.isInteger(status) ? (status as number) : undefined);
    return asDelay(Promise.resolve());
  }),

  /** Reports printed text, before it is wrapped. */
  output: luaMethod([arg.string, arg.raw], (host, text, isError) => {
    spendFuel(text.length >> 2);
    const room = host.output?.(text, isError === true);
    return room && asDelay(room);
  }),

  /** Asks for a line of input, which arrives as events. */
  wantLine: luaMethod([], (host) => host.wantLine?.()),
});
