/** A class for each kind of thing, so that an error says which kind it was about. */
import { type ClassDefinition, defineClass, type Handle, type LuaClass } from "../../../sandbox/index.js";
import { Ship } from "../../game/ship.js";
import type { Thing } from "../../game/thing.js";
import type { Kind } from "../../rules.js";
import { CLASSES, type Subject } from "../handles.js";
import { asteroid, bullet, flag, mountable, pickup, seeker, shot } from "./items.js";
import { goalZone, line, nexusZone, spawn, speedZone, teleporter, text, wall, zone } from "./places.js";
import { PlayerClass, TeamClass } from "./players.js";
import { robot } from "./robot.js";
import { ship } from "./ship.js";
import { core, fixture, turret } from "./structures.js";
import { moving, object } from "./thing.js";

const METHODS: Readonly<Record<Exclude<Kind, "Ship">, ClassDefinition<never>["methods"]>> = {
  Asteroid: asteroid,
  AsteroidSpawn: spawn,
  Barrier: wall,
  Bullet: bullet,
  Burst: shot,
  CoreItem: core,
  EnergyItem: pickup,
  FlagItem: flag,
  FlagSpawn: spawn,
  ForceField: object,
  ForceFieldProjector: fixture,
  GoalZone: goalZone,
  LineItem: line,
  LoadoutZone: zone,
  Mine: shot,
  NexusZone: nexusZone,
  PolyWall: object,
  RepairItem: pickup,
  ResourceItem: mountable,
  Robot: { ...ship, ...robot },
  Seeker: seeker,
  ShipSpawn: object,
  SlipZone: zone,
  SoccerBallItem: moving,
  SpeedZone: speedZone,
  SpyBug: shot,
  Teleporter: teleporter,
  TestItem: moving,
  TextItem: text,
  Turret: turret,
  WallItem: wall,
  Zone: zone,
};

/** It leaves out what changes, since scripts use the text as a key. */
function __tostring({ target }: Handle<Thing>): string {
  return `${target.kind}${target instanceof Ship ? ` "${target.player.name}"` : ""} (id ${target.id})`;
}

const THING_CLASSES = Object.entries(METHODS).map(([kind, methods]) =>
  defineClass(kind, { methods, metamethods: { __tostring } }),
);

export const THING_KINDS = Object.keys(METHODS);

export const SUBJECT_CLASSES = [...THING_CLASSES, PlayerClass, TeamClass] as LuaClass<never>[];

for (const kind of SUBJECT_CLASSES) CLASSES[kind.name as Kind] = kind as unknown as LuaClass<Subject>;
