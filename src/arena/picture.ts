/** Describes a match for the terminal and the browser to draw. Numbers are rounded to keep replays small. */
import type { Bot } from "./bot.js";
import { Core } from "./game/core.js";
import { Fixture, ForceField, Turret } from "./game/fixtures.js";
import { Flag } from "./game/items.js";
import { Nexus } from "./game/modes/nexus.js";
import { FULL_ENERGY } from "./game/ship.js";
import { Shape, type Thing } from "./game/thing.js";
import { SpeedZone } from "./game/transport.js";
import type { Match } from "./match.js";
import type { Blast, Picture, Scenery, ShipPicture, Sketch, Sprite } from "./replay.js";
import { angleOf, angleTo, distance } from "./space/geometry.js";

/** For bots that are not on teams. */
const BOT_COLOURS = [0x5eb1ff, 0xff7a6b, 0x6fdc8c, 0xffd166, 0xc792ea, 0x4fd6d6, 0xff9f43, 0xf78fb3];

/** Levels give pure blue and red, which are hard to see on a dark ground. */
function lighten(colour: number): number {
  const part = (shift: number): number => Math.round(96 + (((colour >> shift) & 0xff) * 159) / 255) << shift;
  return part(16) | part(8) | part(0);
}

const { round } = Math;
const degrees = (radians: number): number => round((radians * 180) / Math.PI) % 360;

export function sceneryOf({ game, bots, rules }: Match): Scenery {
  const { name, gameType, winningScore } = game.level;
  const teams = game.teams.map(({ name, colour }) => ({ name, colour: lighten(colour) }));
  return {
    level: name,
    game: gameType.title,
    goal:
      winningScore > 0
        ? `${gameType.unit} to win: ${winningScore}`
        : gameType.name === "Core"
          ? "cores left"
          : gameType.unit,
    lengthMs: game.lengthMs,
    bounds: game.bounds,
    teams,
    bots: bots.map(({ ship: { player, team } }, index) => ({
      name: player.name,
      colour: game.isTeamGame ? teams[team].colour : BOT_COLOURS[index % BOT_COLOURS.length],
    })),
    fuelPerTick: rules.limits.botFuel,
  };
}

function lookOf(thing: Thing): [angle: number, size: number] {
  if (thing instanceof Fixture) {
    const angle = thing instanceof Turret ? thing.angle : angleOf(thing.normal.x, thing.normal.y);
    return [angle, thing.isActive ? thing.health * 100 : 0];
  }
  if (thing instanceof ForceField)
    return [angleTo(thing.beam.from, thing.beam.to), distance(thing.beam.from, thing.beam.to)];
  if (thing instanceof Core)
    return [thing.angle, thing.wear.reduce((bits, wear, panel) => bits | (wear < 1 ? 1 << panel : 0), 0)];
  if (thing instanceof Flag) return [0, thing.count];
  return [thing instanceof SpeedZone ? thing.angle : angleOf(thing.vx, thing.vy), thing.radius];
}

function spriteOf(thing: Thing): Sprite {
  const [angle, size] = lookOf(thing);
  return [thing.kind, thing.id, round(thing.x), round(thing.y), degrees(angle), round(size), thing.team];
}

function isSprite(thing: Thing): boolean {
  if (thing instanceof ForceField) return thing.blocks();
  return !(thing instanceof Shape) && thing.isPresent && thing.kind !== "Robot" && !thing.kind.endsWith("Spawn");
}

function shipPictureOf({ ship, lastFuel }: Bot): ShipPicture {
  const look = ship.isShielded ? "shield" : ship.isVisible(false) ? "plain" : "cloak";
  const state = ship.status === "removed" ? "removed" : ship.isAlive ? look : "dead";
  const [health, energy] = [Math.ceil(ship.health * 100), round((ship.energy / FULL_ENERGY) * 100)];
  return [
    state,
    round(ship.x),
    round(ship.y),
    degrees(ship.angle),
    health,
    energy,
    ship.player.score,
    round(lastFuel),
    ship.team,
  ];
}

export const blastsOf = ({ game }: Match): Blast[] =>
  game.explosions.map(({ x, y, radius }) => [round(x), round(y), round(radius)]);

export function pictureOf(match: Match, blasts = blastsOf(match)): Picture {
  const { time, teams, things, mode } = match.game;
  return {
    time,
    teamScores: teams.map(({ score }) => score),
    nexus: mode instanceof Nexus ? { isOpen: mode.isOpen, seconds: Math.ceil(mode.leftMs / 1000) } : undefined,
    ships: match.bots.map(shipPictureOf),
    sprites: things.filter(isSprite).map(spriteOf),
    blasts,
  };
}

/** What each script drew in its last turn, for those that drew anything. */
export const sketchesOf = ({ scripts, bots }: Match): Sketch[] =>
  scripts
    .filter(({ drawings }) => drawings.length > 0)
    .map((script) => ({ bot: script.ship && bots.indexOf(script as Bot), drawings: [...script.drawings] }));
