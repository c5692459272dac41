import { arg, defineApi, LuaError, luaMethod, spendFuel } from "../../src/lua/index.js";
import { COSTS } from "../../src/peripherals/costs.js";
import type { Monitor } from "../../src/peripherals/monitor.js";
import { terminalMethods } from "../term.js";

export const monitorApi = defineApi<Monitor>("monitor", {
  ...terminalMethods,

  "setTextScale(scale)":
    "Sets the size of the text, from 0.5 to 5 in halves. If the grid changes, it clears and sends `monitor_resize`.",
  setTextScale: luaMethod([arg.finite], (monitor, scale) => {
    const halves = Math.trunc(scale * 2);
    if (halves < 1 || halves > 10) throw new LuaError("Expected number in range 0.5-5");
    if (halves / 2 !== monitor.scale) spendFuel(COSTS.device);
    monitor.setScale(halves / 2);
  }),

  "getTextScale(): number": "The size of the text.",
  getTextScale: luaMethod([], (monitor) => monitor.scale),
});
