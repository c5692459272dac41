import { NO_BYTES, PAGE_SIZE } from "../../computer/fs/mounts/pages.js";
import { type Changes, type Pages, StagedFile } from "../../computer/fs/mounts/staged-file.js";
import type { Link, SqliteMount } from "./sqlite-mount.js";

/**
 * An open file of a world's disk.
 *
 * Its draft is a row of `files` without a parent, so a crash leaves it to be swept up like a deleted file. The draft of
 * a rewrite takes the file's place, and added pages wait in the file's own row, past its saved size, so neither has to
 * be copied at a flush.
 */
export class SqliteFile extends StagedFile {
  draftId: number | undefined;
  /** Whether the pages that a crash or a failure may have left past the saved size have been removed. */
  private isTrimmed = false;
  private lastRead: { id: number; number: number; bytes: Uint8Array } | undefined;

  constructor(
    private readonly mount: SqliteMount,
    private id: number,
    protected savedSize: number,
  ) {
    super(() => mount.now());
  }

  protected savedPage(number: number): Uint8Array {
    return this.readPage(this.id, number);
  }

  protected draftPage(number: number): Uint8Array {
    return this.readPage(this.isAdded(number) ? this.id : (this.draftId as number), number);
  }

  protected addToDraft(pages: Pages): void {
    this.draftId = this.mount.change(() => {
      this.trim();
      const needsDraft = [...pages.keys()].some((number) => !this.isAdded(number));
      const draftId = this.draftId ?? (needsDraft ? this.createDraft() : undefined);
      for (const [number, bytes] of pages) this.writePage(this.isAdded(number) ? this.id : draftId, number, bytes);
      return draftId;
    });
    this.isTrimmed = true;
    this.lastRead = undefined;
  }

  protected save(changes: Changes): void {
    const { isEmptied, inMemory, size, modified } = changes;
    const { mount } = this;
    const record = mount.log && { type: "write" as const, path: mount.pathOf(this.id), ...this.describe(changes) };
    const saved = mount.change(() => {
      const id = isEmptied ? this.replaceWithDraft() : this.mergeDraft();
      for (const [number, bytes] of inMemory) this.writePage(id, number, bytes);
      mount.sql.run("UPDATE files SET size = ?, modified = ? WHERE id = ?", size, modified, id);
      return id;
    }, record);
    mount.openFiles.delete(this.id);
    mount.openFiles.set(saved, this);
    this.id = saved;
    this.savedSize = size;
  }

  protected forgetDraft(): void {
    this.draftId = undefined;
    this.isTrimmed = false;
    this.lastRead = undefined;
  }

  protected release(): void {
    this.mount.openFiles.delete(this.id);
  }

  private isAdded(number: number): boolean {
    return !this.changes?.isEmptied && number * PAGE_SIZE >= this.savedSize;
  }

  private trim(): void {
    if (this.isTrimmed) return;
    this.mount.sql.run("DELETE FROM pages WHERE file = ? AND number >= ?", this.id, this.savedSize / PAGE_SIZE);
  }

  private createDraft(): number {
    const insert = `INSERT INTO files (disk, parent, name, is_directory, size, created, modified)
      SELECT disk, NULL, '', 0, 0, created, modified FROM files WHERE id = ?`;
    return this.mount.sql.insert(insert, this.id);
  }

  private replaceWithDraft(): number {
    const { mount } = this;
    const draftId = this.draftId ?? this.createDraft();
    const old = mount.sql.get<Link>("SELECT parent, name FROM files WHERE id = ?", this.id);
    mount.discard(this.id);
    mount.sql.run("UPDATE files SET parent = ?, name = ? WHERE id = ?", old?.parent, old?.name, draftId);
    return draftId;
  }

  private mergeDraft(): number {
    this.trim();
    if (this.draftId) this.mount.sql.run("UPDATE OR REPLACE pages SET file = ? WHERE file = ?", this.id, this.draftId);
    return this.id;
  }

  private writePage(id: number | undefined, number: number, bytes: Uint8Array): void {
    this.mount.sql.run("REPLACE INTO pages VALUES (?, ?, ?)", id, number, bytes);
  }

  private readPage(id: number, number: number): Uint8Array {
    if (this.lastRead?.id !== id || this.lastRead.number !== number) {
      const query = "SELECT bytes FROM pages WHERE file = ? AND number = ?";
      this.lastRead = {
        id,
        number,
        bytes: this.mount.get<{ bytes: Uint8Array }>(query, id, number)?.bytes ?? NO_BYTES,
      };
    }
    return this.lastRead.bytes;
  }
}
