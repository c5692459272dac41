/** The numbers of the game, which are Bitfighter's. Times are milliseconds and speeds are units a second. */

export const TICK_MS = 33;
export const TICK_SECONDS = TICK_MS / 1000;

/** Real teams count from 0 here and in level files, and from 1 in Lua. */
export const NEUTRAL = -1;
export const HOSTILE = -2;

export const ObjType = {
  Barrier: 0,
  Ship: 1,
  LineItem: 2,
  ResourceItem: 3,
  TextItem: 4,
  LoadoutZone: 5,
  TestItem: 6,
  FlagItem: 7,
  Bullet: 8,
  Burst: 9,
  Mine: 10,
  NexusZone: 11,
  Robot: 13,
  Teleporter: 14,
  GoalZone: 15,
  Asteroid: 16,
  RepairItem: 17,
  EnergyItem: 18,
  SoccerBallItem: 19,
  Turret: 20,
  ForceField: 21,
  ForceFieldProjector: 22,
  SpeedZone: 23,
  PolyWall: 24,
  ShipSpawn: 25,
  FlagSpawn: 26,
  AsteroidSpawn: 27,
  WallItem: 28,
  SlipZone: 31,
  SpyBug: 32,
  CoreItem: 33,
  Zone: 34,
  Seeker: 35,
} as const;
export type Kind = keyof typeof ObjType;

export const MODULES = ["Shield", "Turbo", "Sensor", "Repair", "Engineer", "Cloak", "Armor"] as const;
export type Module = (typeof MODULES)[number];

/** Energy a millisecond, for the modules that are switched on and off. The others work just by being carried. */
export const MODULE_DRAIN: Readonly<Partial<Record<Module, number>>> = { Shield: 40, Turbo: 21, Repair: 21, Cloak: 14 };

export interface Weapon {
  readonly name: string;
  /** What it fires. */
  readonly kind: Kind;
  readonly delay: number;
  /** Both the least that a ship must have, and the cost. */
  readonly energy: number;
  readonly speed: number;
  /** -1 is for ever. */
  readonly life: number;
  readonly damage: number;
  /** The share of the damage that its own shooter takes. */
  readonly selfDamage: number;
  readonly hurtsTeammates: boolean;
}

function weapon(name: string, kind: Kind, ...[delay, energy, speed, life, damage, selfDamage]: number[]): Weapon {
  return { name, kind, delay, energy, speed, life, damage, selfDamage, hurtsTeammates: life < 0 };
}

export const WEAPONS = {
  Phaser: weapon("Phaser", "Bullet", 100, 500, 600, 1000, 0.19, 0),
  Bouncer: weapon("Bouncer", "Bullet", 100, 1600, 540, 1500, 0.15, 0.4),
  Triple: weapon("Triple", "Bullet", 200, 3500, 550, 850, 0.17, 0),
  Burst: weapon("Burst", "Burst", 700, 10_000, 500, 1000, 0.5, 1),
  Seeker: weapon("Seeker", "Seeker", 400, 10_000, 600, 8000, 0.21, 1),
  Mine: weapon("Mine", "Mine", 900, 55_000, 500, -1, 0.5, 1),
  Turret: weapon("Turret", "Bullet", 125, 0, 1200, 800, 0.11, 1),
  SpyBug: weapon("SpyBug", "SpyBug", 800, 50_000, 800, -1, 0, 1),
  Railgun: weapon("Railgun", "Bullet", 2000, 40_000, 3000, 660, 0.7, 0),
} as const;
export type WeaponName = keyof typeof WEAPONS;

function gameType<const Name extends string>(name: Name, keyword: string, title: string, unit: string) {
  return { name, keyword: `${keyword}GameType`, title, unit };
}

/** In the order of Lua's `GameType`. `keyword` begins a level of the type, and `unit` is what its score counts. */
export const GAME_TYPES = [
  gameType("Bitmatch", "", "Bitmatch", "points"),
  gameType("Nexus", "Nexus", "Nexus", "points"),
  gameType("Rabbit", "Rabbit", "Rabbit", "points"),
  gameType("CTF", "CTF", "Capture the Flag", "captures"),
  gameType("Core", "Core", "Core", "cores"),
  gameType("HTF", "HTF", "Hold the Flag", "points"),
  gameType("Retrieve", "Retrieve", "Retrieve", "flags"),
  gameType("Soccer", "Soccer", "Soccer", "goals"),
  gameType("ZC", "ZoneControl", "Zone Control", "zones"),
] as const;
export type GameType = (typeof GAME_TYPES)[number];

/** What becomes of the players of a team that loses its last core while the game goes on. */
export const REDISTRIBUTIONS = ["None", "Balanced", "BalancedNonWinners", "Random", "Loser", "Winner"] as const;
export type Redistribution = (typeof REDISTRIBUTIONS)[number];

/** In the order of Lua's `EngineerBuildObject`. */
export const BUILDS = ["Turret", "ForceFieldProjector", "Teleporter", "TeleporterExit"] as const;
export type Build = (typeof BUILDS)[number];

export const EVENTS = [
  "Tick",
  "ShipSpawned",
  "ShipKilled",
  "PlayerJoined",
  "PlayerLeft",
  "PlayerTeamChanged",
  "MsgReceived",
  "DataReceived",
  "NexusOpened",
  "NexusClosed",
  "ShipEnteredZone",
  "ShipLeftZone",
  "ObjectEnteredZone",
  "ObjectLeftZone",
  "ScoreChanged",
  "GameOver",
  "CoreDestroyed",
] as const;
export type EventName = (typeof EVENTS)[number];
