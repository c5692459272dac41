/** Gathers a folder into the page of `moonrack html`. No path of this machine goes into it. */

import { realpathSync, statSync } from "node:fs";
import { basename, isAbsolute, parse, relative, resolve } from "node:path";
import { decodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { FileSystem, FileSystemError } from "../../computer/fs/index.js";
import { joinPath } from "../../computer/fs/paths.js";
import { FolderMount } from "../../node/folder-mount.js";
import { isFolder } from "../../node/host-paths.js";
import { checkProject } from "../../site/check.js";
import { loadProject, MemoryStore, Site } from "../../site/index.js";
import type { Project } from "../../site/spec.js";
import type { Folder, PageContents } from "../web/page-contents.js";
import { installFolders, pageFolders } from "../web/page-folders.js";
import { sitePage } from "../web/single-page.js";
import { writeNamedFile } from "./files.js";
import type { HtmlOptions } from "./html.js";
import { projectIn, specFromOptions } from "./local/device-options.js";
import { SCREEN_DEFAULTS } from "./local/options.js";
import { warn } from "./messages.js";
import { settingsFrom } from "./settings.js";

/** A browser holds several copies of the files as it opens the page. */
const MOST_BYTES = 32 * 2 ** 20;

/** A page is for sharing, and these may hold secrets or history. CraftOS's own `.settings` goes in. */
const PRIVATE = /^(\.(?!settings$)|node_modules$)/;

class Gatherer {
  readonly folders: Record<string, Folder> = {};
  readonly discs: Record<string, string> = {};
  private bytes = 0;

  constructor(
    private readonly root: string,
    private readonly output: string,
    private readonly settings: Settings,
  ) {}

  /** Takes in a folder or a music disc, and gives its name in the page. */
  add(path: string): string {
    const inside = relative(this.root, resolve(path)).replaceAll("\\", "/");
    const name = inside.startsWith("..") || isAbsolute(inside) ? `outside/${basename(path)}` : `./${inside}`;
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isFile()) this.discs[name] = parse(path).name;
    else this.folders[name] ??= stats ? this.read(path) : {};
    return name;
  }

  private read(folder: string): Folder {
    const files = new FileSystem(new FolderMount(folder), this.settings);
    const entries: [string, string | null][] = [["", null]];
    for (const [directory, contents] of entries) {
      for (const name of contents === null ? files.list(directory) : []) {
        const path = joinPath(directory, name);
        const onHost = resolve(folder, decodeUtf8(path));
        const entry = files.stat(path);
        if (PRIVATE.test(name)) warn(`Left out ${relative("", onHost)}.`);
        else if (entry && onHost !== this.output)
          entries.push([path, entry.isDirectory ? null : this.take(files, path, entry.size)]);
      }
    }
    return Object.fromEntries(entries.slice(1));
  }

  private take(files: FileSystem, path: string, size: number): string {
    this.bytes += size;
    if (this.bytes <= MOST_BYTES) return files.readFile(path);
    throw new UsageError(
      `A page holds at most ${MOST_BYTES / 2 ** 20} MiB of files, and ${decodeUtf8(path)} passes that.`,
    );
  }
}

async function projectOf(folder: string, options: HtmlOptions): Promise<Project> {
  if (!isFolder(folder)) throw new UsageError(`There is no folder ${folder}.`);
  return (
    (await projectIn(folder, options)) ?? {
      computers: [{ ...specFromOptions(options), id: 0, folder: realpathSync(folder), size: options.size }],
      terrain: options.terrain && { kind: options.terrain },
    }
  );
}

export async function writePage(folder: string, options: HtmlOptions): Promise<void> {
  const settings = await settingsFrom(options, SCREEN_DEFAULTS);
  const described = await projectOf(folder, options);
  const root = realpathSync(folder);
  const gatherer = new Gatherer(root, resolve(realpathSync(""), options.output), settings);
  // What options leave out is undefined, and a file would not have it at all.
  const project = checkProject(JSON.parse(JSON.stringify(described)), (key, path) =>
    key.at(-1) === "output" ? basename(path) : gatherer.add(path),
  );
  const { title = basename(root), seed } = options;
  const contents: PageContents = { title, project, settings, seed, folders: gatherer.folders, discs: gatherer.discs };
  tryOut(contents);
  writeNamedFile(options.output, sitePage(contents));
}

/** Builds the site as the page will, so that a mistake shows here and not to a visitor. */
function tryOut(contents: PageContents): void {
  const store = new MemoryStore(() => 0);
  try {
    installFolders(store, contents);
  } catch (error) {
    if (!(error instanceof FileSystemError)) throw error;
    throw new UsageError(overLimit(`The files do not fit on a disk: ${decodeUtf8(error.message)}`, "diskSpace"));
  }
  const site = new Site({ store, settings: contents.settings, folders: pageFolders(store, contents) });
  loadProject(site, contents.project);
  site.close();
}
