import { onTestFinished } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { NodeFolders } from "../../src/node/folders.js";
import { readProject } from "../../src/node/project-file.js";
import { craftosPcPlugin, loadProject, Site } from "../../src/site/index.js";
import { TestComputer, testScheduler } from "./computer.js";

/**
 * Boots a site from a list of `computers`, a whole `project`, or the project in a `folder`, whose files are never
 * written. `computers` in the answer are `TestComputer`s in the same order. Those whose ids are in `shells` boot to
 * the prompt, as do all that have a folder. The other options go to the site.
 */
export async function bootTestSite({
  computers,
  project,
  folder,
  shells = [],
  settings: changed,
  allowedFolders,
  ...options
}) {
  const scheduler = testScheduler();
  const settings = { ...DEFAULT_SETTINGS, ...changed };
  const driven = new Map();
  const drive = ({ computer, disk }) => {
    driven.set(computer, new TestComputer(computer, { shell: disk.isOverlay || shells.includes(computer.id) }));
  };
  const folders = new NodeFolders(settings, allowedFolders);
  const plugins = [craftosPcPlugin, { equip: drive }];
  const site = new Site({ seed: 0, keepsFolders: true, scheduler, settings, folders, plugins, ...options });
  onTestFinished(() => site.close());
  if (computers) for (const spec of computers) site.add(spec);
  else loadProject(site, project ?? (await readProject(folder)));
  for (const { computer } of site.stations) computer.turnOn();
  await scheduler.idle();
  return { site, computers: site.stations.map(({ computer }) => driven.get(computer)) };
}

/** Boots one computer in a site of its own. The answer is a `TestComputer` that also has `site` and `station`. */
export async function bootStation(spec, options) {
  const { site, computers } = await bootTestSite({ ...options, computers: [spec] });
  return Object.assign(computers[0], { site, station: site.stations[0] });
}
