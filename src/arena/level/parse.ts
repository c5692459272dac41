/** Reads Bitfighter's level files. A line that cannot be used is skipped with a warning, as it is there. */
import { UsageError } from "../../base/errors.js";
import { GAME_TYPES, type GameType, REDISTRIBUTIONS } from "../rules.js";
import { clamp } from "../space/geometry.js";
import { BadLine, Fields } from "./fields.js";
import type { Level, TeamPlan } from "./level.js";
import { CASELESS_OBJECTS, OBJECTS } from "./objects.js";

/** These are valid, and change nothing in a match between bots. */
const IGNORED = [
  "BotNavMeshZone",
  "BotsPerTeam",
  "LevelCredits",
  "LevelDatabaseId",
  "LevelDescription",
  "MaxPlayers",
  "MinPlayers",
  "SoccerPickup",
];

const findCaseless = (names: readonly string[], word: string): string | undefined =>
  names.find((name) => name.toLowerCase() === word.toLowerCase());

function readTeamPlan(fields: Fields): TeamPlan {
  const name = fields.word("name");
  const [red, green, blue] = ["red", "green", "blue"].map((part) => Math.round(clamp(fields.number(part), 0, 1) * 255));
  return { name, colour: (red << 16) | (green << 8) | blue };
}

/** What follows the length of the game on a level's first line. */
function readGameRules({ name }: GameType, fields: Fields): Partial<Level> {
  const score = (fallback: number): number => Math.trunc(fields.number("winning score", fallback));
  if (name === "Nexus") {
    const nexus = { closedMs: fields.seconds("time closed", 1) * 60, openMs: fields.seconds("time open", 15) };
    return { nexus, winningScore: score(100) };
  }
  if (name === "Rabbit") {
    const [winningScore, returnMs] = [score(100), fields.seconds("time to return", 30)];
    return { winningScore, rabbit: { returnMs, pointMs: 60_000 / Math.max(0, fields.number("points a minute", 12)) } };
  }
  if (name !== "Core") return { winningScore: score(8) };
  const [word] = fields.rest();
  return { winningScore: 0, redistribution: REDISTRIBUTIONS.find((way) => `Redist${way}` === word) ?? "None" };
}

class Reader {
  readonly level: Level = {
    name: "",
    gameType: GAME_TYPES[0],
    minutes: 10,
    winningScore: 8,
    nexus: { closedMs: 0, openMs: 0 },
    rabbit: { returnMs: 0, pointMs: Infinity },
    redistribution: "None",
    engineer: "off",
    generator: undefined,
    teams: [],
    plans: [],
    robots: [],
    warnings: [],
  };
  private scale = 255;
  private isInWorldUnits = false;
  private hasGameType = false;

  /** The keywords that set something. Bitfighter reads them in any case. */
  private readonly settings: Readonly<Record<string, (fields: Fields) => void>> = {
    ...Object.fromEntries(IGNORED.map((keyword) => [keyword, () => {}])),
    ...Object.fromEntries(GAME_TYPES.map((type) => [type.keyword, (fields: Fields) => this.setGameType(type, fields)])),
    HuntersGameType: (fields) => this.settings.NexusGameType(fields),
    LevelFormat: (fields) => {
      this.isInWorldUnits = fields.number("version") >= 2;
    },
    GridSize: (fields) => {
      const size = fields.number("size");
      if (size <= 0) throw new BadLine("its size must be above 0");
      this.scale = size;
    },
    LevelName: (fields) => {
      this.level.name = fields.rest().join(" ");
    },
    Team: (fields) => this.level.teams.push(readTeamPlan(fields)),
    TeamChange: (fields) => {
      const [{ teams }, [index]] = [this.level, fields.rest()];
      if (!teams[Number(index)]) throw new BadLine("there is no such team");
      teams[Number(index)] = readTeamPlan(fields);
    },
    Specials: (fields) => {
      const options = fields.options();
      if (options.has("engineerunrestricted")) this.level.engineer = "unrestricted";
      else if (options.has("engineer")) this.level.engineer = "on";
    },
  };

  /** The keywords that name a script. */
  private readonly scripts: Readonly<Record<string, (fields: Fields) => void>> = {
    Script: (fields) => {
      const [script, ...args] = fields.rest();
      this.level.generator = script ? { script, args } : undefined;
    },
    Robot: (fields) => {
      const team = fields.left > 1 ? fields.team() : undefined;
      const [script = "s_bot", ...args] = team === undefined ? [] : fields.rest();
      this.level.robots.push({ team, script, args });
    },
  };

  private readonly caseless = new Map(
    Object.keys({ ...this.settings, ...CASELESS_OBJECTS }).map((keyword) => [keyword.toLowerCase(), keyword]),
  );
  private readonly objects = { ...OBJECTS, ...CASELESS_OBJECTS };
  private readonly others = { ...this.settings, ...this.scripts };

  read(line: string): void {
    const words = Array.from(
      line.matchAll(/"((?:[^"]|"")*)"?|\S+/g),
      (word) => word[1]?.replaceAll('""', '"') ?? word[0],
    );
    const [written, idText] = words[0].split("!");
    const keyword = this.caseless.get(written.toLowerCase()) ?? written;
    const fields = new Fields(words.slice(1), this.isInWorldUnits ? 1 : this.scale);
    if (Object.hasOwn(this.objects, keyword)) {
      const id = Math.trunc(Number(idText));
      this.level.plans.push({ ...this.objects[keyword](fields), id: id > 0 ? id : undefined });
    } else if (Object.hasOwn(this.others, keyword)) this.others[keyword](fields);
    else {
      const meant = findCaseless(Object.keys({ ...OBJECTS, ...this.scripts }), keyword);
      throw new BadLine(meant ? `the keyword must be written ${meant}` : "the keyword is unknown");
    }
  }

  private setGameType(gameType: GameType, fields: Fields): void {
    if (this.hasGameType) throw new BadLine("the level has a game type already");
    const minutes = Math.max(0, fields.number("length in minutes", 10));
    Object.assign(this.level, { gameType, minutes }, readGameRules(gameType, fields));
    this.hasGameType = true;
  }
}

/** `file` is the name that warnings give. It is an error if the text is not a level at all. */
export function parseLevel(text: string, file: string): Level {
  const reader = new Reader();
  const { level } = reader;
  /** Lines that are skipped for one reason get one warning. */
  const skipped = new Map<string, number[]>();
  let understood = 0;
  text.split(/\r\n?|\n/).forEach((untrimmed, index) => {
    const line = untrimmed.trim();
    if (line === "" || line.startsWith("#")) return;
    try {
      reader.read(line);
      understood++;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      const reason = `${line.split(/[\s!]/)[0].slice(0, 40)}: ${error.message}`;
      if (!skipped.get(reason)?.push(index + 1)) skipped.set(reason, [index + 1]);
    }
  });
  if (understood === 0) throw new UsageError(`${file} is not a level: it has no line such as "GameType 10 8".`);
  for (const [reason, [first, ...others]] of skipped) {
    const more = others.length > 0 ? ` (and ${others.length} more like it)` : "";
    level.warnings.push(`${file}:${first}: skipped ${reason}${more}`);
  }
  if (level.teams.length === 0) level.teams.push({ name: "Blue", colour: 0x0000ff });
  return level;
}
