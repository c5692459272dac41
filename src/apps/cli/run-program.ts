/** `moonrack run`: one program on a fresh computer, with this process's input, output and exit status. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import { type Computer, type Launch, launcher } from "../../computer/index.js";
import { screenText } from "../../computer/terminal/index.js";
import { encodeUtf8, Profiler } from "../../lua/index.js";
import { profileText, speedscopeFile } from "../testing/profile.js";
import { Batch } from "./batch.js";
import { readNamedFile, writeNamedFile } from "./files.js";
import { openLocal } from "./local.js";
import { type LocalOptions, mountsOf } from "./options.js";
import { Typist } from "./typist.js";

export interface RunOptions extends LocalOptions {
  readonly root?: string;
  readonly write?: boolean;
  readonly screen?: boolean;
  readonly timeout?: number;
  readonly checkpoint?: string;
  readonly profile?: boolean;
  readonly profileFile?: string;
}

/** The program is the user's own and has no neighbours, so it gets more room, and may compute for as long as it likes. */
export const RUN_DEFAULTS = { memory: 256, yieldLimit: 0 };

export async function runProgram(file: string, args: readonly string[], options: RunOptions): Promise<void> {
  const real = statSync(file, { throwIfNoEntry: false })?.isFile() ? realpathSync(file) : undefined;
  const root = options.root ?? (real === undefined ? "." : dirname(real));
  const profileFile = options.profileFile ?? (options.profile ? "profile.speedscope.json" : undefined);
  const profiler =
    profileFile === undefined ? undefined : new Profiler((name) => !/^@(\/?rom\/|bios\.lua$)/.test(name));
  const session = await openLocal(root, options, {
    defaults: RUN_DEFAULTS,
    alone: true,
    program: real,
    observer: profiler,
    write: options.write ?? false,
    checkpoint: options.checkpoint === undefined ? undefined : { file: options.checkpoint, program: file },
  });
  const { computer } = session;
  const batch = new Batch(session);
  const typist = new Typist(
    computer,
    () => process.stdin,
    (message) => batch.end(1, message),
  );

  const places = [...mountsOf(options), { path: "", folder: root }];
  const candidates = existsSync(file) ? places.flatMap((place) => pathsOf(real, place)) : [file];
  const program = launchOf(computer, file, candidates, args);
  let isOver = false;
  session.development.restarts = (path) => isOver || ("path" in program && encodeUtf8(path) === `/${program.path}`);
  computer.on("start", () => {
    isOver = false;
  });
  const finished = (succeeded: boolean, status = succeeded ? 0 : 1): void => {
    isOver = true;
    if (options.watch) batch.tell(`The program ${succeeded ? "ended" : "failed"}. Save a file to run it again.`);
    else computer.shutdown(status);
  };
  computer.addons.push(
    typist,
    launcher({
      program,
      unwatched: !options.screen && !session.keeper,
      finished,
      output: (bytes, isError) => (options.screen && !isError ? undefined : batch.output.write(bytes, isError)),
      wantLine: () => typist.typeForRead(),
    }),
  );

  // Once the real folders have moved on, a checkpoint is of a past that no longer fits them.
  const writesThrough = options.write || (options.mountRw ?? options.allowFolder) !== undefined;
  if (writesThrough) computer.once("start", () => session.keeper?.remove?.());

  await batch.run({
    beforeClosing(interrupted) {
      if (!session.keeper) return;
      if (interrupted) {
        const [refusal] = session.hibernate(session.site.stations.map((station) => station.computer));
        const outlook = refusal
          ? `The program will start again, because ${refusal}.`
          : "Run the same command to resume.";
        batch.tell(`Saved to ${options.checkpoint}. ${outlook}`);
      } else if (!computer.isOn || writesThrough) session.keeper.remove?.();
    },
    timeout: options.timeout,
    onStuck() {
      if (typist.hasMore) typist.typeAsKeys();
      else if (!options.watch)
        batch.end(1, "The program is waiting for an event, but input has ended and no timer is pending.");
    },
    report: () => (profiler && profileFile ? reportProfile(profiler, file, profileFile) : ""),
    lastWords: () => (options.screen ? encodeUtf8(`${screenText(computer.terminal)}\n`) : ""),
  });
}

function reportProfile(profiler: Profiler, program: string, file: string): string {
  writeNamedFile(file, speedscopeFile(profiler, program));
  return `\n${profileText(profiler)}\n\nThe whole profile is in ${file}, for speedscope.\n`;
}

/** Where a file of the host is on the computer, if it lies in a folder that is mounted there. */
export function pathsOf(file: string | undefined, place: { path: string; folder: string }): string[] {
  if (file === undefined) return [];
  const inside = relative(realpathSync(place.folder), file);
  const parts = inside.split(sep);
  return isAbsolute(inside) || parts[0] === ".." ? [] : [[place.path, ...parts].join("/")];
}

/** A file that the computer cannot see, such as a pipe or one outside `--root`, is handed over as source. */
function launchOf({ fileSystem }: Computer, file: string, candidates: string[], words: readonly string[]): Launch {
  const args = words.map(encodeUtf8);
  const path = candidates.map((name) => fileSystem.clean(encodeUtf8(name))).find((name) => fileSystem.exists(name));
  if (path !== undefined && !fileSystem.stat(path)?.isDirectory) return { path, args };
  return { source: readNamedFile(file).toString("latin1"), name: encodeUtf8(basename(file)), args };
}
