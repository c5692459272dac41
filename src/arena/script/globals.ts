/** The globals that the host gives to every script. `lua/prelude.lua` adds the rest. */
import { type LuaClass, luaDefinitions } from "../../sandbox/index.js";
import DEFINITIONS from "../lua/definitions.lua";
import { GameClass, GameInfo, GeneratorClass } from "./bf.js";
import { currentCaller } from "./caller.js";
import { SUBJECT_CLASSES, THING_KINDS } from "./classes/index.js";
import { ENUMERATIONS, OLD_CONSTANTS } from "./constants.js";
import { declared } from "./declare.js";
import { GEOM } from "./geom.js";
import { CONSTRUCTORS } from "./making.js";
import { OldPoint, oldPointConstructor, PointClass, pointLibrary } from "./point.js";

export const SHARED_GLOBALS = {
  ...ENUMERATIONS,
  ...OLD_CONSTANTS,
  ...CONSTRUCTORS,
  Geom: GEOM,
  point: pointLibrary,
  Point: oldPointConstructor,
  getMachineTime: declared("(): integer", "The game's time, in milliseconds.", [], () => currentCaller().game.time),
  getVersion: declared("(): string", "The release of Bitfighter whose API this is.", [], () => "023"),
};

/** For the Lua language server: all that a bot or a level generator can use. */
export function botDefinitions(): string {
  const classes = [...SUBJECT_CLASSES, GameClass, GeneratorClass, GameInfo, PointClass, OldPoint] as LuaClass<never>[];
  const aliases = [
    `---@alias Object ${THING_KINDS.join("|")}`,
    ...Object.keys(ENUMERATIONS).flatMap((name) => (name.endsWith("Info") ? [] : `---@alias ${name} integer`)),
  ];
  return [luaDefinitions({ globals: SHARED_GLOBALS, classes }), `${aliases.join("\n")}\n`, DEFINITIONS].join("\n");
}
