/** Opens the site that a command line describes, for the terminal interface, `run`, `test`, `--headless` and `--raw`. */

import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Launch } from "../../../../apis/launch.js";
import { encodeUtf8 } from "../../../base/bytes.js";
import { RealClock, VirtualClock } from "../../../base/clock.js";
import { messageOf, UsageError } from "../../../base/errors.js";
import { PacedClock } from "../../../base/paced-clock.js";
import { type Settings, VANILLA_SETTINGS } from "../../../base/settings/index.js";
import { Scheduler } from "../../../computer/index.js";
import { printable } from "../../../computer/terminal/index.js";
import { setDumpKey } from "../../../lua/index.js";
import { NodeFolders } from "../../../node/folders.js";
import {
  type BootSpec,
  type ComputerSpec,
  loadProject,
  type MountSpec,
  PROJECT_RECORD,
  Site,
  type SiteOptions,
  type SitePlugin,
  type Station,
} from "../../../site/index.js";
import type { Supervisor } from "../../../site/recording/timeline.js";
import { readNamedFile } from "../files.js";
import { settingsFrom } from "../settings.js";
import { craftosFolderPlugin } from "./craftos-folder.js";
import { projectIn, specFromOptions } from "./device-options.js";
import { pluginsFor } from "./equipment.js";
import { type LocalOptions, mountsOf, SCREEN_DEFAULTS } from "./options.js";
import type { Outside } from "./outside.js";
import type { Presentation, Recorder } from "./recording.js";
import { Resuming } from "./resuming.js";
import { type LocalStore, openStore, type StoreChoice } from "./stores.js";
import { Watching } from "./watching.js";

export interface LocalSession {
  /** The world's file or the folder, for a title bar. */
  readonly title: string;
  /** None of its computers is on until `site.start()`. */
  readonly site: Site;
  /** The one that the command line describes, or a project's first. */
  readonly first: Station;
  readonly presentation: Presentation;
  readonly storage: LocalStore;
  /** Its connections to other machines, if it may have any. Await `leave` after `close`. */
  readonly outside: Outside | undefined;
  /** Present under `--record` and the debugger. */
  readonly recorder: Recorder | undefined;
  /** Saves these computers for good, if there is anywhere to. Only `close` may follow. Answers why any will restart. */
  hibernate(stations?: readonly Station[]): string[];
  close(): void;
}

/** How one front end differs from another. */
export interface LocalSetup extends StoreChoice, Pick<SiteOptions, "romSettings" | "observer" | "keepsFolders"> {
  /** By default it is an interface. */
  readonly presentation?: Presentation;
  readonly supervisor?: Supervisor;
  readonly defaults?: Partial<Settings>;
  /** Ignores any `moonrack.json` in the folder. */
  readonly alone?: boolean;
  /** The real path of the file that is being run. */
  readonly program?: string;
  /** Boots the first computer even if it is saved. */
  readonly bootsFirst?: boolean;
  /** How each computer boots. */
  boot?(isFirst: boolean): BootSpec | undefined;
}

/** For someone who sits at the computers, and expects to find them as they were left. */
export const INTERFACE: LocalSetup = { defaults: SCREEN_DEFAULTS, defaultWorld: true, folderWorld: true };

/** What `--script` or `--exec` asks to have run at boot. */
function scriptOf({ script, exec, args: words }: LocalOptions): Launch | undefined {
  const args = encodeUtf8(words ?? "").match(/[^ ]+/g) ?? [];
  if (exec !== undefined) return { source: encodeUtf8(exec), name: "exec", args };
  if (script !== undefined) {
    return { source: readNamedFile(script).toString("latin1"), name: encodeUtf8(basename(script)), args };
  }
  if (words !== undefined) throw new UsageError("--args needs --script or --exec.");
  return undefined;
}

function checkFolders(folder: string | undefined, options: LocalOptions): void {
  const mounted = Object.values(mountsOf(options)).map((mount) => mount.folder);
  for (const path of [folder ?? [], mounted, options.allowFolder ?? []].flat()) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) throw new UsageError(`There is no folder ${path}.`);
    if (stats.isDirectory()) continue;
    const hint = path === folder ? " To run a program, use `moonrack run FILE`." : "";
    throw new UsageError(`${path} is a file, not a folder.${hint}`);
  }
}

export async function openLocal(
  folder: string | undefined,
  options: LocalOptions,
  setup: LocalSetup = {},
): Promise<LocalSession> {
  const { id: wantedId = 0, size, seed, engine, terrain, directory, fresh = false } = options;
  const { dev, headless, strict, watch, router } = options;
  // Everything is checked before a world is opened, so that a mistake creates nothing.
  const spec = specFromOptions(options);
  const script = scriptOf(options);
  checkFolders(folder, options);
  const project = folder === undefined || setup.alone ? undefined : await projectIn(folder, options);
  const vanilla = options.vanilla === true || project?.vanilla === true;
  if (vanilla && (dev || router !== undefined)) {
    throw new UsageError(
      `The game has nothing like ${dev ? "--dev" : "--router"}, so a vanilla computer cannot use it.`,
    );
  }
  const settings = await settingsFrom(options, { ...setup.defaults, ...(vanilla && VANILLA_SETTINGS) });
  const isListed = project?.computers.some((computer) => computer.id === wantedId) ?? true;
  const id = isListed ? wantedId : (project?.computers[0].id as number);

  const pace = options.clock === "virtual" ? undefined : new PacedClock(new RealClock());
  const clock = pace ?? new VirtualClock({ repeatable: seed !== undefined });
  const { presentation = { kind: "interface" }, supervisor } = setup;
  const isRecorded = options.record !== undefined || supervisor !== undefined;
  if (isRecorded && setup.observer) throw new UsageError("A profiled run cannot be recorded.");
  const recorder = isRecorded ? new (await import("./recording.js")).Recorder(clock, options, supervisor) : undefined;
  const scheduler = recorder?.timeline.scheduler ?? new Scheduler(clock);
  const reachesOut = (options.network ?? options.group ?? router) !== undefined;
  const outside = reachesOut
    ? await (await import("./outside.js")).Outside.open(options, scheduler, settings)
    : undefined;
  const watching = options.watch ? new Watching(setup.program) : undefined;
  let storage: LocalStore | undefined;
  const release = (): void => {
    watching?.close();
    storage?.close();
  };

  try {
    storage = await openStore(folder, project ? "project" : id, options, setup, scheduler.clock);
    const { store, isNamed } = storage;
    setDumpKey(store.snapshots.dumpKey());
    const resuming = new Resuming(storage, JSON.stringify(spec), folder ?? directory, options);
    const mounts: Record<string, MountSpec> = mountsOf(options);
    const describe = (each: number, given: ComputerSpec): ComputerSpec => ({
      ...given,
      mounts: { ...mounts, ...given.mounts },
      boot: given.boot ?? { ...setup.boot?.(each === id), ...(script && each === id && { script }) },
    });
    const equipment = { vanilla, dev, headless, strict, watch, hasRouter: router !== undefined };
    const plugins: (SitePlugin | undefined | false)[] = [
      { describe },
      directory !== undefined && craftosFolderPlugin(directory),
      ...pluginsFor(equipment),
      watching,
      outside?.plugin((each) => ({ wanted: each === id ? options.id : undefined, former: resuming.networkIdOf(each) })),
      resuming,
    ];
    const { romSettings, observer, keepsFolders } = setup;
    const siteOptions = {
      ...{ scheduler, pace, settings, store, engine, seed, terrain, romSettings, vanilla, observer, keepsFolders },
      folders: new NodeFolders(settings, options.allowFolder),
      plugins: plugins.filter((plugin) => typeof plugin === "object"),
      medium: outside?.link,
    };
    const site = recorder?.open(siteOptions, { first: id, presentation, equipment }) ?? new Site(siteOptions);
    const tell = (message: string): void => void site.emit("notice", { message });
    storage.onFull?.(({ message }) => tell(message));
    outside?.connection?.on("notice", tell);

    const bootsFirst = fresh || script !== undefined || setup.bootsFirst === true;
    const record = isNamed ? `${PROJECT_RECORD}/${resolve(folder ?? "")}` : PROJECT_RECORD;
    const isEdited = project !== undefined && loadProject(site, project, record);
    // The same options as last time must not send a turtle back to its start in the middle of its program.
    const earlier = !bootsFirst && resuming.isUnchanged(id) ? spec : undefined;
    if (!project) site.add({ ...spec, id, folder, size }, { earlier });
    // A world that was named may have other people's computers, which are no part of a project.
    if (!project || !isNamed) site.addKept();
    const first = site.station(id);
    for (const station of site.stations) {
      await site.admit(station);
      if (fresh || (station === first && bootsFirst)) store.snapshots.discard(station.computer.id);
      else resuming.check(station.computer, isEdited);
    }
    await watching?.ready();
    if ((options.trace ?? options.traceFilter) !== undefined) (await import("./trace.js")).traceTo(site, options);

    const opened = storage;
    let unsaved: Error | undefined;
    const stop = (): void => {
      scheduler.close();
      recorder?.end(Number(process.exitCode ?? 0));
    };
    return {
      ...{ site, first, presentation, outside, storage, recorder },
      title: resolve(folder ?? directory ?? storage.file ?? ""),
      hibernate(stations = site.stations) {
        stop();
        if (opened.file === undefined) return [];
        try {
          resuming.note(stations);
          const refusals = site.hibernate(stations);
          opened.commit?.();
          return refusals;
        } catch (cause) {
          unsaved = new Error(`The running programs were not saved. ${messageOf(cause)}`, { cause });
          throw unsaved;
        }
      },
      close() {
        stop();
        try {
          try {
            site.close();
          } finally {
            release();
          }
        } catch (error) {
          throw unsaved ?? error;
        }
        const lost = site.stations.find(({ computer }) => computer.fileSystem.unsaved)?.computer.fileSystem.unsaved;
        if (lost) throw unsaved ?? new Error(`A file that was left open was not saved. ${printable(lost.message)}`);
      },
    };
  } catch (error) {
    release();
    await outside?.leave();
    throw error;
  }
}
