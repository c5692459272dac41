/** A disk's rows as plain data that owes nothing to its world, so that equal disks give equal images. */
import { PAGE_SIZE } from "../../computer/fs/mounts/pages.js";
import type { Statements } from "./statements.js";

interface Entry {
  /** The place of its folder in the image, counting from 1. The root is 0. */
  readonly parent: number;
  readonly name: string;
  readonly isDirectory: number;
  readonly size: number;
  readonly created: number;
  readonly modified: number;
  readonly pages: readonly { readonly number: number; readonly bytes: Uint8Array }[];
}

/** Each folder comes before what is in it. */
export type DiskImage = readonly Entry[];

const ROOT = 0;

export function readImage(sql: Statements, disk: number): DiskImage {
  const children = `SELECT id, name, is_directory AS isDirectory, size, created, modified FROM files
    WHERE disk = ? AND parent = ? ORDER BY name`;
  const image: Entry[] = [];
  const folders = [{ row: ROOT, place: ROOT }];
  for (const { row, place: parent } of folders) {
    for (const { id, ...entry } of sql.all<Omit<Entry, "parent" | "pages"> & { id: number }>(children, disk, row)) {
      const pages = sql.all<Entry["pages"][number]>(
        "SELECT number, bytes FROM pages WHERE file = ? AND number < ? ORDER BY number",
        id,
        entry.size / PAGE_SIZE,
      );
      const place = image.push({ parent, ...entry, pages });
      if (entry.isDirectory) folders.push({ row: id, place });
    }
  }
  return image;
}

/** Fills an empty disk. */
export function writeImage(sql: Statements, disk: number, image: DiskImage): void {
  const insert =
    "INSERT INTO files (disk, parent, name, is_directory, size, created, modified) VALUES (?, ?, ?, ?, ?, ?, ?)";
  const rows = [ROOT];
  for (const { parent, name, isDirectory, size, created, modified, pages } of image) {
    const row = sql.insert(insert, disk, rows[parent], name, isDirectory, size, created, modified);
    rows.push(row);
    for (const { number, bytes } of pages) sql.run("INSERT INTO pages VALUES (?, ?, ?)", row, number, bytes);
  }
}
