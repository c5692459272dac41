/** Sends files from the user's machine to a computer: onto its disk, or to the program that is running. */
import { FILE_CHUNK } from "../../../../protocol/index.js";
import type { Remote } from "../computers/remote.js";
import { ask, askToRisk } from "../ui/dialog.js";
import { element } from "../ui/dom.js";
import { count, formatBytes } from "../ui/format.js";
import { toast, withProgress } from "../ui/toast.js";
import type { Upload } from "./local-files.js";
import { displayPath, join, permittedPath } from "./paths.js";

const MOST_LISTED = 20;

const sizeOf = (uploads: readonly Upload[]): number =>
  uploads.reduce((sum, { contents }) => sum + (contents?.size ?? 0), 0);

const bytesOf = async (contents: Blob): Promise<Uint8Array> => new Uint8Array(await contents.arrayBuffer());

/** Gives each file a path that a computer allows and no other file has, and asks if that changes any. */
async function named({ session }: Remote, uploads: readonly Upload[]): Promise<Upload[] | undefined> {
  const { pathSegment } = session.limits;
  const taken = new Set<string>();
  const changes: string[] = [];
  const renamed = uploads.map(({ path: given, contents }) => {
    const wanted = permittedPath(given, pathSegment) || "unnamed";
    if (!contents) return { path: wanted };
    let path = wanted;
    for (let number = 2; taken.has(path.toLowerCase()); number++) {
      path = permittedPath(displayPath(wanted).replace(/[^/]*$/, `${number}-$&`), pathSegment);
    }
    taken.add(path.toLowerCase());
    const original = given.replace(/^\//, "").normalize("NFC");
    if (displayPath(path) !== original) changes.push(`${original} → ${displayPath(path)}`);
    return { path, contents };
  });
  const reason = 'A computer forbids " * : < > ? | and \\ in names, and does not tell capitals from small letters.';
  const body = [reason, ...changes.slice(0, MOST_LISTED)].map((line) => element("p", {}, line));
  const title = `Rename ${count(changes.length, "file")}?`;
  return changes.length === 0 || (await ask({ title, body, confirm: "Rename" })) ? renamed : undefined;
}

/** Asks before it replaces anything, and refuses unless everything seems to fit. */
async function mayWrite(remote: Remote, files: readonly Upload[]): Promise<boolean> {
  const existing = await Promise.all(files.map(({ path }) => remote.disk.stat(path)));
  const replaced = files.filter((_, index) => existing[index]).map(({ path }) => displayPath(path));
  const growth = existing.reduce((bytes, file) => bytes - (file?.size ?? 0), sizeOf(files));
  const { free } = await remote.disk.list("");
  if (growth > free) {
    throw new Error(
      `That needs ${formatBytes(growth)}, and the disk has ${formatBytes(free)} free (limit: diskSpace).`,
    );
  }
  const question = `Replace ${count(replaced.length, "file")}?`;
  return replaced.length === 0 || askToRisk(question, replaced.slice(0, MOST_LISTED).join(", "), "Replace");
}

export async function upload(remote: Remote, folder: string, uploads: readonly Upload[]): Promise<void> {
  const targets = (await named(remote, uploads))?.map(({ path, contents }) => ({ path: join(folder, path), contents }));
  if (!targets?.length) return;
  const files = targets.filter(({ contents }) => contents);
  if (!(await mayWrite(remote, files))) return;
  await withProgress(`Uploading ${count(files.length, "file")}`, targets.length + sizeOf(files), async (advance) => {
    for (const { path, contents } of targets) {
      if (contents) await remote.disk.write(path, await bytesOf(contents));
      else await remote.disk.makeDirectory(path);
      advance(1 + (contents?.size ?? 0));
    }
  });
  toast(`Uploaded ${count(files.length, "file")}`);
}

/** Gives files to the running program, as a `file_transfer` event. */
export async function transfer(remote: Remote, uploads: readonly Upload[]): Promise<void> {
  const instead = "Drop it on the list of files instead.";
  if (uploads.some(({ contents }) => !contents)) throw new Error(`A program cannot be given a folder. ${instead}`);
  if (sizeOf(uploads) > FILE_CHUNK)
    throw new Error(`A program can be given ${formatBytes(FILE_CHUNK)} at once. ${instead}`);
  const files = (await named(remote, uploads))?.map(async ({ path, contents }) => ({
    name: path,
    bytes: await bytesOf(contents as Blob),
  }));
  if (files?.length) await remote.request("transfer", { files: await Promise.all(files) });
}
