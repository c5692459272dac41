/** Builds what a project describes in a site. If the site has had the project before, it applies only what has changed. */
import { buildPeripheral } from "../../apis/devices/index.js";
import type { Contact, Wired } from "../computer/redstone.js";
import { at, buildWorld } from "./project-world.js";
import type { Site } from "./site.js";
import { isSame, type Project } from "./spec.js";

type WireEnd = NonNullable<Project["wires"]>[number][number];

/** The record that has the project as it was when it was last loaded. */
export const PROJECT_RECORD = "project/1/description";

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
  return peripherals.get(relay)?.model as Wired;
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
