/** The enumerations that bots see, under today's names and the globals of 2010. */
import { arg } from "../../sandbox/index.js";
import { SCORING_EVENTS } from "../game/scoring.js";
import {
  BUILDS,
  EVENTS,
  GAME_TYPES,
  HOSTILE,
  type Kind,
  MODULES,
  NEUTRAL,
  ObjType,
  WEAPONS,
  type Weapon,
} from "../rules.js";

const WEAPON_LIST: readonly Weapon[] = Object.values(WEAPONS);
/** Weapons are numbered on from the modules. */
export const weaponCode = (weapon: Weapon): number => MODULES.length + WEAPON_LIST.indexOf(weapon);

export const weaponWithCode = (code: number): Weapon | undefined => WEAPON_LIST[code - MODULES.length];

/** Real teams count from 1 in Lua. */
export const teamCode = (team: number): number => (team < 0 ? team : team + 1);

export const teamWithCode = (code: unknown): number | undefined =>
  typeof code === "number" && Number.isInteger(code) ? Math.max(HOSTILE, code < 0 ? code : code - 1) : undefined;

const numbered = (names: readonly string[], first = 0): Record<string, number> =>
  Object.fromEntries(names.map((name, index) => [name, first + index]));

const member = <Member>(type: string, members: readonly Member[], first = 0) =>
  arg.custom(type, (value) => (typeof value === "number" ? members[value - first] : undefined));

const KINDS: Kind[] = [];
for (const [kind, code] of Object.entries(ObjType)) KINDS[code] = kind as Kind;

export const kindArg = member("ObjType", KINDS);
export const moduleArg = member("Module", MODULES);
export const weaponArg = member("Weapon", WEAPON_LIST, MODULES.length);
export const eventArg = member("Event", EVENTS);
export const scoringEventArg = member("ScoringEvent", SCORING_EVENTS);
export const buildArg = member("EngineerBuildObject", BUILDS);

const CLIP_TYPES = ["Intersection", "Union", "Difference", "Xor"] as const;
export const clipTypeArg = member("ClipType", CLIP_TYPES);

const objectTypes = {
  ...ObjType,
  Line: ObjType.LineItem,
  Flag: ObjType.FlagItem,
  Core: ObjType.CoreItem,
  Nexus: ObjType.NexusZone,
};
const modules = numbered(MODULES);
const weapons = numbered(Object.keys(WEAPONS), MODULES.length);

export const ENUMERATIONS = {
  ObjType: objectTypes,
  Module: modules,
  Weapon: weapons,
  GameType: numbered(GAME_TYPES.map(({ name }) => name)),
  Event: numbered(EVENTS),
  ScoringEvent: numbered(SCORING_EVENTS),
  // Bitfighter spells the last one so.
  EngineerBuildObject: { ...numbered(BUILDS), TelerporterExit: BUILDS.indexOf("TeleporterExit") },
  ClipType: numbered(CLIP_TYPES),
  Team: { Neutral: NEUTRAL, Hostile: HOSTILE },
  ModuleInfo: new Map(MODULES.map((name, classId) => [classId, { name, classId }])),
  WeaponInfo: new Map(
    WEAPON_LIST.map((weapon, classId) => [
      weaponCode(weapon),
      {
        name: weapon.name,
        classId,
        fireDelay: weapon.delay,
        minEnergy: weapon.energy,
        energyDrain: weapon.energy,
        projectileVelocity: weapon.speed,
        projectileLifeTime: weapon.life,
        damage: weapon.damage,
        damageSelf: weapon.damage * weapon.selfDamage,
        canDamageTeammate: weapon.hurtsTeammates,
      },
    ]),
  ),
};

const renamed = (members: Record<string, number>, rename: (name: string) => string): Record<string, number> =>
  Object.fromEntries(Object.entries(members).map(([name, code]) => [rename(name), code]));

export const OLD_CONSTANTS = {
  ...renamed({ ...objectTypes, Teleport: ObjType.Teleporter }, (name) => `${name}Type`),
  ...renamed({ ...modules, Boost: modules.Turbo }, (name) => `Module${name}`),
  ...renamed({ ...weapons, Bounce: weapons.Bouncer }, (name) => `Weapon${name}`),
  ...numbered(GAME_TYPES.map(({ name }) => `${name === "ZC" ? "ZoneControl" : name}Game`)),
};
