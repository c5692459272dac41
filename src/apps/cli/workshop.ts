import { configAddon } from "../../../apis/config.js";
import { httpAddon } from "../../../apis/http.js";
import { introspectionAddon } from "../../../apis/introspection.js";
import { mounterAddon } from "../../../apis/mounter.js";
import { UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import { FileSystem, MemoryMount, type Mount } from "../../computer/fs/index.js";
import { Computer, type Scheduler } from "../../computer/index.js";
import { fromUnicode } from "../../computer/terminal/index.js";
import { encodeUtf8, type Observer } from "../../lua/index.js";
import { FolderMount } from "../../node/folder-mount.js";
import type { ComputerRequest } from "../../site/index.js";
import { type Home, spaceOf } from "./homes.js";
import { type LocalOptions, mountsOf } from "./options.js";

export interface WorkshopSetup {
  readonly romSettings?: string;
  readonly observer?: Observer;
  /** If false, what is written to a computer's folder and to each `--mount` stays in memory. */
  readonly write?: boolean;
}

/** Builds each computer that the site asks for, with its disk and what the command line gives it. */
export class Workshop {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly settings: Settings,
    private readonly home: Home,
    private readonly options: LocalOptions,
    private readonly setup: WorkshopSetup,
  ) {}

  build({ id, kind, colour, label, folder, size }: ComputerRequest): Computer {
    const { scheduler, settings, home, options } = this;
    const remembered = home.recall?.(id) ?? {};
    const computer = new Computer({
      id,
      kind,
      scheduler,
      settings,
      fileSystem: this.fileSystem(folder === undefined ? home.disk(id) : this.folderMount(folder)),
      colour: colour && remembered.colour,
      label: label === undefined ? remembered.label : fromUnicode(label),
      size: size ?? remembered.size,
      engine: options.engine,
      seed: options.seed === undefined ? undefined : options.seed + id,
      romSettings: this.setup.romSettings,
      observer: this.setup.observer,
      addons: [httpAddon(), mounterAddon(options.allowFolder ?? []), configAddon()],
    });
    if (options.dev) computer.addons.push(introspectionAddon());
    const remember = (): void => home.remember?.(computer);
    remember();
    // One that hibernates is still on, as far as its programs know.
    computer.on("stop", ({ reason }) => reason !== "hibernate" && remember());
    return computer.on("label", remember).on("start", remember);
  }

  private fileSystem(disk: Mount): FileSystem {
    const files = new FileSystem(disk, this.settings);
    for (const { path, folder, flag } of mountsOf(this.options)) {
      const location = files.clean(encodeUtf8(path));
      if (/^(|rom|\.\.(\/.*)?)$/i.test(location)) {
        throw new UsageError(`${flag} cannot use the path "${path}". Choose a new name, as in data=${folder}.`);
      }
      const mount = flag === "--mount-ro" ? new FolderMount(folder) : this.folderMount(folder, flag === "--mount-rw");
      files.mount(location, mount, location);
    }
    return files;
  }

  private folderMount(folder: string, alwaysWrite = false): Mount {
    const space = spaceOf(this.settings);
    if (alwaysWrite || this.setup.write !== false) return new FolderMount(folder, space);
    return new MemoryMount({ ...space, now: () => this.scheduler.clock.date() }, new FolderMount(folder));
  }
}
