/** `moonrack run`: one program on a fresh computer, or a project, with this process's input, output and exit status. */

import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Launch } from "../../../../apis/launch.js";
import { decodeUtf8, encodeUtf8 } from "../../../base/bytes.js";
import { UsageError } from "../../../base/errors.js";
import { MemoryMount } from "../../../computer/fs/index.js";
import type { Computer } from "../../../computer/index.js";
import { Profiler } from "../../../lua/index.js";
import { DEDICATED_SLICE_MS, dedicateProcess } from "../../../node/dedicate.js";
import { isFolder, pathIn } from "../../../node/host-paths.js";
import type { Site } from "../../../site/index.js";
import { PROJECT_FILE } from "../../../site/mistakes.js";
import { profileText, speedscopeFile } from "../../testing/profile.js";
import { readNamedFile, writeNamedFile } from "../files.js";
import type { RunOptions } from "../run.js";
import { Batch, screenOf } from "./batch.js";
import { type LocalSession, type LocalSetup, openLocal } from "./open.js";
import { mountsOf } from "./options.js";
import { Typist } from "./typist.js";

/** The program is the user's own and has no neighbours, so it gets more room, and may compute for as long as it likes. */
export const RUN_DEFAULTS = { memory: 256, yieldLimit: 0 };

const MOST_NAMED_FILES = 10;

/** Opens the site of a project, or of one program, which its computer will run at boot. The debugger does so too. */
export async function openRun(
  file: string,
  args: readonly string[],
  options: RunOptions,
  setup: LocalSetup,
): Promise<LocalSession> {
  const isProject = isFolder(file);
  if (isProject) checkProjectRun(file, args, options);
  const real = statSync(file, { throwIfNoEntry: false })?.isFile() ? realpathSync(file) : undefined;
  const root = isProject ? file : (options.root ?? (real === undefined ? "." : dirname(real)));
  const session = await openLocal(root, options, {
    ...{ ...setup, defaults: RUN_DEFAULTS, alone: !isProject, program: real, keepsFolders: !options.write },
    boot: (isFirst) =>
      isFirst || isProject ? { output: "printed", startupOnly: isProject, ...setup.boot?.(isFirst) } : undefined,
  });
  if (isProject) return session;
  const { first } = session;
  const folders = Object.entries(mountsOf(options)).concat([["", { folder: root }]]);
  const seen = folders.flatMap(([place, { folder }]) => {
    const inside = real && pathIn(folder, real);
    return inside === undefined ? [] : `${place}/${inside}`;
  });
  first.boot = { ...first.boot, program: programOf(first.computer, file, existsSync(file) ? seen : [file], args) };
  return session;
}

export async function runProgram(file: string, args: readonly string[], options: RunOptions): Promise<void> {
  const isProject = isFolder(file);
  if (!isProject) dedicateProcess();
  const profileFile = options.profileFile ?? (options.profile ? "profile.speedscope.json" : undefined);
  const profiler =
    profileFile === undefined ? undefined : new Profiler((name) => !/^@(\/?rom\/|bios\.lua$)/.test(name));
  const { checkpoint, screen, screenshot, monitor } = options;
  const isWatched = screen === true || screenshot !== undefined;
  if (monitor !== undefined && !isWatched) throw new UsageError("--monitor needs --screen or --screenshot.");
  const pngOf = screenshot === undefined ? undefined : (await import("../../picture/png.js")).pngOf;
  const session = await openRun(file, args, options, {
    boot: (isFirst) => ({ asksForInput: isFirst, unwatched: !isWatched && !checkpoint }),
    observer: profiler,
    presentation: { kind: isProject ? "project" : "program", screen, monitor },
    checkpoint: checkpoint === undefined ? undefined : { file: checkpoint, program: file },
  });
  const { site, first, storage } = session;
  const { computer } = first;
  if (!isProject) site.scheduler.sliceMs = DEDICATED_SLICE_MS;
  const batch = new Batch(session);
  const typist = new Typist(first, (message) => batch.end(1, message));

  if (!isProject) followProgram(session, batch, options);

  // Once the real folders have moved on, a checkpoint is of a past that no longer fits them.
  const writesThrough = options.write || (options.mountRw ?? options.allowFolder) !== undefined;
  if (writesThrough) computer.once("start", () => storage.remove?.());

  await batch.run({
    timeout: options.timeout,
    beforeClosing(interrupted) {
      if (checkpoint !== undefined && interrupted) {
        const [refusal] = session.hibernate();
        const outlook = refusal
          ? `The program will start again, because ${refusal}.`
          : "Run the same command to resume.";
        batch.tell(`Saved to ${checkpoint}. ${outlook}`);
        return;
      }
      if (isProject || !computer.isOn || writesThrough) storage.remove?.();
      const unsaved = process.stderr.isTTY ? describeUnsaved(site) : undefined;
      if (unsaved) batch.tell(unsaved);
    },
    onStuck() {
      if (!isProject && typist.hasMore) typist.typeAsKeys();
      else if (options.watch) return;
      else if (isProject) batch.end(0);
      else batch.end(1, "The program is waiting for an event, but input has ended and no timer is pending.");
    },
    report: () => (profiler && profileFile ? reportProfile(profiler, file, profileFile) : ""),
    takePicture() {
      const shown = screenOf(first, monitor);
      if (!shown) throw new Error(`The computer has no monitor named "${monitor}" (--monitor).`);
      if (screenshot !== undefined && pngOf) writeNamedFile(screenshot, pngOf(shown));
    },
  });
}

function checkProjectRun(folder: string, args: readonly string[], { root }: RunOptions): void {
  if (!existsSync(join(folder, PROJECT_FILE))) {
    throw new UsageError(`${folder} is a folder without a ${PROJECT_FILE}. Name a program in it, or add that file.`);
  }
  if (root !== undefined) throw new UsageError(`--root is for one program. ${PROJECT_FILE} names a project's disks.`);
  if (args.length > 0) throw new UsageError(`A project takes no arguments. Options go before ${folder}.`);
}

/** Ends the run with the program, or under `--watch` has the next save start it again. */
function followProgram({ site, first }: LocalSession, batch: Batch, options: RunOptions): void {
  site.on("finished", ({ succeeded, status = succeeded ? 0 : 1 }) => {
    if (options.watch) batch.tell(`The program ${succeeded ? "ended" : "failed"}. Save a file to run it again.`);
    else site.send({ type: "power", computer: first.computer.id, action: "off", status });
  });
}

/** Names the files that were written only in memory. */
function describeUnsaved(site: Site): string | undefined {
  const files = site.stations.flatMap(({ computer: { id, fileSystem } }) =>
    fileSystem.mounts.flatMap(({ location, mount }) => {
      const paths = mount instanceof MemoryMount && mount.isOverlay ? mount.changedFiles() : [];
      const owner = site.stations.length > 1 ? `[${id}] ` : "";
      return paths.map((path) => owner + decodeUtf8(location === "" ? path : `${location}/${path}`));
    }),
  );
  if (files.length === 0) return undefined;
  const more = files.length > MOST_NAMED_FILES ? ` and ${files.length - MOST_NAMED_FILES} more` : "";
  return `Written only in memory: ${files.slice(0, MOST_NAMED_FILES).join(", ")}${more}. Use --write to keep such files.`;
}

function reportProfile(profiler: Profiler, program: string, file: string): string {
  writeNamedFile(file, speedscopeFile(profiler, program));
  return `\n${profileText(profiler)}\n\nThe whole profile is in ${file}, for speedscope.\n`;
}

/** A file that the computer sees at none of these paths, such as a pipe or one outside `--root`, is handed over as source. */
function programOf({ fileSystem }: Computer, file: string, candidates: string[], words: readonly string[]): Launch {
  const args = words.map(encodeUtf8);
  const path = candidates.map((name) => fileSystem.clean(encodeUtf8(name))).find((name) => fileSystem.exists(name));
  if (path !== undefined && !fileSystem.stat(path)?.isDirectory) return { path, args };
  return { source: readNamedFile(file).toString("latin1"), name: encodeUtf8(basename(file)), args };
}
