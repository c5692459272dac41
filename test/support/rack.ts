import { onTestFinished } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { FileSystem, FolderMount, MemoryMount } from "../../src/computer/fs/index.js";
import { Rack, readProject } from "../../src/site/index.js";
import { makeComputer, TestComputer, testScheduler } from "./computer.js";

/**
 * Boots a rack from a list of `computers`, a whole `project`, or the project in a `folder`, whose files are never
 * written. `computers` in the answer are `TestComputer`s in the same order. Those whose ids are in `shells` boot to
 * the prompt, as do all that have a folder. The other options go to the rack.
 */
export async function bootTestRack({ engine, computers, project, folder, shells = [], settings: changed, ...host }) {
  const scheduler = testScheduler();
  const settings = { ...DEFAULT_SETTINGS, ...changed };
  const driven = [];
  const createComputer = ({ folder: disk, ...request }) => {
    const quota = { capacity: settings.diskSpace, now: () => scheduler.clock.date() };
    const fileSystem = new FileSystem(new MemoryMount(quota, disk && new FolderMount(disk)), settings);
    const computer = makeComputer({ ...request, engine, scheduler, settings, fileSystem, seed: request.id + 1 });
    driven.push(new TestComputer(computer, { shell: disk !== undefined || shells.includes(request.id) }));
    return computer;
  };
  const rack = new Rack({ ...host, scheduler, settings, createComputer });
  onTestFinished(() => rack.close());
  if (computers) for (const spec of computers) rack.add(spec);
  else rack.load(project ?? (await readProject(folder)));
  for (const { computer } of rack.stations) computer.turnOn();
  await scheduler.idle();
  return { rack, computers: driven };
}

/** Boots one computer in a rack of its own. The answer is a `TestComputer` that also has `rack` and `station`. */
export async function bootStation(spec, options) {
  const { rack, computers } = await bootTestRack({ ...options, computers: [spec] });
  return Object.assign(computers[0], { rack, station: rack.stations[0] });
}
