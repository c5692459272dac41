/** `moonrack sync`: watches a folder, and hands what changes to a `Sync` whenever there is a session. */

import { EventEmitter, once } from "node:events";
import { existsSync, realpathSync } from "node:fs";
import { relative, sep } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { messageOf, UsageError } from "../../base/errors.js";
import { cleanPath } from "../../computer/fs/paths.js";
import { encodeUtf8 } from "../../lua/index.js";
import { isFolder } from "../../node/host-paths.js";
import { Connection } from "../../node/remote/connection.js";
import { isIgnored, Sync } from "../../node/remote/sync.js";
import { SyncHistory } from "../../node/remote/sync-history.js";
import type { Disk } from "../../protocol/disk.js";
import { Closed, type ComputerInfo } from "../../protocol/index.js";
import { say, warn } from "./messages.js";
import { accessOf } from "./remote-options.js";
import { settingsFrom } from "./settings.js";
import type { SyncCommandOptions } from "./sync.js";

/** Editors save in several steps, and chokidar hides a change that comes within 50 ms of the last. */
const SETTLE_MS = 100;

function chooseComputer(computers: readonly ComputerInfo[], id: number | undefined): number {
  const usable = computers.filter(({ access }) => access !== "view");
  const chosen = id === undefined ? usable : usable.filter((info) => info.id === id);
  if (chosen.length === 1) return chosen[0].id;
  const list = usable.map((info) => (info.label ? `${info.id} (${info.label})` : info.id)).join(", ");
  const problem = id === undefined ? "Choose a computer with --id." : `You do not control computer ${id}.`;
  throw new UsageError(list ? `${problem} You control ${list}.` : "You control no computer on that server yet.");
}

function watchFolder(root: string, onChange: (path: string) => void): FSWatcher {
  const partsOf = (path: string): string[] => relative(root, path).split(sep);
  const ignored = (path: string): boolean => partsOf(path).some(isIgnored);
  // Nothing is reported when the folder itself is moved.
  setInterval(() => existsSync(root) || onChange(""), 10 * SETTLE_MS).unref();
  return watch(root, { ignoreInitial: true, followSymlinks: false, ignored })
    .on("all", (_, path) => onChange(partsOf(path).join("/")))
    .on("error", (error) => warn(`Some changes may go unseen: ${messageOf(error)}`));
}

function remember(history: SyncHistory): void {
  try {
    history.save();
  } catch (error) {
    warn(`What was sent could not be recorded, so the next sync may report conflicts: ${messageOf(error)}`);
  }
}

export async function syncFolder(folder: string, url: string | undefined, options: SyncCommandOptions): Promise<void> {
  if (!isFolder(folder)) throw new UsageError(`There is no folder ${folder}.`);
  const settings = await settingsFrom(options);
  const access = accessOf(url, options, settings);
  const connection = new Connection(access);
  const root = realpathSync(folder);
  const target = cleanPath(encodeUtf8(options.to ?? ""), settings.pathSegment);
  const open = (computer: number): { sync: Sync; history: SyncHistory } => {
    // The token tells one world from another at the same host, whichever port it is served on.
    const history = new SyncHistory([root, connection.name.replace(/:\d+$/, ""), access.token, computer, target]);
    const sync = new Sync({
      ...{ folder: root, target, prune: options.delete ?? false, hashes: history.hashes },
      done: (action, path) => say(`${action} ${path}`),
      kept: (path, copy) => warn(`${path} was changed on the computer too. That version has been kept as ${copy}.`),
      refused: (path, reason) => warn(`${path || folder} was not synced: ${reason}`),
    });
    return { sync, history };
  };

  const changed = new Set<string>();
  let { id } = options;
  let disk: Disk | undefined;
  let opened: ReturnType<typeof open> | undefined;
  let problem: string | undefined;
  const news = new EventEmitter();
  const stop = (reason: string): void => {
    problem = reason;
    news.emit("wake");
  };
  const note = (path: string): void => {
    changed.add(path);
    news.emit("wake");
  };
  const watcher = options.once ? undefined : watchFolder(root, (path) => setTimeout(note, SETTLE_MS, path));

  try {
    if (watcher) await once(watcher, "ready");
    connection.on("notice", warn).on("failure", stop);
    await connection.open(async (client, { computers }) => {
      id = chooseComputer(computers, id);
      opened ??= open(id);
      disk = client.diskOf(id);
      client.on("gone", ({ computer }) => computer === id && stop(`Computer ${id} is no longer yours to use.`));
      note("");
    });
    for (let isFirst = true; problem === undefined; ) {
      if (!disk || !opened || changed.size === 0) {
        await once(news, "wake");
        continue;
      }
      const paths = [...changed];
      changed.clear();
      try {
        await opened.sync.update(disk, paths);
      } catch (error) {
        // The next session starts by comparing everything.
        if (error instanceof Closed && watcher) continue;
        throw error;
      } finally {
        remember(opened.history);
      }
      if (!watcher) break;
      if (isFirst) say(`Watching ${folder} for computer ${id} on ${connection.name}. Ctrl+C stops.`);
      isFirst = false;
    }
    if (problem !== undefined) throw new Error(problem);
    if (opened?.sync.refusals.size) process.exitCode = 1;
  } finally {
    await Promise.all([watcher?.close(), connection.close()]);
  }
}
