/** How much faster than real time the block world runs on the virtual clock, and how its cost grows with its size. */
import { VirtualClock } from "../../src/base/clock.js";
import { Scheduler } from "../../src/computer/index.js";
import { loadProject, Site } from "../../src/site/index.js";
import type { Position } from "../../src/world/position.js";
import { printTable } from "../report.js";

/** A strip miner that is never idle: it looks, digs, moves, builds, turns and empties itself. */
const MINER = `
  while true do
    for _ = 1, 8 do
      while turtle.detect() do turtle.dig() end
      turtle.forward()
      local _, floor = turtle.inspectDown()
      if floor.tags and floor.tags["forge:ores"] then turtle.digDown() turtle.placeDown() end
      turtle.digUp()
    end
    turtle.turnLeft() turtle.drop() turtle.turnRight()
  end`;

/** The ground near the origin has no caves, and is cheaper. A small fleet would start there, and most of a large one not. */
const START_Z = -40;

function addTurtles(site: Site, count: number): void {
  for (let id = 0; id < count; id++) {
    const position: Position = [3 * Math.floor(id / 10), 4 * (id % 10), START_Z];
    site.add({ id, kind: "turtle", position, boot: { program: { source: MINER, name: "miner", args: [] } } });
  }
}

/** Rows of a hundred, of wheat and carrots in turn, with a channel of water after every eight. */
function addCrops(site: Site, count: number): void {
  const line = (block: string, y: number, z: number) => ({ block, at: [0, y, z] as const, to: [99, y, z] as const });
  const blocks = Array.from({ length: count / 100 }, (_, row) => {
    const z = row + Math.floor((row + 4) / 8);
    const channel = row % 8 === 3 ? [line("water", 63, z + 1)] : [];
    return [line("farmland", 63, z), line(row % 2 ? "wheat" : "carrots", 64, z), ...channel];
  });
  loadProject(site, { computers: [], terrain: { kind: "plain" }, blocks: blocks.flat() });
}

interface Load {
  readonly name: string;
  readonly count: number;
  /** Of the game's time. Half an hour ripens most of a field, which costs nothing from then on. */
  readonly seconds: number;
  add(site: Site, count: number): void;
  /** Shows that the work was done. */
  outcome(site: Site): string;
}

const LOADS: readonly Load[] = [
  {
    ...{ name: "busy turtles", count: 100, seconds: 120, add: addTurtles },
    outcome: ({ stations }) => `${stations.reduce((sum, { turtle }) => sum + (turtle?.totals.dug ?? 0), 0)} dug`,
  },
  {
    ...{ name: "crops", count: 10_000, seconds: 1800, add: addCrops },
    outcome: ({ world }) => `${[...world.changes()].filter(([, { state }]) => state.age === 7).length} ripe`,
  },
];

/** A thousand computers take most of this to boot, and it is not counted. */
const BOOT_MS = 20_000;

async function measure(load: Load, count: number): Promise<{ seconds: number; outcome: string }> {
  const clock = new VirtualClock({ repeatable: true, horizon: BOOT_MS });
  const site = new Site({ scheduler: new Scheduler(clock), seed: 1 });
  load.add(site, count);
  site.start();
  await site.scheduler.idle();
  globalThis.gc?.();
  const start = performance.now();
  clock.setHorizon(BOOT_MS + load.seconds * 1000);
  await site.scheduler.idle();
  const result = { seconds: (performance.now() - start) / 1000, outcome: load.outcome(site) };
  site.close();
  site.scheduler.close();
  return result;
}

const [chosen = ""] = process.argv.slice(2);
const rows = [["Load", "Game time", "Work done", "Real time", "Times real time", "Cost against a tenth"]];
for (const load of LOADS.filter(({ name }) => name.includes(chosen))) {
  let tenth: number | undefined;
  for (const count of [load.count, 10 * load.count]) {
    const { seconds, outcome } = await measure(load, count);
    const figures = [
      `${seconds.toFixed(2)} s`,
      (load.seconds / seconds).toFixed(0),
      tenth ? (seconds / tenth).toFixed(1) : "",
    ];
    rows.push([`${count} ${load.name}`, `${load.seconds} s`, outcome, ...figures]);
    tenth = seconds;
  }
}
printTable(rows);
