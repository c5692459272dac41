/** The rules. They know nothing of scripts, and a world is plain data, so `structuredClone` saves one. */

export const WIDTH = 900;
export const HEIGHT = 600;
export const TICKS_PER_SECOND = 20;
export const MATCH_TICKS = 90 * TICKS_PER_SECOND;
export const BASE_RADIUS = 36;
export const SIGHT = 170;
export const DRONE_COST = 5;

const HOLD = 3;
const MOST_DRONES = 8;
const MOST_GEMS = 60;
const REACH = 12;
const ZAP_RANGE = 70;
const STUN_TICKS = 3 * TICKS_PER_SECOND;
const RECHARGE_TICKS = 5 * TICKS_PER_SECOND;

export const BASES = [
  { x: 60, y: HEIGHT / 2 },
  { x: WIDTH - 60, y: HEIGHT / 2 },
];

/** `Math.hypot` may differ between browsers in its last bit. `Math.sqrt` never does. */
export const distance = (a, b) => Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));

const clamp = (value, most) => Math.min(Math.max(value, REACH), most - REACH);

export const dronesOf = (world, team) => world.drones.filter((drone) => drone.team === team);

export const isOver = (world) => world.tick >= MATCH_TICKS;

export const canSee = (world, team, thing) =>
  [BASES[team], ...dronesOf(world, team)].some((eye) => distance(eye, thing) <= SIGHT);

export const canZap = (drone) => drone.recharge === 0 && drone.stun === 0;

/** From -1 to 1. */
function random(world) {
  world.chance = (Math.imul(world.chance, 1_664_525) + 1_013_904_223) >>> 0;
  return world.chance / 2 ** 31 - 1;
}

/** Adds a cluster of gems, and its twin for the other side. Those near the middle are gold. */
function addGems(world) {
  const centre = { x: 320 + 130 * random(world), y: HEIGHT / 2 + 250 * random(world) };
  const value = centre.x > 390 ? 3 : 1;
  for (let count = 0; count < 3; count++) {
    const [x, y] = [centre.x + 30 * random(world), centre.y + 30 * random(world)];
    world.gems.push({ x, y, value }, { x: WIDTH - x, y: HEIGHT - y, value });
  }
}

function addDrone(world, team) {
  const base = BASES[team];
  world.drones.push({ id: world.drones.length + 1, team, ...base, goal: base, cargo: [], stun: 0, recharge: 0 });
}

export function createWorld(seed) {
  const world = { tick: 0, chance: seed, scores: [0, 0], drones: [], gems: [], events: [] };
  for (const team of [0, 0, 0, 1, 1, 1]) addDrone(world, team);
  for (let cluster = 0; cluster < 6; cluster++) addGems(world);
  return world;
}

export function moveTo(drone, { x, y }) {
  drone.goal = { x: clamp(x, WIDTH), y: clamp(y, HEIGHT) };
}

export function build(world, team) {
  if (world.scores[team] < DRONE_COST || dronesOf(world, team).length >= MOST_DRONES) return false;
  world.scores[team] -= DRONE_COST;
  addDrone(world, team);
  return true;
}

/** The victim spills its cargo, half way to the drone that zapped it. */
export function zap(world, drone, victim) {
  if (!canZap(drone) || victim.stun > 0 || distance(drone, victim) > ZAP_RANGE) return false;
  drone.recharge = RECHARGE_TICKS;
  victim.stun = STUN_TICKS;
  for (const value of victim.cargo.splice(0)) {
    const [x, y] = [(drone.x + victim.x) / 2 + 15 * random(world), (drone.y + victim.y) / 2 + 15 * random(world)];
    world.gems.push({ x: clamp(x, WIDTH), y: clamp(y, HEIGHT), value });
  }
  world.events.push({ type: "zap", drone, victim });
  return true;
}

function fly(drone) {
  const { goal } = drone;
  const share = Math.min((5.5 - 0.5 * drone.cargo.length) / distance(drone, goal), 1);
  drone.x += (goal.x - drone.x) * share;
  drone.y += (goal.y - drone.y) * share;
}

function loadAndUnload(world, drone) {
  const found = drone.cargo.length < HOLD ? world.gems.findIndex((gem) => distance(drone, gem) <= REACH) : -1;
  if (found >= 0) drone.cargo.push(world.gems.splice(found, 1)[0].value);
  if (drone.cargo.length === 0 || distance(drone, BASES[drone.team]) > BASE_RADIUS) return;
  const value = drone.cargo.splice(0).reduce((sum, gem) => sum + gem);
  world.scores[drone.team] += value;
  world.events.push({ type: "delivery", drone, value });
}

/** Moves the world on by one tick, and answers with what has happened since the last. */
export function step(world) {
  // Whoever moves first gets a gem that two reach together, so the teams take turns.
  for (const drone of world.tick % 2 === 0 ? world.drones : world.drones.toReversed()) {
    if (drone.recharge > 0) drone.recharge--;
    if (drone.stun > 0) drone.stun--;
    else {
      fly(drone);
      loadAndUnload(world, drone);
    }
  }
  if (++world.tick % 30 === 0 && world.gems.length < MOST_GEMS) addGems(world);
  return world.events.splice(0);
}
