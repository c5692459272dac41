/** Chooses where a local session hibernates. It is loaded only by those that do. */
import { createHash } from "node:crypto";
import { basename, dirname, join, resolve } from "node:path";
import { UsageError } from "../../../base/errors.js";
import { defaultWorldPath } from "../../../node/storage/default-path.js";
import { Checkpoint, checkCheckpointFile } from "./checkpoint.js";
import { fingerprintOf } from "./fingerprint.js";
import { FOLDER_CHANGED } from "./keeper.js";

export { WorldKeeper } from "./world-keeper.js";

/** A session on a folder leaves nothing of Moonrack's in it, so what it stores goes beside the default world. */
export function folderStorePath(folder: string, owner: number | "project"): string {
  const name = createHash("sha256")
    .update(`${owner} ${resolve(folder)}`)
    .digest("hex");
  return join(dirname(defaultWorldPath()), "folders", name.slice(0, 32));
}

export function folderCheckpoint(folder: string, id: number, description: string, fresh: boolean): Checkpoint {
  const fingerprint = (): string => fingerprintOf(folder, dirname(defaultWorldPath()));
  const checkpoint = new Checkpoint(folderStorePath(folder, id), description, fingerprint);
  if (fresh) checkpoint.abandon();
  else if (checkpoint.subject !== undefined && checkpoint.subject !== fingerprint()) checkpoint.abandon(FOLDER_CHANGED);
  return checkpoint;
}

/** For `moonrack run --checkpoint`. */
export function programCheckpoint(file: string, program: string, id: number, description: string): Checkpoint {
  const subject = `${basename(program)} on computer ${id}`;
  checkCheckpointFile(file);
  const checkpoint = new Checkpoint(file, description, () => subject);
  if ((checkpoint.subject ?? subject) !== subject) {
    throw new UsageError(
      `${file} is a checkpoint of ${checkpoint.subject}, not of ${subject}. Name another file, or remove it.`,
    );
  }
  return checkpoint;
}
