/** A whole site at one moment, as plain data. */
import type { PeripheralSpec } from "../../../apis/devices/index.js";
import type { Settings } from "../../base/settings/index.js";
import { saveSurroundings } from "../../computer/hibernation.js";
import type { SavedTerminal } from "../../computer/terminal/index.js";
import { asLocal, restoreData, SnapshotError, snapshotData } from "../../lua/index.js";
import type { Terrain } from "../../world/terrain.js";
import type { TurtleState } from "../../world/turtle.js";
import { emptyContents, MemoryStore } from "../memory-store.js";
import { addCables, joinWires } from "../project.js";
import type { Site } from "../site.js";
import type { ComputerSpec, Project } from "../spec.js";
import type { Station } from "../station.js";

/** Compiled code by its hash. Images share one, and do not carry their own. */
export type Code = Map<string, Uint8Array>;

interface StationImage {
  readonly spec: ComputerSpec & { readonly id: number };
  readonly attached: readonly (readonly [name: string, spec: PeripheralSpec])[];
  readonly networkId: number;
  readonly label: string | undefined;
  /** Present if they are not the site's. */
  readonly settings?: Settings;
  readonly turtle?: TurtleState;
  readonly state:
    | { readonly surroundings: Uint8Array; readonly machine: Uint8Array }
    | { readonly screen: SavedTerminal };
}

export interface SiteImage {
  readonly time: number;
  readonly terrain: Terrain;
  readonly wiring: Pick<Project, "cables" | "wires">;
  readonly emulated: number;
  readonly stations: readonly StationImage[];
  /** The bytes of a `MemoryStore`. Of any other store it has only the records. */
  readonly store: Uint8Array;
}

/** The machine of each computer as it was last saved or restored, which holds until it runs or gets an event. */
const unchanged = new WeakMap<Station, { readonly mark: string; readonly machine: Uint8Array }>();

const copyOf = <Data>(data: Data): Data => restoreData(snapshotData(data)) as Data;

const markOf = ({ computer: { processor } }: Station): string => `${processor.changes} ${processor.events.length}`;

function stateOf(station: Station, code: Code): StationImage["state"] {
  const { computer } = station;
  if (!computer.isOn) return { screen: copyOf(computer.terminal.save()) };
  let known = unchanged.get(station);
  if (known?.mark !== markOf(station)) {
    const saved = computer.hibernator.save(asLocal(code));
    if ("refusal" in saved) throw new SnapshotError(saved.refusal);
    known = { mark: markOf(station), machine: saved.machine };
    unchanged.set(station, known);
  }
  // Requests that are under way are not cut short, as they are by hibernating: their answers are in the log.
  return { surroundings: saveSurroundings(computer), machine: known.machine };
}

function imageOf(station: Station, code: Code): StationImage {
  const { computer, site, spec, boot, turtle } = station;
  const { id, networkId, label, settings, terminal } = computer;
  const size = { width: terminal.width, height: terminal.height };
  return {
    spec: { ...spec, id, size, boot, files: undefined, label: undefined, peripherals: undefined },
    attached: [...station.attached].map(([name, attached]) => [name, attached.spec]),
    ...{ networkId, label, settings: settings === site.settings ? undefined : { ...settings } },
    turtle: turtle && copyOf(turtle.state),
    state: stateOf(station, code),
  };
}

/** Throws `SnapshotError` if a computer cannot be saved. The site is unchanged. */
export function takeImage(site: Site, code: Code): SiteImage {
  const { store, clock, world, wiring, emulated } = site;
  const stations = site.stations.map((station) => imageOf(station, code));
  site.flushRecords();
  const contents =
    store instanceof MemoryStore
      ? { ...store.contents, snapshots: new Map() }
      : { ...emptyContents(), dumpKey: store.snapshots.dumpKey(), records: store.records.list("") };
  return { time: clock.now(), terrain: world.terrain, wiring, emulated, stations, store: snapshotData(contents) };
}

export function weightOf({ stations, store }: SiteImage): number {
  const weights = stations.map(({ state }) =>
    "machine" in state ? state.machine.length + state.surroundings.length : 0,
  );
  return weights.reduce((sum, bytes) => sum + bytes, store.length);
}

/** Fills a new site, which has the image's store and time. Each machine is loaded only once it is needed. */
export function buildImage(site: Site, image: SiteImage, code: Code): void {
  site.world.shape(image.terrain);
  site.emulated = image.emulated;
  const stations = image.stations.map(({ spec, turtle, networkId, label, settings }) => {
    if (turtle) site.turtles.put(String(spec.id), copyOf(turtle));
    const station = site.place(spec, { earlier: spec });
    Object.assign(station.computer, { networkId, label }, settings && { settings: { ...settings } });
    return station;
  });
  addCables(site, image.wiring, image.wiring);
  for (const [index, { spec, attached }] of image.stations.entries()) {
    for (const [name, device] of attached) stations[index].attach(name, device, device);
    site.equip(stations[index], spec, spec);
  }
  joinWires(site, image.wiring);
  for (const station of stations) station.refresh();
  for (const [index, { state }] of image.stations.entries()) {
    const { computer } = stations[index];
    if ("screen" in state) computer.terminal.restore(copyOf(state.screen));
    else {
      const notice = computer.hibernator.resume({ ...state, machine: { code, read: () => state.machine } });
      if (notice !== undefined) throw new SnapshotError(notice);
    }
  }
  for (const station of stations) station.refresh();
  for (const [index, { state }] of image.stations.entries()) {
    // Coming back one by one, neighbours have told each other of changes that never were.
    stations[index].computer.processor.replaceEvents([]);
    if ("machine" in state) unchanged.set(stations[index], { mark: markOf(stations[index]), machine: state.machine });
  }
}
