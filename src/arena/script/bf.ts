/** `bf` and `levelgen`, and the game information that they hand out. */
import { arg, defineClass, spendFuel } from "../../sandbox/index.js";
import type { Game } from "../game/game.js";
import { Nexus } from "../game/modes/nexus.js";
import { type Side, Team } from "../game/scoreboard.js";
import { SCORES, type ScoringEvent } from "../game/scoring.js";
import { Ship } from "../game/ship.js";
import type { Thing } from "../game/thing.js";
import { GAME_TYPES, NEUTRAL } from "../rules.js";
import { currentCaller } from "./caller.js";
import { scoringEventArg, teamCode } from "./constants.js";
import { amountArg, change, getter, method, teamArg, textArg } from "./declare.js";
import { handleOrNil, handlesOf, thingArg } from "./handles.js";
import { pointArg } from "./point.js";
import { scriptMethods } from "./script-methods.js";
import { search, searchInArea } from "./search.js";
import { find, findById, hasLineOfSight } from "./senses.js";

const FUEL_PER_PLAYER = 20;
/** Bitfighter's answer for an event that does not happen in the type of game. */
const NO_SCORE = -99_999;

function leadingSide(game: Game): Side | undefined {
  spendFuel(game.ships.length * FUEL_PER_PLAYER);
  return game.scoreboard.standings[0];
}

/** As in Bitfighter, goals and returns to the nexus are worked out for none of them, and so give 0. */
function teamScoreOf({ level: { gameType } }: Game, event: ScoringEvent): number {
  const score = gameType.name === "Core" ? undefined : SCORES[gameType.name][event]?.[1];
  if (score === undefined) return NO_SCORE;
  return event === "ReturnFlagsToNexus" || event.startsWith("ScoreGoal") ? 0 : score;
}

const seconds = (milliseconds: number): number => Math.max(0, Math.floor(milliseconds / 1000));

export const GameInfo = defineClass<Game>("GameInfo", {
  methods: {
    getGameType: getter("GameType", "The type of game.", ({ level }: Game) =>
      GAME_TYPES.findIndex(({ name }) => name === level.gameType.name),
    ),
    getGameTypeName: getter("string", "Such as Capture the Flag.", ({ level }: Game) => level.gameType.title),
    getLevelName: getter("string", "The level's name.", ({ level }: Game) => level.name),
    isTeamGame: getter("boolean", "Whether there are several teams.", ({ isTeamGame }: Game) => isTeamGame),
    getTeamCount: getter("integer", "How many teams there are.", ({ teams }: Game) => teams.length),
    getFlagCount: getter("integer", "How many flags there are.", ({ flags }: Game) => flags.length),
    getWinningScore: getter("integer", "The score that ends the game.", ({ level }: Game) => level.winningScore),
    getLeadingScore: getter("integer", "The best score.", (game: Game) => leadingSide(game)?.score ?? 0),
    getLeadingTeam: getter("integer", "The team with the best score.", (game: Game) => {
      const side = leadingSide(game);
      return teamCode(side instanceof Team ? side.index : (side?.ship.team ?? NEUTRAL));
    }),
    getEventScore: method(
      "(event): integer",
      "What a deed is worth to a team, or -99999.",
      [scoringEventArg],
      teamScoreOf,
    ),
    getGameTimeTotal: getter("integer", "In seconds.", ({ lengthMs }: Game) => seconds(lengthMs)),
    getGameTimeRemaining: getter("integer", "In seconds.", ({ lengthMs, time }: Game) => seconds(lengthMs - time)),
    isNexusOpen: getter("boolean?", "Nil unless the game is Nexus.", ({ mode }: Game) =>
      mode instanceof Nexus ? mode.isOpen : null,
    ),
    getNexusTimeLeft: getter("integer?", "The seconds until the nexus opens or closes.", ({ mode }: Game) =>
      mode instanceof Nexus ? seconds(mode.leftMs) : null,
    ),
    getPlayers: getter("PlayerInfo[]", "Every player.", ({ ships }: Game) =>
      handlesOf(ships.map(({ player }) => player)),
    ),
    getTeam: method("(index): TeamInfo?", "A team, counting from 1.", [arg.integer], ({ teams }: Game, index) =>
      handleOrNil(teams[index - 1]),
    ),
  },
  metamethods: { __tostring: () => "GameInfo" },
});

function addItem(game: Game, thing: Thing): void {
  if (thing.status !== "new") return;
  if (thing instanceof Ship) currentCaller().addRobot(thing);
  else game.add(thing);
}

const gameMethods = {
  ...scriptMethods,
  findAllObjects: search("Everything of these types, or of any.", (game: Game, kinds) => find(game, kinds)),
  findAllObjectsInArea: searchInArea("Everything of these types that reaches into the box between two points."),
  findObjectById: method("(id): Object?", "The object with that id.", [arg.number], (game: Game, id) =>
    handleOrNil(findById(game, id)),
  ),
  pointCanSeePoint: method(
    "(from, to): boolean",
    "Whether no wall is between them.",
    [pointArg, pointArg],
    hasLineOfSight,
  ),
  getPlayerCount: getter("integer", "How many players there are.", ({ ships }: Game) => ships.length),
  getGameInfo: getter("GameInfo", "The rules, the scores and the time.", (game: Game) => GameInfo.wrap(game)),
  addItem: change("(object)", "Puts a new object in the game.", [thingArg], addItem),
};

export const GameClass = defineClass<Game>("Game", { methods: gameMethods, metamethods: { __tostring: () => "Game" } });

export const GeneratorClass = defineClass<Game>("LevelGenerator", {
  methods: {
    ...gameMethods,
    setGameTime: change(
      "(minutes)",
      "Sets the time that is left. 0 is as long as can be.",
      [amountArg(60_000)],
      (_, time) => currentCaller().match.setTimeLeft(time),
    ),
    globalMsg: method("(text)", "Says something to everyone.", [textArg], (_, text) =>
      currentCaller().say(text, "all"),
    ),
    teamMsg: method("(text, team)", "Says something to a team.", [textArg, teamArg], (_, text, team) =>
      currentCaller().say(text, { team }),
    ),
    privateMsg: method("(text, name)", "Says something to one player.", [textArg, arg.string], (_, text, name) =>
      currentCaller().say(text, { name }),
    ),
    announce: method("(text)", "Tells the spectators something.", [textArg], (_, text) =>
      currentCaller().log(text, "news"),
    ),
  },
  metamethods: { __tostring: () => "LevelGenerator" },
});
