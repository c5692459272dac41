import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { screenText } from "../../src/computer/terminal/index.js";
import { packagePath } from "../../src/node/paths.js";
import { loadProject, Site } from "../../src/site/index.js";
import { MemoryStore } from "../../src/site/memory-store.js";
import { buildImage, takeImage } from "../../src/site/recording/image.js";
import { comparePositions } from "../../src/world/position.js";
import { moonrack } from "../support/cli.js";
import { testScheduler } from "../support/computer.js";

test.each([
  ["test/turtles/specs", 54],
  ["computers/farm", 3],
  ["computers/smelter", 3],
  ["computers/copier", 2],
])("the specs of %s pass", async (folder, count) => {
  const outcome = await moonrack(["test", "--timeout", "100"], { cwd: packagePath(folder) });
  expect(outcome).toMatchObject({ status: 0, stdout: expect.stringContaining(`\n${count} passed`) });
});

function openSite({ time = 0, settings = {}, ...options } = {}) {
  const scheduler = testScheduler();
  scheduler.clock.advance(time);
  const site = new Site({ seed: 1, scheduler, settings: { ...DEFAULT_SETTINGS, ...settings }, ...options });
  onTestFinished(() => site.close());
  return site;
}

async function runUntil({ clock, scheduler }, seconds) {
  clock.setHorizon(seconds * 1000);
  await scheduler.idle();
  clock.advance(seconds * 1000 - clock.now());
}

const stacks = (counts) => Object.entries(counts).map(([name, count]) => ({ name, count }));
const running = (source) => ({ program: { source, name: "main", args: [] } });

const BUILDER = `
  turtle.select(1) turtle.place() peripheral.call("front", "turnOn") turtle.turnLeft()
  turtle.select(2) turtle.place() turtle.select(3) turtle.drop() fs.makeDir("disk/kept")
  for round = 1, 15 do
    redstone.setOutput("bottom", round % 2 == 0)
    turtle.select(4) turtle.placeUp() turtle.digUp() sleep(7)
  end
  print(fs.list("disk")[1], peripheral.call("right", "isOn"))`;

const KEEPER = `
  local monitor = peripheral.wrap("top")
  for round = 1, 20 do
    peripheral.call("minecraft:barrel_0", "pushItems", "minecraft:furnace_0", 1, 1, 1)
    monitor.write(#peripheral.getNames())
    os.pullEvent("redstone") sleep(6)
    print(os.clock(), redstone.getInput("front"))
  end`;

/** Something of each kind is under way in it. */
const BUSY = {
  terrain: { kind: "plain" },
  blocks: [
    { block: "farmland", at: [10, 63, 0], to: [16, 63, 6] },
    { block: "wheat", at: [10, 64, 0], to: [16, 64, 5] },
    { block: "water", at: [10, 63, 7] },
    { block: "oak_sapling[stage=1]", at: [20, 64, 0], to: [20, 64, 20] },
    { block: "oak_leaves[persistent=false]", at: [30, 70, 0], to: [34, 70, 4] },
    { block: "lava", at: [40, 70, 0] },
    { block: "water", at: [49, 66, 0] },
    { block: "chest", at: [-5, 66, 0], items: stacks({ wheat_seeds: 640 }) },
    { block: "hopper", at: [-5, 65, 0] },
    { block: "composter", at: [-5, 64, 0] },
    { block: "hopper", at: [-5, 63, 0] },
    { block: "redstone_lamp", at: [0, 63, 0] },
    { block: "computercraft:monitor_normal", at: [0, 65, 10] },
    { block: "computercraft:wired_modem_full[peripheral=true]", at: [0, 64, 11], to: [1, 64, 11] },
    { block: "barrel", at: [1, 65, 11], items: stacks({ sand: 30 }) },
    { block: "furnace", at: [2, 64, 11], items: stacks({ sand: 1, coal: 9 }) },
    // A torch that switches itself off, by way of a repeater.
    { block: "stone", at: [1, 64, 8] },
    { block: "redstone_wall_torch[facing=west]", at: [0, 64, 8] },
    { block: "redstone_wire", at: [0, 64, 9] },
    { block: "redstone_wire", at: [0, 64, 6], to: [0, 64, 7] },
    { block: "redstone_wire", at: [1, 64, 6] },
    { block: "repeater[facing=north,delay=4]", at: [1, 64, 7] },
  ],
  mobs: [{ mob: "cow", at: [0, 64, 30] }],
  computers: [
    {
      ...{ id: 0, kind: "turtle", position: [0, 64, 0], boot: running(BUILDER) },
      items: stacks({
        "computercraft:turtle_normal": 1,
        "computercraft:disk_drive": 1,
        "computercraft:disk": 1,
        lapis_ore: 20,
      }),
    },
    { id: 1, position: [0, 64, 10], boot: running(KEEPER) },
  ],
};

async function startBusy(options) {
  const site = openSite(options);
  loadProject(site, BUSY);
  site.start();
  await runUntil(site, 0);
  return site;
}

const stateOf = ({ world, stations }) => ({
  blocks: [...world.changes()]
    .sort(([a], [b]) => comparePositions(a, b))
    .map(([at, { text }]) => `${at} ${text} ${JSON.stringify(world.containers.stacksAt(at))}`),
  litter: world.litter.all(),
  mobs: world.mobs.all(),
  computers: stations.map(({ computer, inventory, monitors }) => [
    computer.isOn,
    inventory?.stacks,
    [computer, ...monitors.map(({ monitor }) => monitor)].map(({ terminal }) => screenText(terminal)),
  ]),
});

const END = 150;
const STOPS = [0.31, 1.01, 2.49, 9.9, 31.234, 77];

async function endOf(site) {
  await runUntil(site, END);
  return stateOf(site);
}

/** Each answers with another site, which goes on from where the first one is. */
const COPIES = {
  "an image"(site) {
    const code = new Map();
    const image = takeImage(site, code);
    const copy = openSite({ time: image.time, store: MemoryStore.fromBytes(image.store, () => 0) });
    buildImage(copy, image, code);
    return copy;
  },
  "a restart"(site) {
    expect(site.hibernate()).toEqual([]);
    const copy = openSite({ time: site.clock.now(), store: MemoryStore.fromBytes(site.store.toBytes(), () => 0) });
    loadProject(copy, BUSY);
    copy.start();
    return copy;
  },
};

test("a world repeats under its seed, whatever images and restarts it goes through", async () => {
  const straight = await endOf(await startBusy());
  for (const sign of ["wheat[age=1]", "oak_log", "cobblestone", "bone_meal", "glass", "kept true", "lapis_lazuli"]) {
    expect(JSON.stringify(straight)).toContain(sign);
  }
  expect(await endOf(await startBusy({ seed: 2 }))).not.toEqual(straight);
  for (const [way, copy] of Object.entries(COPIES)) {
    let site = await startBusy();
    for (const stop of STOPS) {
      await runUntil(site, stop);
      site = copy(site);
    }
    expect(await endOf(site), way).toEqual(straight);
  }
});

test("a world in which nothing is changing does no work", async () => {
  const site = openSite();
  const blocks = BUSY.blocks.slice(0, 3).concat(BUSY.blocks.filter(({ block }) => /hopper|furnace/.test(block)));
  loadProject(site, { computers: [], terrain: BUSY.terrain, blocks });
  await runUntil(site, 100_000);
  const work = site.world.updates.count;
  expect(site.world.get([16, 64, 0]).state.age).toBe(7);
  await runUntil(site, 200_000);
  expect(site.world.updates.count).toBe(work);
});

test("a tick's work is bounded, and what is left over is done later", async () => {
  const site = openSite({ settings: { worldUpdates: 200 } });
  const blocks = [{ block: "water", at: [0, 68, 0], to: [19, 68, 19] }];
  loadProject(site, { computers: [], terrain: BUSY.terrain, blocks });
  const { updates } = site.world;
  let busiest = 0;
  for (let tick = 1; tick <= 100; tick++) {
    const before = updates.count;
    await runUntil(site, tick / 20);
    busiest = Math.max(busiest, updates.count - before);
  }
  // The last thing that is begun in a tick is finished.
  expect(busiest).toBeLessThan(2 * 200);
  await runUntil(site, 600);
  expect(site.world.blockAt([-7, 64, 10])).toBe("minecraft:water");
});
