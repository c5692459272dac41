/** `bf`, and the game information that it hands out. */
import { arg, defineClass, luaMethod, spendFuel } from "../../sandbox/index.js";
import { Team } from "../game/referee.js";
import type { Player } from "../game/ship.js";
import type { World } from "../game/world.js";
import { GAME_TYPES, NEUTRAL } from "../rules.js";
import { boundsOf } from "../space/geometry.js";
import { eventArg, teamCode } from "./constants.js";
import { handleOrNil, handlesOf, kindsArg } from "./objects.js";
import { pilotIn } from "./pilot.js";
import { pointArg } from "./point.js";
import { find, findById, hasLineOfSight } from "./senses.js";

const FUEL_PER_PLAYER = 20;

function leadingSide(world: World): Team | Player | undefined {
  spendFuel(world.ships.length * FUEL_PER_PLAYER);
  return world.referee.standings[0];
}

const isNexus = ({ level }: World): boolean => level.gameType.name === "Nexus";

const GameInfo = defineClass<World>("GameInfo", {
  methods: {
    getGameType: ({ level }) => GAME_TYPES.findIndex(({ name }) => name === level.gameType.name),
    getGameTypeName: ({ level }) => level.gameType.title,
    getLevelName: ({ level }) => level.name,
    isTeamGame: ({ isTeamGame }) => isTeamGame,
    getTeamCount: ({ teams }) => teams.length,
    getFlagCount: ({ flags }) => flags.length,
    getWinningScore: ({ level }) => level.winningScore,
    getLeadingScore: (world) => leadingSide(world)?.score ?? 0,
    getLeadingTeam(world) {
      const side = leadingSide(world);
      return teamCode(side instanceof Team ? side.index : (side?.ship.team ?? NEUTRAL));
    },
    getGameTimeTotal: ({ lengthMs }) => Math.floor(lengthMs / 1000),
    getGameTimeRemaining: ({ lengthMs, time }) => Math.max(0, Math.floor((lengthMs - time) / 1000)),
    // The arena never opens a Nexus.
    isNexusOpen: (world) => (isNexus(world) ? false : null),
    getNexusTimeLeft: (world) => (isNexus(world) ? Math.ceil((world.lengthMs - world.time) / 1000) : null),
    getPlayers: ({ ships }) => handlesOf(ships.map(({ player }) => player)),
    getTeam: luaMethod([arg.integer], ({ teams }: World, index) => handleOrNil(teams[index - 1])),
  },
});

export const Game = defineClass<World>("Game", {
  methods: {
    findAllObjects: luaMethod([kindsArg], (world: World, kinds) => handlesOf(find(world, kinds))),
    findAllObjectsInArea: luaMethod([pointArg, pointArg, kindsArg], (world: World, a, b, kinds) =>
      handlesOf(find(world, kinds, boundsOf([a, b]))),
    ),
    findObjectById: luaMethod([arg.number], (world: World, id) => handleOrNil(findById(world, id))),
    pointCanSeePoint: luaMethod([pointArg, pointArg], hasLineOfSight),
    getPlayerCount: ({ ships }) => ships.length,
    getGameInfo: (world) => GameInfo.wrap(world),
    sendData: luaMethod([arg.rest(arg.any)], (world: World, data) => pilotIn(world).sendData(data)),
    subscribe: luaMethod([eventArg], (world: World, event) => pilotIn(world).subscribe(event)),
    unsubscribe: luaMethod([eventArg], (world: World, event) => pilotIn(world).unsubscribe(event)),
  },
});
