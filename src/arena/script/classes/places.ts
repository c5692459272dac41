/** Walls, zones, spawns and the other parts of a level that nothing damages. */
import { arg, LuaError } from "../../../sandbox/index.js";
import { Nexus } from "../../game/modes/nexus.js";
import type { ItemSpawn } from "../../game/spawns.js";
import { type Decoration, WALL_WIDTH, type Wall } from "../../game/thing.js";
import { SHORTEST_TELEPORTER_REST_MS, type SpeedZone, type Teleporter } from "../../game/transport.js";
import type { Zone } from "../../game/zones.js";
import { clamp, direction, type Vector } from "../../space/geometry.js";
import { amountArg, change, getter, method, setter, textArg } from "../declare.js";
import { LONGEST_TEXT, setGeometry } from "../making.js";
import { placeArg, pointArg, toPoint } from "../point.js";
import { object } from "./thing.js";

const FASTEST_THROW = 65_535;

export const wall = {
  ...object,
  getWidth: getter("number", "Its thickness.", ({ width }: Wall) => width),
  setWidth: change("(width)", "Sets its thickness, from 1 to 2500.", [arg.integer], (thing: Wall, width) => {
    thing.width = clamp(width, WALL_WIDTH.least, WALL_WIDTH.most);
    if (thing.points.length > 0) thing.game.reshape(thing);
  }),
};

export const line = {
  ...object,
  getGlobal: getter("boolean", "Whether it is meant for every team.", ({ isGlobal }: Decoration) => isGlobal),
  setGlobal: setter<Decoration, "isGlobal">("isGlobal", "Sets whether it is meant for every team.", arg.boolean),
};

export const text = {
  ...object,
  getText: getter("string", "What it says.", ({ text }: Decoration) => text),
  setText: change("(text)", "Sets what it says.", [textArg], (thing: Decoration, words) => {
    thing.text = [...words.slice(0, LONGEST_TEXT)].join("");
  }),
};

export const zone = {
  ...object,
  containsPoint: method("(point): boolean", "Whether a point is in it.", [pointArg], (area: Zone, point) =>
    area.contains(point),
  ),
};

export const goalZone = {
  ...zone,
  hasFlag: getter("boolean", "Whether a flag has been left in it.", ({ hasFlag }: Zone) => hasFlag),
};

/** Outside a game of Nexus, a nexus stays shut. */
const nexusOf = ({ game }: Zone): Nexus | undefined => (game.mode instanceof Nexus ? game.mode : undefined);

const nexusTime = (state: "open" | "closed") =>
  change(
    "(seconds)",
    `Sets how long every nexus stays ${state}. 0 is for ever.`,
    [amountArg(1000)],
    (area: Zone, time) => {
      const nexus = nexusOf(area);
      if (!nexus) return;
      nexus[`${state}Ms`] = time;
      if (nexus.isOpen === (state === "open")) nexus.setOpen(nexus.isOpen);
    },
  );

export const nexusZone = {
  ...zone,
  isOpen: getter("boolean", "Whether flags can be cashed in.", (area: Zone) => nexusOf(area)?.isOpen ?? false),
  setOpen: change("(isOpen)", "Opens or closes every nexus.", [arg.boolean], (area: Zone, isOpen) =>
    nexusOf(area)?.setOpen(isOpen),
  ),
  setOpenTime: nexusTime("open"),
  setClosedTime: nexusTime("closed"),
};

export const spawn = {
  ...object,
  getSpawnTime: getter("number", "The seconds between its spawns.", ({ periodMs }: ItemSpawn) => periodMs / 1000),
  setSpawnTime: change(
    "(seconds)",
    "Sets the time between its spawns. 0 is never.",
    [amountArg(1000)],
    (thing: ItemSpawn, periodMs) => Object.assign(thing, { periodMs, waitedMs: 0 }),
  ),
  spawnNow: change("()", "Spawns at once, and starts its wait again.", [], (thing: ItemSpawn) => {
    if (!thing.isPresent) throw new LuaError("a spawn must be added to the game before it can spawn");
    thing.spawn();
  }),
};

export const speedZone = {
  ...object,
  getDir: getter("point", "The unit vector along which it throws.", ({ points: [from, to] }: SpeedZone) =>
    toPoint(direction(from, to)),
  ),
  setDir: change("(point)", "Aims it at a point.", [placeArg], (pad: SpeedZone, point) => pad.setPoints([pad, point])),
  getSpeed: getter("number", "How hard it throws.", ({ speed }: SpeedZone) => speed),
  setSpeed: change("(speed)", "Sets how hard it throws.", [amountArg()], (pad: SpeedZone, speed) => {
    pad.speed = Math.min(speed, FASTEST_THROW);
  }),
  getSnapping: getter("boolean", "Whether it lines ships up.", ({ snaps }: SpeedZone) => snaps),
  setSnapping: setter<SpeedZone, "snaps">("snaps", "Sets whether it lines ships up.", arg.boolean),
};

const setExits = (gate: Teleporter, exits: readonly Vector[]): void => setGeometry(gate, [gate.points[0], ...exits]);

function exitOf({ exits }: Teleporter, index: number): Vector {
  if (exits[index - 1]) return exits[index - 1];
  throw new LuaError(`bad argument #1 (there is no destination ${index})`);
}

export const teleporter = {
  ...object,
  getDestCount: getter("integer", "How many exits it has.", ({ exits }: Teleporter) => exits.length),
  getDest: method("(index): point", "One of its exits.", [arg.integer], (gate: Teleporter, index) =>
    toPoint(exitOf(gate, index)),
  ),
  addDest: change("(point)", "Adds an exit.", [placeArg], (gate: Teleporter, exit) =>
    setExits(gate, [...gate.exits, exit]),
  ),
  delDest: change("(index)", "Removes an exit.", [arg.integer], (gate: Teleporter, index) => {
    const exit = exitOf(gate, index);
    setExits(
      gate,
      gate.exits.filter((other) => other !== exit),
    );
  }),
  clearDests: change("()", "Removes every exit.", [], (gate: Teleporter) => setExits(gate, [])),
  getDelay: getter("number", "The milliseconds that it rests after use.", ({ restMs }: Teleporter) => restMs),
  setDelay: change("(milliseconds)", "Sets how long it rests after use.", [arg.finite], (gate: Teleporter, delay) => {
    gate.restMs = Math.max(SHORTEST_TELEPORTER_REST_MS, delay);
  }),
  getEngineered: getter("boolean", "Whether it can be shot.", ({ isEngineered }: Teleporter) => isEngineered),
  setEngineered: change(
    "(isEngineered)",
    "Sets whether it can be shot.",
    [arg.boolean],
    (gate: Teleporter, isEngineered) => {
      gate.isEngineered = isEngineered;
      gate.game.reshape(gate);
    },
  ),
};
