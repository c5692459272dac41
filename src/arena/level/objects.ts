/** The lines of a level that place something. */
import { ASTEROID_SIZE } from "../game/asteroid.js";
import { FASTEST_CORE_TURN } from "../game/core.js";
import type { PlannedKind, ThingOf } from "../game/populate.js";
import { WALL_WIDTH } from "../game/thing.js";
import { SHORTEST_TELEPORTER_REST_MS } from "../game/transport.js";
import { NEUTRAL, WEAPONS, type WeaponName } from "../rules.js";
import { clamp, distance, type Vector } from "../space/geometry.js";
import { BadLine, type Fields } from "./fields.js";
import type { Plan } from "./level.js";

type Reader = (fields: Fields) => Plan;

const plan = <Kind extends PlannedKind>(kind: Kind, points: Vector[], traits?: Partial<ThingOf<Kind>>): Plan => ({
  kind,
  points,
  traits,
});

const withTeam =
  (read: Reader): Reader =>
  (fields) => ({ team: fields.team(), ...read(fields) });

const item =
  (kind: PlannedKind): Reader =>
  (fields) =>
    plan(kind, [fields.point()]);

const area =
  (kind: PlannedKind): Reader =>
  (fields) => {
    fields.options();
    return plan(kind, fields.points(3));
  };

const pickup =
  (kind: "RepairItem" | "EnergyItem"): Reader =>
  (fields) =>
    plan(kind, [fields.point()], { returnMs: fields.seconds("time to return", 20) });

const homing =
  (kind: "FlagItem" | "SoccerBallItem"): Reader =>
  (fields) => {
    const isLocked = fields.options().has("spawnlock");
    return plan(kind, [fields.point()], { isLocked });
  };

function asteroidOptions(fields: Fields): { size: number; team: number } {
  const options = fields.options();
  const size = clamp(Math.trunc(options.number("size") ?? ASTEROID_SIZE.usual), 1, ASTEROID_SIZE.most);
  return { size, team: Math.trunc(options.number("team") ?? NEUTRAL) };
}

/** The oldest levels give a nexus as its centre and, perhaps, half of its width and height. */
function nexus(fields: Fields): Plan {
  fields.options();
  if (fields.left > 4) return plan("NexusZone", fields.points(3));
  const { x, y } = fields.point();
  const [across, down] = [fields.number("width", 50), fields.number("height", 50)];
  const corner = (right: number, low: number): Vector => ({ x: x + right * across, y: y + low * down });
  return plan("NexusZone", [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)]);
}

const flag = withTeam(homing("FlagItem"));

/** Bitfighter reads these keywords in any case. */
export const CASELESS_OBJECTS: Readonly<Record<string, Reader>> = {
  PolyWall: area("PolyWall"),
  BarrierMakerS(fields) {
    fields.number("width");
    return plan("PolyWall", fields.points(3));
  },
  BarrierMaker(fields) {
    const width = clamp(fields.number("width"), WALL_WIDTH.least, WALL_WIDTH.most);
    const points = fields.points(2);
    if (points.every((point) => distance(point, points[0]) === 0)) throw new BadLine("it has no length");
    return plan("Barrier", points, { width });
  },
  HuntersFlagItem: flag,
  NexusFlagItem: flag,
  HuntersNexusObject: nexus,
  NexusObject: nexus,
};

export const OBJECTS: Readonly<Record<string, Reader>> = {
  Spawn: withTeam(item("ShipSpawn")),
  FlagItem: flag,
  FlagSpawn: withTeam((fields) => plan("FlagSpawn", [fields.point()], { periodMs: fields.seconds("period", 30) })),
  SoccerBallItem: homing("SoccerBallItem"),
  TestItem: item("TestItem"),
  ResourceItem: item("ResourceItem"),
  Mine: item("Mine"),
  SpyBug: withTeam(item("SpyBug")),
  RepairItem: pickup("RepairItem"),
  EnergyItem: pickup("EnergyItem"),
  Zone: area("Zone"),
  GoalZone: withTeam(area("GoalZone")),
  LoadoutZone: withTeam(area("LoadoutZone")),
  NexusZone: nexus,
  SlipZone(fields) {
    fields.options();
    const traits = fields.left % 2 === 1 ? { grip: Math.max(0, fields.number("grip")) } : {};
    return plan("SlipZone", fields.points(3), traits);
  },
  Asteroid(fields) {
    const { size, team } = asteroidOptions(fields);
    return { ...plan("Asteroid", [fields.point()], { size }), team };
  },
  AsteroidSpawn(fields) {
    const { size, team } = asteroidOptions(fields);
    return { ...plan("AsteroidSpawn", [fields.point()], { size, periodMs: fields.seconds("period", 30) }), team };
  },
  CoreItem: withTeam((fields) => {
    const fullHealth = Math.max(0, fields.number("health"));
    const at = fields.point();
    return plan("CoreItem", [at], {
      fullHealth,
      turnRate: clamp(Math.trunc(fields.number("speed", 1)), 0, FASTEST_CORE_TURN),
    });
  }),
  ForceFieldProjector: withTeam((fields) =>
    plan("ForceFieldProjector", [fields.point()], { healMs: fields.seconds("time to heal", 0) }),
  ),
  Turret: withTeam((fields) => {
    const options = fields.options();
    const isNamed = (name: string): boolean => options.has(name) || options.has(`w=${name}`);
    const weaponName = (Object.keys(WEAPONS) as WeaponName[]).find((name) => isNamed(name.toLowerCase())) ?? "Turret";
    return plan("Turret", [fields.point()], { healMs: fields.seconds("time to heal", 0), weaponName });
  }),
  Teleporter(fields) {
    const restMs = Math.max(SHORTEST_TELEPORTER_REST_MS, (fields.options().number("delay") ?? 1.5) * 1000);
    return plan("Teleporter", [fields.point(), fields.point()], { restMs });
  },
  SpeedZone(fields) {
    const options = fields.options();
    return plan("SpeedZone", [fields.point(), fields.point()], {
      speed: clamp(fields.number("speed", 2000), 500, 5000),
      snaps: options.has("snapenabled"),
      spin: options.number("rotate") ?? options.number("r") ?? 0,
    });
  },
  LineItem: withTeam((fields) => {
    const isGlobal = fields.options().has("global");
    fields.number("width");
    return plan("LineItem", fields.points(2), { isGlobal });
  }),
  TextItem: withTeam((fields) => {
    const points = [fields.point(), fields.point()];
    fields.number("size");
    return plan("TextItem", points, { text: fields.rest().join(" ") });
  }),
};
