/** The objects that scripts make, with `WallItem.new(...)` and the like. */
import { arg, LuaError } from "../../sandbox/index.js";
import { MAKERS, type PlannedKind } from "../game/populate.js";
import { Ship } from "../game/ship.js";
import { makeShot } from "../game/shots.js";
import { Shape, type Thing, WALL_WIDTH, Wall } from "../game/thing.js";
import { WEAPONS } from "../rules.js";
import { clamp, type Vector } from "../space/geometry.js";
import { currentCaller } from "./caller.js";
import { teamWithCode, weaponArg } from "./constants.js";
import { changing, declared } from "./declare.js";
import { handleOf } from "./handles.js";
import { takePlaces } from "./point.js";

export const LONGEST_TEXT = 255;

export function fewestPoints(thing: Thing): number {
  if (thing instanceof Shape) return thing.isPolygon ? 3 : 2;
  return thing.kind === "SpeedZone" || thing.kind === "ForceField" ? 2 : 1;
}

export function setGeometry(thing: Thing, points: readonly Vector[]): void {
  const fewest = fewestPoints(thing);
  if (points.length < fewest)
    throw new LuaError(`a ${thing.kind} needs at least ${fewest} point${fewest > 1 ? "s" : ""}`);
  currentCaller().match.count(thing, points.length);
  thing.game.reshape(thing, points);
}

function counted<Made extends Thing>(thing: Made): Made {
  currentCaller().match.count(thing, 1);
  return thing;
}

export function copyOf(original: Thing): Thing {
  if (!(original.kind in MAKERS)) throw new LuaError(`a ${original.kind} cannot be cloned`);
  const copy = counted(MAKERS[original.kind as PlannedKind](original.game));
  copy.assign(original.team);
  if (copy instanceof Wall) copy.width = (original as Wall).width;
  if (original.points.length > 0) setGeometry(copy, original.points);
  return copy;
}

function amount(value: unknown, what: string): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw new LuaError(`the ${what} must be a number from 0 up`);
}

function team(value: unknown): number {
  const index = teamWithCode(value);
  if (index === undefined) throw new LuaError("the team must be a whole number");
  return index;
}

/** What may follow the points in a call of `new`, and the fields that each sets. */
const EXTRAS = {
  team: (thing: Thing, value: unknown) => thing.assign(team(value)),
  width: (thing: Thing, value: unknown) =>
    Object.assign(thing, { width: clamp(amount(value, "width"), WALL_WIDTH.least, WALL_WIDTH.most) }),
  health: (thing: Thing, value: unknown) => Object.assign(thing, { fullHealth: amount(value, "health") }),
  speed: (thing: Thing, value: unknown) => Object.assign(thing, { speed: Math.min(amount(value, "speed"), 65_535) }),
  period: (thing: Thing, value: unknown) => Object.assign(thing, { periodMs: amount(value, "period") * 1000 }),
  regenTime: (thing: Thing, value: unknown) => Object.assign(thing, { returnMs: amount(value, "time") * 1000 }),
  text: (thing: Thing, value: unknown) =>
    Object.assign(thing, { text: [...String(value).slice(0, LONGEST_TEXT)].join("") }),
};

function constructorOf(kind: PlannedKind, ...extras: (keyof typeof EXTRAS)[]) {
  const doc = `Makes one, for \`bf:addItem\`. It may be given: ${["its place or its points", ...extras].join(", ")}.`;
  const make = (args: readonly unknown[]): Thing => {
    const thing = counted(MAKERS[kind](currentCaller().game));
    if (args.length === 0) return thing;
    const [places, rest] = takePlaces(args);
    for (const [index, extra] of extras.entries()) if (rest[index] !== undefined) EXTRAS[extra](thing, rest[index]);
    setGeometry(thing, places);
    return thing;
  };
  return { new: declared(`(): ${kind}`, doc, [arg.rest(arg.any)], (args) => handleOf(changing(() => make(args)))) };
}

function makeRobot(args: readonly unknown[]): Ship {
  const ship = counted(new Ship(currentCaller().game));
  const [[place], [side, script = "s_bot", ...rest]] = takePlaces(args);
  if (place) ship.moveTo(place);
  if (side !== undefined) ship.assign(team(side));
  const word = (value: unknown): string => [...String(value).slice(0, LONGEST_TEXT)].join("");
  Object.assign(ship.player, { script: word(script), args: rest.map(word) });
  return ship;
}

export const CONSTRUCTORS = {
  Asteroid: constructorOf("Asteroid"),
  AsteroidSpawn: constructorOf("AsteroidSpawn", "period"),
  Burst: constructorOf("Burst"),
  CoreItem: constructorOf("CoreItem", "team", "health"),
  EnergyItem: constructorOf("EnergyItem", "regenTime"),
  FlagItem: constructorOf("FlagItem", "team"),
  FlagSpawn: constructorOf("FlagSpawn", "team", "period"),
  ForceFieldProjector: constructorOf("ForceFieldProjector", "team"),
  GoalZone: constructorOf("GoalZone", "team"),
  LineItem: constructorOf("LineItem", "team"),
  LoadoutZone: constructorOf("LoadoutZone", "team"),
  Mine: constructorOf("Mine"),
  NexusZone: constructorOf("NexusZone"),
  PolyWall: constructorOf("PolyWall"),
  RepairItem: constructorOf("RepairItem", "regenTime"),
  ResourceItem: constructorOf("ResourceItem"),
  Seeker: constructorOf("Seeker"),
  SlipZone: constructorOf("SlipZone"),
  SoccerBallItem: constructorOf("SoccerBallItem"),
  Spawn: constructorOf("ShipSpawn", "team"),
  SpeedZone: constructorOf("SpeedZone", "speed"),
  SpyBug: constructorOf("SpyBug", "team"),
  Teleporter: constructorOf("Teleporter"),
  TestItem: constructorOf("TestItem"),
  TextItem: constructorOf("TextItem", "text"),
  Turret: constructorOf("Turret", "team"),
  WallItem: constructorOf("WallItem", "width"),
  Zone: constructorOf("Zone"),
  Projectile: {
    new: declared("(weapon): Bullet", "Makes a bullet, for `bf:addItem`.", [arg.optional(weaponArg)], (weapon) =>
      handleOf(
        changing(() => counted(makeShot(currentCaller().game, weapon?.kind === "Bullet" ? weapon : WEAPONS.Phaser))),
      ),
    ),
  },
  Robot: {
    new: declared(
      "(): Robot",
      "Makes a bot, for `bf:addItem`. It may be given: a place, a team, a script, the script's arguments.",
      [arg.rest(arg.any)],
      (args) => handleOf(changing(() => makeRobot(args))),
    ),
  },
};
