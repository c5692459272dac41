/** The ways to whole computers. CraftOS is loaded only when one is used, so a host of bare sandboxes never pays for it. */
import type { Computer, MountOptions } from "./computer.js";
import type { PeripheralOptions } from "./custom.js";
import { checkNames } from "./options.js";
import type { Site as OpenSite, SiteOptions } from "./site.js";

export interface ComputerOptions
  extends Pick<SiteOptions, "http" | "dev" | "settings" | "engine" | "seed" | "onHostError"> {
  readonly id?: number;
  readonly label?: string;
  /** By default an empty disk in memory. A folder is read-only unless it is `writable`. */
  readonly disk?: MountOptions;
  /** More disks, by path. */
  readonly mounts?: Readonly<Record<string, MountOptions>>;
  /** Custom APIs, as for a sandbox. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /** Custom peripherals, by side. */
  readonly peripherals?: Readonly<Record<string, PeripheralOptions>>;
}

const OPTIONS = "id label disk mounts globals peripherals http dev settings engine seed onHostError".split(" ");

/** Makes a ComputerCraft computer, switched off, in a site of its own. */
export async function createComputer(options: ComputerOptions = {}): Promise<Computer> {
  checkNames("option", Object.keys(options), OPTIONS);
  const [{ openCore }, { Computer, mountSpecOf }] = await Promise.all([import("./site.js"), import("./computer.js")]);
  const { id = 0, label, disk = { files: {} }, globals, mounts = {}, peripherals = {}, seed } = options;
  // A site adds each computer's id to its seed.
  const site = await openCore({
    ...options,
    seed: seed === undefined ? seed : seed - id,
    plugins: [() => ({ globals })],
  });
  const files = "files" in disk ? disk.files : undefined;
  const computer = new Computer(site.add({ id, label, files, mounts: { "": mountSpecOf(disk) } }));
  for (const [path, mount] of Object.entries(mounts)) computer.mount(path, mount);
  for (const [side, peripheral] of Object.entries(peripherals)) computer.attach(side, peripheral);
  return computer;
}

/** Several computers, with their rednet and their block world. */
export type Site = OpenSite;

export const Site = {
  /** Opens a place for several computers: an empty one, a project, or one that was saved. */
  open: async (options: SiteOptions = {}): Promise<Site> => (await import("./site.js")).openSite(options),
};
