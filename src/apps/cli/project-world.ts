/** The world that a project gets when the command line names none. */

import type { WorldFile } from "../../node/storage/index.js";
import type { Project } from "../../site/index.js";
import { Records } from "../../world/records.js";
import { folderStorePath } from "./hibernation/index.js";

const DESCRIPTION_KEY = "project/1/description";

export const projectWorldPath = (folder: string): string => `${folderStorePath(folder, "project")}.db`;

/**
 * A project file says how things start out, so an edit would have no effect on a world that is already built. This
 * clears the blocks, turtles and chests in that case, or if `fresh`, and answers whether it did. Disks and floppies stay.
 */
export function clearOutdated(world: WorldFile, project: Project, fresh: boolean): boolean {
  const description = JSON.stringify(project);
  if (!fresh && world.settings.get(DESCRIPTION_KEY) === description) return false;
  world.transaction(() => {
    new Records(world).erase();
    world.settings.set(DESCRIPTION_KEY, description);
  });
  return true;
}
