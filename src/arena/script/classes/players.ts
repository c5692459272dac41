import { defineClass, type Handle } from "../../../sandbox/index.js";
import type { Team } from "../../game/scoreboard.js";
import type { Player } from "../../game/ship.js";
import { teamCode } from "../constants.js";
import { getter } from "../declare.js";
import { handleOrNil, handlesOf } from "../handles.js";

const getTeamIndex = getter("integer", "Their team, from 1.", ({ ship }: Player) => teamCode(ship.team));

function ratingOf({ kills, deaths, suicides }: Player): number {
  const losses = deaths - suicides;
  return kills + losses === 0 ? 0 : (kills - losses) / (kills + losses);
}

export const PlayerClass = defineClass<Player>("PlayerInfo", {
  methods: {
    getName: getter("string", "Their name.", ({ name }: Player) => name),
    getShip: getter("Robot?", "Their ship, unless they have left.", ({ ship }: Player) =>
      handleOrNil(ship.status === "removed" ? undefined : ship),
    ),
    getTeamIndex,
    getScore: getter("integer", "Their own score.", ({ score }: Player) => score),
    getRating: getter("number", "From -1, for deaths alone, to 1, for kills alone.", ratingOf),
    getScriptName: getter("string", "The file of their bot.", ({ script }: Player) => script),
    isRobot: getter("boolean", "Always true.", () => true),
    // The name of 2010.
    getTeamIndx: getTeamIndex,
  },
  metamethods: { __tostring: ({ target }: Handle<Player>) => `PlayerInfo "${target.name}"` },
});

export const TeamClass = defineClass<Team>("TeamInfo", {
  methods: {
    getIndex: getter("integer", "From 1.", ({ index }: Team) => teamCode(index)),
    getName: getter("string", "Its name.", ({ name }: Team) => name),
    getScore: getter("integer", "Its score.", ({ score }: Team) => score),
    getPlayerCount: getter("integer", "How many players it has.", ({ players }: Team) => players.length),
    getPlayers: getter("PlayerInfo[]", "Its players.", ({ players }: Team) => handlesOf(players)),
    getColor: getter(
      "table<integer, integer>",
      "Red, green and blue from 0 to 255, at the keys 0, 1 and 2.",
      ({ colour }: Team) => new Map([16, 8, 0].map((shift, key) => [key, (colour >> shift) & 0xff])),
    ),
  },
  metamethods: { __tostring: ({ target }: Handle<Team>) => `TeamInfo "${target.name}"` },
});
