/** Makes the things that a level or a script asks for. */
import type { Plan } from "../level/level.js";
import { NEUTRAL, WEAPONS } from "../rules.js";
import { distance } from "../space/geometry.js";
import { Asteroid } from "./asteroid.js";
import { Core } from "./core.js";
import { Fixture, Projector, Turret } from "./fixtures.js";
import type { Game } from "./game.js";
import { Flag, Pickup, ResourceItem, SoccerBall, TestItem } from "./items.js";
import { makeShot } from "./shots.js";
import { AsteroidSpawn, FlagSpawn } from "./spawns.js";
import { Decoration, Thing, Wall } from "./thing.js";
import { SpeedZone, Teleporter } from "./transport.js";
import { Zone, type ZoneKind } from "./zones.js";

const zone = (kind: ZoneKind) => (game: Game) => new Zone(game, kind);

export const MAKERS = {
  Asteroid: (game: Game) => new Asteroid(game),
  AsteroidSpawn: (game: Game) => new AsteroidSpawn(game),
  Barrier: (game: Game) => new Wall(game, "Barrier"),
  Burst: (game: Game) => makeShot(game, WEAPONS.Burst),
  CoreItem: (game: Game) => new Core(game),
  EnergyItem: (game: Game) => new Pickup(game, "EnergyItem"),
  FlagItem: (game: Game) => new Flag(game),
  FlagSpawn: (game: Game) => new FlagSpawn(game),
  ForceFieldProjector: (game: Game) => new Projector(game),
  GoalZone: zone("GoalZone"),
  LineItem: (game: Game) => new Decoration(game, "LineItem"),
  LoadoutZone: zone("LoadoutZone"),
  Mine: (game: Game) => makeShot(game, WEAPONS.Mine),
  NexusZone: zone("NexusZone"),
  PolyWall: (game: Game) => new Wall(game, "PolyWall"),
  RepairItem: (game: Game) => new Pickup(game, "RepairItem"),
  ResourceItem: (game: Game) => new ResourceItem(game),
  Seeker: (game: Game) => makeShot(game, WEAPONS.Seeker),
  ShipSpawn: (game: Game) => new Thing(game, "ShipSpawn"),
  SlipZone: zone("SlipZone"),
  SoccerBallItem: (game: Game) => new SoccerBall(game),
  SpeedZone: (game: Game) => new SpeedZone(game),
  SpyBug: (game: Game) => makeShot(game, WEAPONS.SpyBug),
  Teleporter: (game: Game) => new Teleporter(game),
  TestItem: (game: Game) => new TestItem(game),
  TextItem: (game: Game) => new Decoration(game, "TextItem"),
  Turret: (game: Game) => new Turret(game),
  WallItem: (game: Game) => new Wall(game, "WallItem"),
  Zone: zone("Zone"),
};

export type PlannedKind = keyof typeof MAKERS;
export type ThingOf<Kind extends PlannedKind> = ReturnType<(typeof MAKERS)[Kind]>;

/** The thing has yet to be added. */
function build(game: Game, { kind, id, team = NEUTRAL, points, traits }: Plan): Thing {
  const thing: Thing = Object.assign(MAKERS[kind](game), traits);
  thing.id = id ?? thing.id;
  thing.assign(team);
  if (points.length > 0) thing.setPoints(points);
  return thing;
}

export function populate(game: Game): void {
  const isWall = ({ kind }: Plan): boolean => kind === "Barrier" || kind === "PolyWall";
  const { plans } = game.level;
  // Walls come first, since turrets and projectors look for one to hang on.
  for (const plan of plans) if (isWall(plan)) game.add(build(game, plan));
  game.refit();
  for (const plan of plans) if (!isWall(plan)) place(game, build(game, plan));
}

function place(game: Game, thing: Thing): void {
  // Several lines for one place make one teleporter with several exits.
  const twin = thing instanceof Teleporter && game.all("Teleporter").find((other) => distance(other, thing) < 1);
  if (twin) {
    game.reshape(twin, [...twin.points, ...thing.points.slice(1)]);
    return;
  }
  // A neutral one begins broken, and joins the team of whoever repairs it.
  if (thing instanceof Fixture && thing.team === NEUTRAL) thing.health = 0;
  game.add(thing);
  if (thing instanceof Flag || thing instanceof SoccerBall) {
    game.add(build(game, { kind: "FlagSpawn", team: thing.team, points: thing.points, traits: { periodMs: 0 } }));
  }
}
