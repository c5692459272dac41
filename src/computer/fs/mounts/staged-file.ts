/**
 * An open file on a mount that outlives the process.
 *
 * After a crash it must hold what it held at its last flush, so what is written is staged until the next: a few pages
 * in memory, and the rest in a draft that the mount keeps apart from the file. All who open a file share one of these,
 * and so see each other's writes at once.
 */
import { toLatin1 } from "../../../base/bytes.js";
import type { MountFile, Unflushed } from "../mount.js";
import type { Quota } from "../quota.js";
import { NO_BYTES, PAGE_SIZE, readPages, writePages } from "./pages.js";

export type Pages = ReadonlyMap<number, Uint8Array>;

/** With one page kept for reading, this holds an open file to `OPEN_FILE_BYTES`. */
const PAGES_IN_MEMORY = 2;

/** What has happened to a file since its last flush. */
export interface Changes {
  size: number;
  modified: number;
  /** Nothing is left of what was saved. */
  readonly isEmptied: boolean;
  readonly savedSize: number;
  /** Where a page is in both, this one is newer. */
  readonly inMemory: Map<number, Uint8Array>;
  readonly inDraft: Set<number>;
}

export abstract class StagedFile {
  protected changes: Changes | undefined;
  protected isDeleted = false;
  private quota: Quota | undefined;
  private readonly writers = new Set<MountFile>();
  private users = 0;

  constructor(private readonly now: () => number) {}

  protected abstract get savedSize(): number;
  /** The caller may not change it. */
  protected abstract savedPage(number: number): Uint8Array;
  protected abstract draftPage(number: number): Uint8Array;
  protected abstract addToDraft(pages: Pages, changes: Changes): void;
  /** Makes the changes part of the file. If it throws, the file and the draft are as they were. */
  protected abstract save(changes: Changes): void;
  protected abstract forgetDraft(): void;
  /** Called once nobody has it open. */
  protected abstract release(): void;

  get size(): number {
    return this.changes?.size ?? this.savedSize;
  }

  /** How its entry differs from the saved one. */
  get stagedEntry(): { size: number; modified: number } | undefined {
    return this.changes && { size: this.changes.size, modified: this.changes.modified };
  }

  /** It is for writing if there is a quota to charge. A reader's flush or close saves nothing. */
  open(quota: Quota | undefined): MountFile {
    const file = this;
    const opened: MountFile = {
      get size() {
        return file.size;
      },
      read: (position, length) => this.read(position, length),
      write: (position, bytes) => this.write(position, bytes),
      truncate: () => this.truncate(),
      flush: () => this.writers.has(opened) && this.flush(),
      unflushed: () => (this.changes && this.writers.has(opened) ? this.describe(this.changes) : undefined),
      close: () => this.close(opened),
    };
    this.users++;
    this.quota ??= quota;
    if (quota) this.writers.add(opened);
    return opened;
  }

  /** For a file that has left its directory. Its space is given back when it is closed. */
  markDeleted(quota: Quota | undefined): void {
    this.isDeleted = true;
    this.quota ??= quota;
  }

  flush(): void {
    if (!this.changes || this.isDeleted) return;
    this.save(this.changes);
    this.forgetChanges();
  }

  protected read(position: number, length: number): string {
    return readPages(position, Math.min(position + length, this.size), (number) => this.pageAt(number));
  }

  /** Each page that has changed, without what lies past the end of the file. */
  protected *changedPages({ inMemory, inDraft, size }: Changes): Generator<[number: number, bytes: Uint8Array]> {
    for (const number of [...new Set([...inDraft, ...inMemory.keys()])].sort((one, other) => one - other)) {
      yield [number, this.pageAt(number).subarray(0, size - number * PAGE_SIZE)];
    }
  }

  protected describe(changes: Changes): Unflushed {
    const pieces = Array.from(this.changedPages(changes), ([number, bytes]): [number, string] => [
      number * PAGE_SIZE,
      toLatin1(bytes),
    ]);
    return { isEmptied: changes.isEmptied, pieces };
  }

  private pageAt(number: number): Uint8Array {
    const { changes } = this;
    const inMemory = changes?.inMemory.get(number);
    if (inMemory) return inMemory;
    if (changes?.inDraft.has(number)) return this.draftPage(number);
    const isSaved = !changes?.isEmptied && number * PAGE_SIZE < this.savedSize;
    return isSaved ? this.savedPage(number) : NO_BYTES;
  }

  private write(position: number, bytes: string): void {
    if (bytes === "") return;
    const size = Math.max(this.size, position + bytes.length);
    this.quota?.requireGrowth(this.size, size);
    const changes = this.changes ?? this.startChanges(false);
    const { inMemory } = changes;
    const [first, last] = [position, position + bytes.length - 1].map((at) => Math.floor(at / PAGE_SIZE));
    let added = 0;
    for (let number = first; number <= last; number++) if (!inMemory.has(number)) added++;
    const copyOf = (number: number): Uint8Array => new Uint8Array(this.pageAt(number));
    if (inMemory.size + added <= PAGES_IN_MEMORY) {
      writePages(position, bytes, (number) => inMemory.get(number) ?? copyOf(number), inMemory);
    } else {
      const pages = new Map(inMemory);
      writePages(position, bytes, copyOf, pages);
      this.moveToDraft(pages, changes);
    }
    this.quota?.resize(changes.size, size);
    changes.size = size;
    changes.modified = this.now();
  }

  private moveToDraft(pages: Pages, changes: Changes): void {
    try {
      this.addToDraft(pages, changes);
    } catch (error) {
      if (changes.isEmptied) this.abandonRewrite();
      throw error;
    }
    changes.inMemory.clear();
    for (const number of pages.keys()) changes.inDraft.add(number);
  }

  /** When the host's disk fails half way through a rewrite, no later close may put that half in the file's place. */
  private abandonRewrite(): void {
    this.revert();
    for (const writer of this.writers) Object.assign(writer, { isAbandoned: true });
    this.writers.clear();
  }

  private truncate(): void {
    const { quota } = this;
    quota?.resize(this.size, 0);
    this.forgetChanges();
    const { savedSize } = this.startChanges(true);
    if (!quota) return;
    // Old contents take room on the host that no quota counts, so a program may not keep any amount of them.
    const isHoarding = quota.beingReplaced > quota.capacity;
    quota.beingReplaced += savedSize;
    if (isHoarding) this.flush();
  }

  private close(opened: MountFile): void {
    const wasWriter = this.writers.delete(opened);
    try {
      if (wasWriter) this.flush();
    } catch (error) {
      if (this.writers.size === 0) this.revert();
      throw error;
    } finally {
      if (--this.users === 0) this.end();
    }
  }

  private end(): void {
    if (this.isDeleted) this.quota?.take(-this.quota.costOf(this.size));
    this.forgetChanges();
    this.release();
  }

  private startChanges(isEmptied: boolean): Changes {
    const { savedSize } = this;
    const size = isEmptied ? 0 : savedSize;
    this.changes = { size, modified: this.now(), isEmptied, savedSize, inMemory: new Map(), inDraft: new Set() };
    return this.changes;
  }

  /** Goes back to what was saved, and to what that costs, which is owed even if there is no room for it. */
  private revert(): void {
    const { quota, changes } = this;
    if (quota && changes) quota.used += quota.costOf(changes.savedSize) - quota.costOf(changes.size);
    this.forgetChanges();
  }

  private forgetChanges(): void {
    if (this.quota && this.changes?.isEmptied) this.quota.beingReplaced -= this.changes.savedSize;
    this.changes = undefined;
    this.forgetDraft();
  }
}
