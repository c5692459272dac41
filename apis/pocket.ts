/** The `pocket` API. The computer's owner is taken to carry a wireless modem and a speaker. */

import { runTask } from "../src/computer/tasks.js";
import { defineApi, luaMethod } from "../src/lua/index.js";
import { raisingInLua } from "./checks.js";
import type { Attacher } from "./devices/index.js";

function unequip(station: Attacher): boolean {
  const previous = station.attached.get("back");
  // One of each kind is enough, and `periphemu` could otherwise supply spares without end.
  if (previous && !station.spares.some((spare) => spare.type === previous.spec.type))
    station.spares.push(previous.spec);
  return station.detach("back");
}

export const pocketApi = defineApi<Attacher>("pocket", {
  "equipBack(): boolean, string?": "Swaps what is on the back for the next different upgrade that the owner carries.",
  equipBack: luaMethod([], (station) =>
    runTask(station.computer, () => {
      const current = station.attached.get("back")?.spec.type;
      const index = station.spares.findIndex((spare) => spare.type !== current);
      if (index < 0) return [false, "Cannot find a valid upgrade"];
      unequip(station);
      raisingInLua(() => station.attach("back", station.spares[index]));
      station.spares.splice(index, 1);
      return [true];
    }),
  ),

  "unequipBack(): boolean, string?": "Takes off what is on the back.",
  unequipBack: luaMethod([], (station) =>
    runTask(station.computer, () => (unequip(station) ? [true] : [false, "Nothing to unequip"])),
  ),
});
