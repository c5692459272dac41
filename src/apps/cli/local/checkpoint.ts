/** A site that has no world, in one file: its computers, the disks that they have in memory, and its blocks. */
import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { type Clock, VirtualClock } from "../../../base/clock.js";
import { messageOf, UsageError } from "../../../base/errors.js";
import { restoreData, SnapshotError } from "../../../lua/index.js";
import { withhold } from "../../../node/host-paths.js";
import { MemoryStore, type StoreContents } from "../../../site/memory-store.js";
import { readNamedFile } from "../files.js";
import { type CheckpointRecord, RECORD, upgrade, type Version1 } from "./checkpoint-1.js";
import type { LocalStore } from "./stores.js";

const SIGNATURE = Buffer.from("Moonrack checkpoint\n");

/** For `moonrack run --checkpoint`. */
export function openCheckpoint(file: string, program: string, id: number, clock: Clock): LocalStore {
  checkFile(file);
  withhold(file);
  const { contents, refusal } = readCheckpoint(file);
  const store = new MemoryStore(() => clock.date(), contents);
  const subject = `${basename(resolve(program))} on computer ${id}`;
  const saved = store.records.get(RECORD) as CheckpointRecord | undefined;
  if (saved && saved.subject !== subject) {
    throw new UsageError(
      `${file} is a checkpoint of ${saved.subject}, not of ${subject}. Name another file, or remove it.`,
    );
  }
  // A repeatable run then sees the same dates, however often it is interrupted.
  if (clock instanceof VirtualClock && clock.repeatable) clock.advance(saved?.now ?? 0);
  return {
    ...{ store, file, refusal },
    commit() {
      store.records.set(RECORD, { subject, now: clock.now() } satisfies CheckpointRecord);
      write(file, store.toBytes());
    },
    remove: () => rmSync(file, { force: true }),
    close() {},
  };
}

/** Gives a refusal if it is damaged. An empty file, as `mktemp` makes, is no checkpoint yet. */
export function readCheckpoint(file: string): { contents?: StoreContents; refusal?: string } {
  const bytes = existsSync(file) ? readNamedFile(file) : undefined;
  if (!bytes?.length) return {};
  try {
    const contents = restoreData(bytes.subarray(SIGNATURE.length)) as StoreContents | Version1;
    return { contents: "rack" in contents ? upgrade(contents) : contents };
  } catch (error) {
    if (!(error instanceof SnapshotError)) throw error;
    return { refusal: error.message };
  }
}

/** Refuses a file that could not be written when the time came, or that is something else and would be replaced. */
function checkFile(file: string): void {
  try {
    accessSync(`${dirname(file)}/`, constants.W_OK);
  } catch {
    throw new UsageError(`Cannot keep a checkpoint in ${dirname(file)}: it is not a folder that can be written to.`);
  }
  const stats = statSync(file, { throwIfNoEntry: false });
  const start = stats?.isFile() ? readNamedFile(file).subarray(0, SIGNATURE.length) : undefined;
  if (stats && !start?.equals(SIGNATURE.subarray(0, start.length))) {
    throw new UsageError(
      `${file} is not a Moonrack checkpoint, and has been left as it is. Name another file, or remove it.`,
    );
  }
}

/** Whenever the process or the power stops, the file is either the old checkpoint or the new one. */
function write(file: string, bytes: Uint8Array): void {
  const draft = `${file}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, Buffer.concat([SIGNATURE, bytes]), { flag: "wx", mode: 0o600, flush: true });
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`Cannot write the checkpoint ${file}: ${messageOf(error)}`);
  }
}
