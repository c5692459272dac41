/** `--watch`: tells local computers when their files are saved. */

import { realpathSync } from "node:fs";
import { basename, posix, relative, resolve, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { messageOf, UsageError } from "../../../base/errors.js";
import { encodeUtf8 } from "../../../lua/index.js";
import type { Site, SitePlugin, Station } from "../../../site/index.js";

const SOURCE = /\.lua[xn]?$/;

/** An editor may empty a file before it writes it, so a save counts once the size has held still for this long. */
const SETTLE_MS = 50;

/** Takes a file of the host, and its path on the computer. */
type OnSave = (file: string, path: string) => void;

export class Watching implements SitePlugin {
  private readonly watchers: Promise<FSWatcher>[] = [];

  /** @param program The file that is being run. It is watched whatever its extension, and saving it starts it again. */
  constructor(private readonly program?: string) {}

  equip(station: Station): void {
    const { site, computer, spec } = station;
    const { id } = computer;
    // A program that has ended or failed has no modules left to reload, so a save starts it again.
    let isOver = false;
    const noteOver = (event: { readonly computer: number }): void => {
      isOver ||= event.computer === id;
    };
    site.on("failed", noteOver).on("finished", (event) => station.boot?.program && noteOver(event));
    computer.on("start", () => {
      isOver = false;
    });
    const saved: OnSave = (file, path) => {
      if (site.find(id) !== station) return;
      if (isOver || (file === this.program && station.boot?.program))
        site.send({ type: "power", computer: id, action: "reboot" });
      else site.send({ type: "event", computer: id, name: "moonrack_saved", args: [encodeUtf8(path)] });
    };
    for (const [path, { folder }] of Object.entries({ "": spec, ...spec.mounts })) {
      if (folder !== undefined) this.watchers.push(this.watch(site, path, folder, saved));
    }
  }

  /** Resolves once no save can be missed. */
  async ready(): Promise<void> {
    if (this.watchers.length === 0) throw new UsageError("--watch needs a folder to watch: name one, or use --mount.");
    await Promise.all(this.watchers);
  }

  close(): void {
    for (const watcher of this.watchers) void watcher.then((started) => started.close());
  }

  private async watch(site: Site, path: string, folder: string, onSave: OnSave): Promise<FSWatcher> {
    const root = realpathSync(folder);
    const saved = (file: string): void =>
      onSave(resolve(file), posix.join("/", path, ...relative(root, file).split(sep)));
    const watcher = (await import("chokidar")).watch(root, {
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
      awaitWriteFinish: { stabilityThreshold: SETTLE_MS, pollInterval: SETTLE_MS / 2 },
      ignored: (file, stats) =>
        resolve(file) !== root &&
        (/^\.|^node_modules$/.test(basename(file)) ||
          (stats?.isFile() === true && !SOURCE.test(file) && resolve(file) !== this.program)),
    });
    watcher.on("add", saved).on("change", saved);
    watcher.on("error", (error) => site.emit("notice", { message: `Cannot watch ${folder}: ${messageOf(error)}` }));
    return new Promise((resolve) => watcher.once("ready", () => resolve(watcher)));
  }
}
