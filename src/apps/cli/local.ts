/** Assembles the computers that a command line describes, for the terminal interface, `run` and `--headless`. */
import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import { type Computer, type Launch, launcher, RealClock, Scheduler, VirtualClock } from "../../computer/index.js";
import { encodeUtf8 } from "../../lua/index.js";
import type { WorldFile } from "../../node/storage/index.js";
import { type ComputerRequest, readProject, Site, specFromOptions } from "../../site/index.js";
import { Development } from "./development.js";
import { readNamedFile } from "./files.js";
import { bootOptionsAddon } from "./hibernation/boot-options.js";
import type { Keeper } from "./hibernation/keeper.js";
import { craftosHome, memoryHome, spaceOf, worldHome } from "./homes.js";
import { type LocalOptions, mountsOf } from "./options.js";
import type { Outside } from "./outside.js";
import { settingsFrom } from "./settings.js";
import { Workshop, type WorkshopSetup } from "./workshop.js";

export interface LocalSession {
  /** The world's file or the folder, for a title bar. */
  readonly title: string;
  readonly scheduler: Scheduler;
  readonly settings: Settings;
  /** None of its computers is on yet. */
  readonly site: Site;
  readonly development: Development;
  /** The one that the command line describes, or a project's first. */
  readonly computer: Computer;
  /** Where its computers hibernate, if they do. */
  readonly keeper: Keeper | undefined;
  /** Its connections to other machines, if it may have any. Await `leave` after `close`. */
  readonly outside: Outside | undefined;
  /** Switches every computer on, where it left off if it can, and answers with what the user should know of that. */
  start(): string[];
  /** Saves those of these computers that are on, for good: only `close` may follow. Answers why any will restart. */
  hibernate(computers: readonly Computer[]): string[];
  close(): void;
}

/** How one front end differs from the terminal interface. */
export interface LocalSetup extends WorkshopSetup {
  readonly defaults?: Partial<Settings>;
  /** Ignores any `moonrack.json` in the folder. */
  readonly alone?: boolean;
  /** If false, a computer that is given no place for its disk has it in memory. */
  readonly defaultWorld?: boolean;
  /** Whether computers hibernate even where they have a folder and no world. */
  readonly alwaysHibernates?: boolean;
  /** Keeps the session, which runs this program, in this file. */
  readonly checkpoint?: { readonly file: string; readonly program: string };
  /** The real path of the file that is being run. */
  readonly program?: string;
  /** Boots the first computer even if it is saved. */
  readonly bootsFirst?: boolean;
}

/** What `--script` or `--exec` asks to have run at boot. */
export function scriptOf({ script, exec, args: words }: LocalOptions): Launch | undefined {
  const args = encodeUtf8(words ?? "").match(/[^ ]+/g) ?? [];
  if (exec !== undefined) return { source: encodeUtf8(exec), name: "exec", args };
  if (script !== undefined) {
    return { source: readNamedFile(script).toString("latin1"), name: encodeUtf8(basename(script)), args };
  }
  if (words !== undefined) throw new UsageError("--args needs --script or --exec.");
  return undefined;
}

export async function openLocal(
  folder: string | undefined,
  options: LocalOptions,
  setup: LocalSetup = {},
): Promise<LocalSession> {
  const { id = 0, size, seed, directory, allowFolder: allowedFolders = [] } = options;
  // Everything is checked before a world is opened, so that a mistake creates nothing.
  const settings = await settingsFrom(options, setup.defaults);
  const spec = specFromOptions(options);
  const script = scriptOf(options);
  checkFolders(folder, options);
  const project = folder === undefined || setup.alone ? undefined : await readProject(folder);
  if (project && (size !== undefined || JSON.stringify(spec) !== JSON.stringify(specFromOptions({})))) {
    throw new UsageError(
      `${folder} has a moonrack.json, so describe its computers and peripherals there, not in options.`,
    );
  }

  const clock = options.clock === "virtual" ? new VirtualClock({ repeatable: seed !== undefined }) : new RealClock();
  const scheduler = new Scheduler(clock);
  const wantsWorld =
    options.world !== undefined || ((folder ?? directory) === undefined && setup.defaultWorld !== false);
  const outside = await openOutside(options, scheduler, settings);
  let world: WorldFile | undefined;
  let file: string | undefined;
  const development = new Development(options, setup.program);

  try {
    let { fresh = false } = options;
    if (wantsWorld) ({ world, file } = await openWorld(options.world, scheduler));
    else if (project && folder !== undefined && directory === undefined && setup.alwaysHibernates) {
      const { clearOutdated, projectWorldPath } = await import("./project-world.js");
      ({ world } = await openWorld(projectWorldPath(folder), scheduler));
      fresh = clearOutdated(world, project, fresh);
    }
    const space = spaceOf(settings);
    const home = world ? worldHome(space, world) : directory ? craftosHome(space, directory) : memoryHome(space, clock);
    const workshop = new Workshop(scheduler, settings, home, options, setup);
    const keeper = await openKeeper(folder ?? directory, world, JSON.stringify(spec), options, setup);
    // A repeatable run then sees the same dates, however often it is interrupted.
    if (clock instanceof VirtualClock && clock.repeatable) clock.advance(keeper?.now ?? 0);
    const createComputer = (request: ComputerRequest): Computer => {
      const built = workshop.build(request);
      const disk = request.folder === undefined ? [] : [{ path: "", folder: request.folder }];
      development.equip(built, [...disk, ...mountsOf(options)]);
      outside?.equip(built);
      built.addons.push(bootOptionsAddon(built, options));
      keeper?.adopt(built);
      return built;
    };
    const bootsFirst = fresh || script !== undefined || setup.bootsFirst;
    const site = new Site({
      scheduler,
      settings,
      world,
      saved: keeper?.site,
      createComputer,
      medium: outside?.link,
      allowedFolders,
      seed,
      terrain: options.terrain,
    });
    if (project) {
      site.load(project);
      // A world that was named may have other people's computers, which are no part of the project.
      if (!wantsWorld) site.restore();
    } else {
      // The same options as last time must not send a turtle back to its start in the middle of its program.
      site.add({ ...spec, id, folder, size }, { resume: !bootsFirst && keeper?.isUnchanged(id) });
      site.restore();
    }
    const { computer } = site.find(id) ?? site.stations[0];
    for (const station of site.stations) {
      const wantedId = station.computer === computer ? options.id : undefined;
      await outside?.admit(station, wantedId, keeper?.networkIdOf(station.computer.id));
    }
    // A computer that was booted with a script is bound to a launcher for as long as it stays on.
    if (script || setup.alwaysHibernates) computer.addons.push(launcher({ script }));
    const start = (): string[] =>
      site.start((each) => (fresh || (each === computer && bootsFirst) ? undefined : keeper?.resume(each)));
    const hibernate = (computers: readonly Computer[]): string[] => {
      scheduler.close();
      const running = computers.filter((each) => each.isOn);
      const refusals = keeper?.save(site, running) ?? [];
      for (const each of running) each.hibernate();
      return refusals;
    };
    await development.ready();
    const close = (): void => {
      development.close();
      scheduler.close();
      site.close();
      world?.close();
    };
    return {
      title: resolve(folder ?? directory ?? file ?? ""),
      scheduler,
      settings,
      development,
      site,
      computer,
      keeper,
      outside,
      start,
      hibernate,
      close,
    };
  } catch (error) {
    development.close();
    world?.close();
    await outside?.leave();
    throw error;
  }
}

async function openOutside(
  options: LocalOptions,
  scheduler: Scheduler,
  settings: Settings,
): Promise<Outside | undefined> {
  if (options.group !== undefined && options.network === undefined) throw new UsageError("--group needs --network.");
  if (options.network === undefined && options.router === undefined) return undefined;
  return (await import("./outside.js")).Outside.open(options, scheduler, settings);
}

async function openKeeper(
  folder: string | undefined,
  world: WorldFile | undefined,
  description: string,
  { id = 0, fresh, script, exec }: LocalOptions,
  { alwaysHibernates, checkpoint }: LocalSetup,
): Promise<Keeper | undefined> {
  if (!world && !alwaysHibernates && !checkpoint) return undefined;
  const { folderCheckpoint, programCheckpoint, WorldKeeper } = await import("./hibernation/index.js");
  if (world) return new WorldKeeper(world, folder, description);
  if (checkpoint) return programCheckpoint(checkpoint.file, checkpoint.program, id, description);
  return folderCheckpoint(folder as string, id, description, fresh === true || (script ?? exec) !== undefined);
}

function checkFolders(folder: string | undefined, options: LocalOptions): void {
  const mounted = mountsOf(options).map((mount) => mount.folder);
  for (const path of [folder ?? [], mounted, options.allowFolder ?? []].flat()) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) throw new UsageError(`There is no folder ${path}.`);
    if (stats.isDirectory()) continue;
    const hint = path === folder ? " To run a program, use `moonrack run FILE`." : "";
    throw new UsageError(`${path} is a file, not a folder.${hint}`);
  }
}

async function openWorld(
  chosen: string | undefined,
  { clock }: Scheduler,
): Promise<{ world: WorldFile; file: string }> {
  const { WorldFile, defaultWorldPath } = await import("../../node/storage/index.js");
  const file = chosen ?? defaultWorldPath();
  return { file, world: WorldFile.open(file, { now: () => clock.date(), create: true, run: true }) };
}
