/** Builds what a project describes in a site. If the site has had the project before, it applies only what has changed. */
import { buildPeripheral } from "../../apis/devices/index.js";
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { modelOf } from "../computer/device.js";
import { FileSystemError } from "../computer/fs/index.js";
import type { Contact, Wired } from "../computer/redstone.js";
import type { BlockWorld } from "../world/block-world.js";
import { qualify } from "../world/items.js";
import { positionsIn, volumeOf } from "../world/position.js";
import { terrainAt } from "../world/terrain.js";
import { type Key, Mistake } from "./mistakes.js";
import type { Site } from "./site.js";
import { isSame, type Project } from "./spec.js";

type Blocks = NonNullable<Project["blocks"]>[number];
type WireEnd = NonNullable<Project["wires"]>[number][number];

/** The record that has the project as it was when it was last loaded. */
export const PROJECT_RECORD = "project/1/description";

/** Says which part of the project file a refusal is about. */
function at<Result>(key: Key, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const refused = error instanceof UsageError || error instanceof FileSystemError;
    throw refused ? new Mistake(key, `cannot be built: ${error.message}`) : error;
  }
}

/** The project as it was when it was last loaded into the site's store. */
export function storedProject({ store }: Site, record = PROJECT_RECORD): Project | undefined {
  const stored = store.records.get(record) as string | undefined;
  return stored === undefined ? undefined : JSON.parse(stored);
}

/** Answers whether it has been edited since the store last had it. Projects that share a store each need a `record`. */
export function loadProject(site: Site, project: Project, record = PROJECT_RECORD): boolean {
  const stored = storedProject(site, record);
  const before = stored ?? { ...project, blocks: site.world.isSettled ? project.blocks : [] };
  buildWorld(site, project, before);
  buildComputers(site, project, before);
  joinWires(site, project);
  site.shelves.write(record, JSON.stringify(project));
  return stored !== undefined && !isSame(before, project);
}

function buildWorld({ world, settings }: Site, { terrain, blocks = [] }: Project, before: Project): void {
  if (!world.isSettled || !isSame(terrain, before.terrain)) world.shape({ ...world.terrain, ...terrain });
  const volume = blocks.reduce((sum, entry) => sum + volumeOf(entry.at, entry.to ?? entry.at), 0);
  if (volume > settings.worldBlocks) {
    throw new Mistake(["blocks"], overLimit(`covers ${volume} blocks, which is too many`, "worldBlocks"));
  }
  const keyOf = ({ block, at: from, to = from }: Blocks): string => `${qualify(block)} ${from} ${to}`;
  const earlier = new Map(before.blocks?.map((entry) => [keyOf(entry), entry]));
  const wanted = new Set(blocks.map(keyOf));
  for (const [key, entry] of earlier) if (!wanted.has(key)) takeAway(world, entry, blocks);
  for (const [index, entry] of blocks.entries()) {
    const { block, at: from, to = from, items } = entry;
    const built = earlier.get(keyOf(entry));
    at(["blocks", index], () => {
      if (items && volumeOf(from, to) > 1) throw new UsageError('Give "items" to one chest at a time, without "to".');
      if (built) world.inventoryAt(from)?.restock(built.items, items);
      else if (items) world.placeChest(from, qualify(block), items);
      else world.fill(positionsIn(from, to), () => qualify(block));
    });
  }
}

/** Removes those of an entry's blocks that still stand. What they held drops, and what lay under them returns. */
function takeAway(world: BlockWorld, { block, at: from, to = from }: Blocks, remaining: readonly Blocks[]): void {
  world.fill(positionsIn(from, to), (position, present) => {
    if (present !== qualify(block)) return present;
    for (const stack of world.inventoryAt(position)?.stacks ?? []) world.litter.drop(position, stack);
    const covers = ({ at: one, to: other = one }: Blocks): boolean =>
      position.every((value, axis) => (value - one[axis]) * (value - other[axis]) <= 0);
    const under = remaining.findLast(covers);
    return under ? qualify(under.block) : terrainAt(world.terrain, position);
  });
}

function buildComputers(site: Site, project: Project, before: Project): void {
  const { computers } = project;
  const earlier = computers.map(({ id }) => before.computers.find((other) => other.id === id));
  const stations = computers.map((spec, index) =>
    at(["computers", index], () => site.place(spec, { earlier: earlier[index] })),
  );
  addCables(site, project, before);
  for (const [index, spec] of computers.entries()) {
    at(["computers", index, "peripherals"], () => site.equip(stations[index], spec, earlier[index]));
  }
}

export function addCables(site: Site, { cables = {} }: Site["wiring"], before: Site["wiring"]): void {
  for (const [cable, peripherals] of Object.entries(cables)) {
    for (const [name, spec] of Object.entries(peripherals)) {
      const placement = { site, key: `cable/${cable}/${name}`, earlier: before.cables?.[cable]?.[name] };
      const peripheral = at(["cables", cable, name], () => buildPeripheral(spec, placement));
      site.cable(cable).add(name, peripheral);
    }
  }
  site.wiring.cables = cables;
}

function wiredAt(site: Site, { computer = 0, cable, relay }: WireEnd): Wired {
  if (relay === undefined) return site.station(computer);
  const peripherals = cable === undefined ? site.station(computer).computer.peripherals : site.cable(cable).peripherals;
  return modelOf(peripherals.get(relay)) as Wired;
}

export function joinWires(site: Site, { wires = [] }: Site["wiring"]): void {
  site.wiring.wires = wires;
  for (const ends of wires) {
    const contacts = ends.map((end): Contact => ({ wired: wiredAt(site, end), side: end.side }));
    for (const end of contacts) {
      const others = contacts.filter((other) => other !== end);
      end.wired.wires.set(end.side, others);
    }
  }
}
