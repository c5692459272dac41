/** What a station keeps through hibernation. The block world, turtles and chests are stored as they change. */

import { mapPath, type PeripheralSpec } from "../../apis/devices/index.js";
import { allowFolder, unlessRefused } from "../computer/fs/index.js";
import type { AddonState } from "../computer/index.js";
import { encodeUtf8 } from "../lua/index.js";
import type { Position } from "../world/position.js";
import type { SavedOrders } from "../world/turtle-queue.js";
import type { Station } from "./station.js";

interface SavedStation {
  readonly attached: readonly (readonly [name: string, spec: PeripheralSpec])[];
  readonly spares: readonly PeripheralSpec[];
  readonly orders: SavedOrders | undefined;
  readonly carriedTo?: Position | undefined;
}

export const stateOf = (station: Station): AddonState<SavedStation> => ({
  name: "station",
  save: () => ({
    attached: [...station.attached].map(([name, { spec }]) => [name, spec]),
    spares: station.spares,
    orders: station.queue?.save(),
    carriedTo: station.carriedTo,
  }),
  restore({ attached, spares, orders, carriedTo }, shift) {
    station.carriedTo = carriedTo;
    for (const [name, spec] of attached) if (!station.attached.has(name)) attachAgain(station, name, spec);
    station.spares.splice(0, Infinity, ...spares);
    if (orders) station.queue?.restore(orders, shift);
  },
});

/** One that is past a limit now, or reaches a host folder that is not allowed now, stays detached. */
function attachAgain(station: Station, name: string, spec: PeripheralSpec): void {
  const allow = (path: string): string => allowFolder(station.site.folders, encodeUtf8(path));
  // A drive takes its own disc back.
  const bare = spec.type === "drive" ? { type: spec.type } : spec;
  unlessRefused(() => station.attach(name, mapPath(bare, allow)));
}
