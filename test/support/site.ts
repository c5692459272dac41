import { onTestFinished } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { FileSystem, MemoryMount } from "../../src/computer/fs/index.js";
import { FolderMount } from "../../src/node/folder-mount.js";
import { readProject, Site } from "../../src/site/index.js";
import { makeComputer, TestComputer, testScheduler } from "./computer.js";

/**
 * Boots a site from a list of `computers`, a whole `project`, or the project in a `folder`, whose files are never
 * written. `computers` in the answer are `TestComputer`s in the same order. Those whose ids are in `shells` boot to
 * the prompt, as do all that have a folder. The other options go to the site.
 */
export async function bootTestSite({ engine, computers, project, folder, shells = [], settings: changed, ...host }) {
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
  const site = new Site({ ...host, scheduler, settings, createComputer });
  onTestFinished(() => site.close());
  if (computers) for (const spec of computers) site.add(spec);
  else site.load(project ?? (await readProject(folder)));
  for (const { computer } of site.stations) computer.turnOn();
  await scheduler.idle();
  return { site, computers: driven };
}

/** Boots one computer in a site of its own. The answer is a `TestComputer` that also has `site` and `station`. */
export async function bootStation(spec, options) {
  const { site, computers } = await bootTestSite({ ...options, computers: [spec] });
  return Object.assign(computers[0], { site, station: site.stations[0] });
}
