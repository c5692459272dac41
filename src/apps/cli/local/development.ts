/** `--strict` and `--watch`, for local computers. */

import { realpathSync } from "node:fs";
import { basename, posix, relative, resolve, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { messageOf, UsageError } from "../../../base/errors.js";
import { arg, decodeUtf8, defineApi, encodeUtf8, luaMethod } from "../../../lua/index.js";
import type { ComputerSpec, SitePlugin, Station } from "../../../site/index.js";
import type { LocalOptions } from "./options.js";

const SOURCE = /\.lua[xn]?$/;

/** An editor may empty a file before it writes it, so a save counts once the size has held still for this long. */
const SETTLE_MS = 50;

const watchApi = defineApi<Station>("watch", {
  reloaded: luaMethod([arg.string, arg.optional(arg.string)], ({ site }, path, problem) => {
    const news = problem === undefined ? `Reloaded ${path}.` : `Kept the old ${path}: ${problem}`;
    site.emit("notice", { message: decodeUtf8(news) });
  }),
});

export class Development implements SitePlugin {
  private readonly watchers: Promise<FSWatcher>[] = [];
  /** By the computer's id: the host's folders, by the paths at which it sees them. */
  private readonly folders = new Map<number, [path: string, folder: string | undefined][]>();

  constructor(
    private readonly options: Pick<LocalOptions, "strict" | "watch">,
    /** The file that is being run. It is watched whatever its extension, and saving it starts it again. */
    private readonly program?: string,
  ) {}

  describe(id: number, spec: ComputerSpec): ComputerSpec {
    const mounts = Object.entries({ "": { folder: spec.folder }, ...spec.mounts });
    this.folders.set(
      id,
      mounts.map(([path, { folder }]) => [path, folder]),
    );
    return spec;
  }

  /** The bios takes the global for itself before any program runs. */
  equip(station: Station): void {
    const { strict, watch } = this.options;
    const { site, computer } = station;
    const { id } = computer;
    if (!strict && !watch) return;
    const reloaded = watch && watchApi.bind(station).member("reloaded");
    computer.addons.push({ start: () => ({ _MOONRACK_OPTIONS: { strict, reloaded } }) });
    if (!watch) return;
    // A program that has ended or failed has no modules left to reload, so a save starts it again.
    let isOver = false;
    const noteOver = (event: { readonly computer: number }): void => {
      isOver ||= event.computer === id;
    };
    site.on("failed", noteOver).on("finished", (event) => station.boot?.program && noteOver(event));
    computer.on("start", () => {
      isOver = false;
    });
    const saved = (file: string, path: string): void => {
      if (site.find(id) !== station) return;
      if (isOver || (file === this.program && station.boot?.program))
        site.send({ type: "power", computer: id, action: "reboot" });
      else site.send({ type: "event", computer: id, name: "moonrack_saved", args: [encodeUtf8(path)] });
    };
    for (const [path, folder] of this.folders.get(id) ?? []) {
      if (folder !== undefined) this.watchers.push(this.watch(station, path, folder, saved));
    }
  }

  /** Resolves once no save can be missed. */
  async ready(): Promise<void> {
    if (this.options.watch && this.watchers.length === 0) {
      throw new UsageError("--watch needs a folder to watch: name one, or use --mount.");
    }
    await Promise.all(this.watchers);
  }

  close(): void {
    for (const watcher of this.watchers) void watcher.then((started) => started.close());
  }

  private async watch(
    { site }: Station,
    path: string,
    folder: string,
    onSave: (file: string, path: string) => void,
  ): Promise<FSWatcher> {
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
