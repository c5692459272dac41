/** `--strict` and `--watch`, for local computers. */
import { realpathSync } from "node:fs";
import { basename, posix, relative, resolve, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { messageOf, UsageError } from "../../base/errors.js";
import type { Computer } from "../../computer/index.js";
import { arg, decodeUtf8, defineApi, encodeUtf8, luaMethod } from "../../lua/index.js";
import { warn } from "./messages.js";
import type { LocalOptions } from "./options.js";

/** A folder of the host, and the path at which a computer sees it. */
export interface Place {
  readonly path: string;
  readonly folder: string;
}

const SOURCE = /\.lua[xn]?$/;

/** An editor may empty a file before it writes it, so a save counts once the size has held still for this long. */
const SETTLE_MS = 50;

const watchApi = defineApi<Development>("watch", {
  reloaded: luaMethod([arg.string, arg.optional(arg.string)], (development, path, problem) =>
    development.tell(decodeUtf8(problem === undefined ? `Reloaded ${path}.` : `Kept the old ${path}: ${problem}`)),
  ),
});

export class Development {
  /** Where news of reloads goes. */
  tell: (message: string) => void = warn;
  /** Whether saving a file should reboot the computer, instead of reloading a module. */
  restarts: (path: string) => boolean = () => false;
  private readonly watchers: Promise<FSWatcher>[] = [];

  constructor(
    private readonly options: Pick<LocalOptions, "strict" | "watch">,
    /** A file to watch whatever its extension. */
    private readonly program?: string,
  ) {}

  /** Gives a computer what the options ask for. The bios takes the global for itself before any program runs. */
  equip(computer: Computer, places: readonly Place[]): void {
    const { strict, watch } = this.options;
    if (!strict && !watch) return;
    const reloaded = watch && watchApi.bind(this).member("reloaded");
    computer.addons.push({ start: () => ({ _MOONRACK_OPTIONS: { strict, reloaded } }) });
    if (watch) this.watchers.push(...places.map((place) => this.watch(computer, place)));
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

  private async watch(computer: Computer, { path, folder }: Place): Promise<FSWatcher> {
    const root = realpathSync(folder);
    const pathOf = (file: string): string => posix.join("/", path, ...relative(root, file).split(sep));
    const saved = (file: string): void => {
      if (this.restarts(pathOf(file))) computer.reboot();
      else computer.queueEvent("moonrack_saved", encodeUtf8(pathOf(file)));
    };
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
    watcher.on("error", (error) => this.tell(`Cannot watch ${folder}: ${messageOf(error)}`));
    return new Promise((resolve) => watcher.once("ready", () => resolve(watcher)));
  }
}
