/** What the ROM keeps for its own use, in the registry. */
import { CALL_FUEL } from "../src/computer/fs/jobs.js";
import type { Computer } from "../src/computer/index.js";
import { arg, defineApi, luaMethod, spendFuel } from "../src/lua/index.js";
import { TEXT } from "./fs.js";

export const romApi = defineApi<Computer>("rom", {
  /** Returns a whole file if it is one of the ROM's own. A boot reads forty, and would make a handle for each. */
  read: luaMethod([TEXT], ({ fileSystem }, path) => {
    spendFuel(CALL_FUEL);
    return fileSystem.readRom(path);
  }),

  /** Says that a timer is no reason for a run to go on. */
  leaveUnawaited: luaMethod([arg.integer], ({ timers }, id) => timers.leaveUnawaited(id)),
});
