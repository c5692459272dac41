/** The objects of a match as Lua sees them. Methods marked as old are the names of 2010. */
import { arg, defineClass, Handle, LuaError, luaMethod } from "../../sandbox/index.js";
import { Fixture } from "../game/fixtures.js";
import { Cargo, Flag, Pickup } from "../game/items.js";
import { Team } from "../game/referee.js";
import { FULL_ENERGY, Player, Ship } from "../game/ship.js";
import type { Shot } from "../game/shots.js";
import { Thing } from "../game/thing.js";
import { Zone } from "../game/zones.js";
import { type Kind, MODULES, ObjType } from "../rules.js";
import { kindArg, moduleArg, teamCode, weaponCode } from "./constants.js";
import { controls, own } from "./controls.js";
import { pointArg, toPoint } from "./point.js";
import { find, findClosestEnemy, leadAngle, viewOf } from "./senses.js";

export type Subject = Thing | Player | Team;

export const isSubject = (value: unknown): value is Subject =>
  value instanceof Thing || value instanceof Player || value instanceof Team;

export function handleOf(subject: Subject): Handle {
  if (subject instanceof Player) return PlayerClass.wrap(subject);
  if (subject instanceof Team) return TeamClass.wrap(subject);
  const kind = classes.get(subject.kind) ?? defineClass<Thing>(subject.kind, { methods: methodsFor(subject) });
  classes.set(subject.kind, kind);
  return kind.wrap(subject);
}

export const handleOrNil = (subject: Subject | undefined): Handle | null => (subject ? handleOf(subject) : null);

export const handlesOf = (subjects: readonly Subject[]): Handle[] => subjects.map(handleOf);

/** A class for each kind, so that an error says which kind of object it was about. */
const classes = new Map<Kind, ReturnType<typeof defineClass<Thing>>>();

export const kindsArg = arg.rest(kindArg);

function asThing(value: unknown): Thing | undefined {
  if (!(value instanceof Handle && value.target instanceof Thing)) return undefined;
  if (!value.isValid) throw new LuaError(`attempt to use a ${value.target.kind} that was removed`);
  return value.target;
}

const thingArg = arg.custom("object", asThing);

const getObjType = ({ kind }: Thing): number => ObjType[kind];
const getTeamIndex = ({ team }: Thing): number => teamCode(team);

const thingMethods = {
  getObjType,
  getTeamIndex,
  getId: ({ id }: Thing) => id,
  getPos: (thing: Thing) => toPoint(thing),
  getRad: ({ radius }: Thing) => radius,
  getVel: ({ vx, vy }: Thing) => toPoint({ x: vx, y: vy }),
  // Old.
  getLoc: (thing: Thing) => toPoint(thing, true),
  getTeamIndx: getTeamIndex,
  getClassID: getObjType,
};

const findVisibleObjects = luaMethod([kindsArg], (ship: Ship, kinds) =>
  handlesOf(find(ship.world, kinds, viewOf(own(ship)), ship)),
);

const shipMethods = {
  ...controls,
  isAlive: ({ isAlive }: Ship) => isAlive,
  hasFlag: ({ flagCount }: Ship) => flagCount > 0,
  getFlagCount: ({ flagCount }: Ship) => flagCount,
  isModActive: luaMethod([moduleArg], (ship: Ship, module) => ship.isUsing(module)),
  getHealth: ({ health }: Ship) => health,
  getEnergy: ({ energy }: Ship) => energy / FULL_ENERGY,
  getAngle: ({ angle }: Ship) => angle,
  getActiveWeapon: ({ weapon }: Ship) => weaponCode(weapon),
  getPlayerInfo: ({ player }: Ship) => handleOf(player),
  getMountedItems: luaMethod([kindsArg], ({ cargo }: Ship, kinds) =>
    handlesOf(cargo.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind))),
  ),
  getLoadout: ({ loadout }: Ship) => [
    ...loadout.modules.map((module) => MODULES.indexOf(module)),
    ...loadout.weapons.map(weaponCode),
  ],
  findVisibleObjects,
  findClosestEnemy: luaMethod([arg.optional(arg.number)], (ship: Ship, range) =>
    handleOrNil(findClosestEnemy(own(ship), range)),
  ),
  getInterceptCourse: luaMethod([thingArg], (ship: Ship, target) => leadAngle(own(ship), target, 256, 3000) ?? null),
  /** The old form has the object's type before it. */
  getFiringSolution: luaMethod([arg.any, arg.optional(thingArg)], (ship: Ship, first, second) => {
    const target = second ?? asThing(first);
    if (!target) throw new LuaError("bad argument #1 (object expected)");
    return leadAngle(own(ship), target, ship.weapon.speed, ship.weapon.life) ?? null;
  }),
  // Old.
  findItems: findVisibleObjects,
  findObjects: findVisibleObjects,
  findGlobalItems: luaMethod([kindsArg], (ship: Ship, kinds) =>
    handlesOf(find(ship.world, kinds, undefined, own(ship))),
  ),
  findGlobalObjects: luaMethod([kindsArg], ({ world }: Ship, kinds) => handlesOf(find(world, kinds))),
};

const cargoMethods = {
  isOnShip: ({ carrier }: Cargo) => carrier !== undefined,
  getShip: ({ carrier }: Cargo) => handleOrNil(carrier),
};

const flagMethods = {
  ...cargoMethods,
  isInInitLoc: ({ isHome }: Flag) => isHome,
  isInCaptureZone: ({ goal }: Flag) => goal !== undefined,
  getCaptureZone: ({ goal }: Flag) => handleOrNil(goal),
};

const zoneMethods = {
  containsPoint: luaMethod([pointArg], (zone: Zone, point) => zone.contains(point)),
  hasFlag: (zone: Zone) => zone.world.flags.some(({ goal }) => goal === zone),
};

const fixtureMethods = {
  getHealth: ({ health }: Fixture) => health,
  isActive: ({ isActive }: Fixture) => isActive,
};

function methodsFor(thing: Thing): typeof thingMethods {
  const including = (methods: object): typeof thingMethods => ({ ...thingMethods, ...methods });
  if (thing instanceof Ship) return including(shipMethods);
  if (thing instanceof Cargo) return including(thing instanceof Flag ? flagMethods : cargoMethods);
  if (thing instanceof Zone) return including(zoneMethods);
  if (thing instanceof Fixture) return including(fixtureMethods);
  if (thing instanceof Pickup) return including({ isVis: ({ isPresent }: Pickup) => isPresent });
  return "weapon" in thing ? including({ getWeapon: ({ weapon }: Shot) => weaponCode(weapon) }) : thingMethods;
}

const PlayerClass = defineClass<Player>("PlayerInfo", {
  methods: {
    getName: ({ name }) => name,
    getShip: ({ ship }) => handleOrNil(ship.removedAt === undefined ? ship : undefined),
    getTeamIndex: ({ ship }) => getTeamIndex(ship),
    getScore: ({ score }) => score,
    isRobot: () => true,
    // Old.
    getTeamIndx: ({ ship }) => getTeamIndex(ship),
  },
});

const TeamClass = defineClass<Team>("TeamInfo", {
  methods: {
    getIndex: ({ index }) => teamCode(index),
    getName: ({ name }) => name,
    getScore: ({ score }) => score,
    getPlayerCount: ({ players }) => players.length,
    getPlayers: ({ players }) => handlesOf(players),
  },
});
