/** `moonrack test`: finds specs, runs them one after another, and reports. */

import { existsSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { messageOf } from "../../../base/errors.js";
import { Coverage, decodeUtf8 } from "../../../lua/index.js";
import { pathIn } from "../../../node/host-paths.js";
import { readProject } from "../../../node/project-file.js";
import type { Station } from "../../../site/index.js";
import { findSpecs, isSearched, isSpecName, projectOf, type Spec } from "../../testing/find.js";
import { coverageText, fileText, junitXml, type LineCounts, lcovFile, summaryText } from "../../testing/reports.js";
import { type FileResult, tally } from "../../testing/results.js";
import { MODEM, type SpecPlace, SpecRun } from "../../testing/spec-run.js";
import { writeNamedFile } from "../files.js";
import { say, warn } from "../messages.js";
import type { TestOptions } from "../test.js";
import { describesComputer } from "./device-options.js";
import { type LocalSession, type LocalSetup, openLocal } from "./open.js";
import type { LocalOptions } from "./options.js";

const DEFAULT_TIMEOUT = 20;

/** An editor's save is often several writes. */
const QUIET_MS = 100;

const lcovPath = ({ lcov, coverage }: TestOptions): string | undefined =>
  lcov ?? (coverage ? "coverage/lcov.info" : undefined);

export async function testSpecs(given: readonly string[], options: TestOptions): Promise<void> {
  const paths = given.length > 0 ? given : [options.root ?? "."];
  const specs = findSpecs(paths, options.root);
  if (options.watch) await watch([options.root ?? ".", ...specs.map(({ root }) => root)], paths, options);
  else process.exitCode = (await runAll(specs, options)) ? 0 : 1;
}

/** A spec in a project runs with that project, unless the options describe a computer or a disk of their own. */
export async function placeOf(spec: Spec, options: TestOptions): Promise<SpecPlace> {
  const project = describesComputer(options) || options.root !== undefined ? undefined : projectOf(spec);
  if (project === undefined) return spec;
  const file = join(spec.root, spec.path);
  const holders = ((await readProject(project))?.computers ?? []).flatMap(({ id, folder }) =>
    folder !== undefined && pathIn(folder, file) !== undefined ? [{ id, folder }] : [],
  );
  // A computer's folder may lie inside another's.
  const [{ id, folder } = { id: undefined, folder: project }] = holders.sort(
    (a, b) => b.folder.length - a.folder.length,
  );
  return { file: spec.file, root: folder, path: pathIn(folder, file) as string, project, computer: id };
}

/** Opens the site that a spec runs in, and gives the computer that is to run it. */
export async function openSpec(
  spec: SpecPlace,
  options: LocalOptions,
  setup: LocalSetup,
): Promise<{ session: LocalSession; own: Station }> {
  const { project, root, computer } = spec;
  const session = await openLocal(
    project ?? root,
    { clock: "virtual", seed: 1, ...options, watch: false },
    { ...setup, defaults: { memory: 256 }, alone: !project, keepsFolders: true, romSettings: "motd.enable=false" },
  );
  const { site, first } = session;
  if (project === undefined) return { session, own: first };
  // A spec that is on none of a project's computers gets one of its own, which looks on.
  const own =
    computer === undefined ? site.add({ folder: root, peripherals: { back: MODEM } }) : site.station(computer);
  return { session, own };
}

async function runSpec(spec: SpecPlace, options: TestOptions, observer: Coverage | undefined): Promise<FileResult> {
  const { session, own } = await openSpec(spec, options, { observer });
  try {
    return await new SpecRun(spec, own, { timeout: DEFAULT_TIMEOUT, ...options }).run();
  } finally {
    session.close();
  }
}

/** The file of the host that a chunk came from, if it is one whose coverage matters. */
function sourceOf(chunkName: string, root: string): string | undefined {
  const file = join(root, decodeUtf8(chunkName.slice(1)));
  return chunkName.startsWith("@") && !/^@\/?rom\//.test(chunkName) && !isSpecName(file) && existsSync(file)
    ? file
    : undefined;
}

function lineCounts(byRoot: ReadonlyMap<string, Coverage>): LineCounts {
  const files = [...byRoot].flatMap(([root, coverage]) =>
    [...coverage.files].map(([name, lines]) => [relative(".", sourceOf(name, root) ?? name), lines] as const),
  );
  return new Map(files.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Answers whether some test ran and none failed. */
async function runAll(found: readonly Spec[], options: TestOptions): Promise<boolean> {
  const specs = await Promise.all(found.map((spec) => placeOf(spec, options)));
  const lcov = lcovPath(options);
  const roots = lcov === undefined ? [] : specs.map(({ root }) => root);
  const coverage = new Map(roots.map((root) => [root, new Coverage((name) => sourceOf(name, root) !== undefined)]));
  const results: FileResult[] = [];
  for (const spec of specs) {
    const result = await runSpec(spec, options, coverage.get(spec.root));
    results.push(result);
    if (result.tests.length > 0) say(`${fileText(result)}\n`);
  }
  if (lcov !== undefined) {
    writeNamedFile(lcov, lcovFile(lineCounts(coverage)));
    say(`${coverageText(lineCounts(coverage))}\n`);
  }
  if (options.junit !== undefined) writeNamedFile(options.junit, junitXml(results));
  say(summaryText(results));

  const { passed, failed } = tally(results);
  if (specs.length === 0) warn("No file is named *_spec.lua there.");
  else if (passed + failed === 0) warn(options.filter ? "No test matches --filter." : "No test ran.");
  return failed === 0 && passed > 0;
}

async function watch(folders: readonly string[], paths: readonly string[], options: TestOptions): Promise<never> {
  const chokidar = await import("chokidar");
  const watched = [...new Set(folders.map((folder) => resolve(folder)))];
  const written = [lcovPath(options), options.junit].flatMap((file) => (file === undefined ? [] : [resolve(file)]));
  const ignored = (path: string): boolean =>
    written.includes(path) || !(watched.includes(path) || isSearched(basename(path)));
  const watcher = chokidar.watch(watched, { ignoreInitial: true, ignored });
  let changed = true;
  for (const event of ["add", "change", "unlink"] as const) {
    watcher.on(event, () => {
      changed = true;
    });
  }
  await new Promise<void>((ready) => watcher.once("ready", () => ready()));
  for (;;) {
    const due = changed;
    changed = false;
    await new Promise((wake) => setTimeout(wake, QUIET_MS));
    if (!due || changed) continue;
    try {
      await runAll(findSpecs(paths, options.root), options);
    } catch (error) {
      warn(messageOf(error));
    }
    say("Waiting for a file to be saved. Ctrl+C stops.\n");
  }
}
