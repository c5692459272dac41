/** Builds what a project describes in a site. */
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { FileSystemError } from "../computer/fs/index.js";
import { qualify } from "../world/items.js";
import { positionsIn, volumeOf } from "../world/position.js";
import { buildBlock } from "./build.js";
import { type Key, Mistake } from "./mistakes.js";
import type { Site } from "./site.js";
import type { Project } from "./spec.js";
import type { Contact } from "./station.js";

/** Says which part of the project file a refusal is about. */
function at<Result>(key: Key, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const refused = error instanceof UsageError || error instanceof FileSystemError;
    throw refused ? new Mistake(key, `cannot be built: ${error.message}`) : error;
  }
}

export function loadProject(site: Site, project: Project): void {
  const { computers, cables = {}, wires = [] } = project;
  if (!site.world.isSettled) buildWorld(site, project);
  const stations = computers.map((spec, index) => at(["computers", index], () => site.place(spec, true)));
  for (const [cable, peripherals] of Object.entries(cables)) {
    for (const [name, spec] of Object.entries(peripherals)) {
      const peripheral = at(["cables", cable, name], () => buildBlock(site, `cable/${cable}/${name}`, spec));
      site.cable(cable).add(name, peripheral);
    }
  }
  for (const [index, spec] of computers.entries()) {
    at(["computers", index, "peripherals"], () => site.equip(stations[index], spec));
  }
  for (const ends of wires) {
    const contacts = ends.flatMap(({ computer, side }): Contact[] => {
      const station = site.find(computer);
      return station ? [{ station, side }] : [];
    });
    for (const end of contacts) {
      end.station.wires.set(
        end.side,
        contacts.filter((other) => other !== end),
      );
    }
  }
}

function buildWorld({ world, settings }: Site, { terrain, blocks = [] }: Project): void {
  world.propose({ ...world.terrain, ...terrain });
  const volume = blocks.reduce((sum, entry) => sum + volumeOf(entry.at, entry.to ?? entry.at), 0);
  if (volume > settings.worldBlocks) {
    throw new Mistake(["blocks"], overLimit(`covers ${volume} blocks, which is too many`, "worldBlocks"));
  }
  for (const [index, { block, at: from, to = from, items }] of blocks.entries()) {
    at(["blocks", index], () => {
      if (items && volumeOf(from, to) > 1) throw new UsageError('Give "items" to one chest at a time, without "to".');
      if (items) world.placeChest(from, qualify(block), items);
      else world.fill(positionsIn(from, to), () => qualify(block));
    });
  }
}
