import type { WorldFile } from "../node/storage/index.js";

/** Part of every key, so that a later layout can sit beside this one and be migrated from it. */
const VERSION = "rack/1";

/**
 * Plain data of one kind, by key. Changes are written once the current step ends, all kinds together, so a crash
 * never leaves an item both in a turtle and in the chest that it was dropped into.
 */
export class Shelf<Data> {
  constructor(
    private readonly records: Records,
    private readonly prefix: string,
    /** What was stored when the shelf was opened, and has been put since. */
    readonly contents: Map<string, Data>,
  ) {}

  get(key: string): Data | undefined {
    return this.contents.get(key);
  }

  put(key: string, data: Data | undefined): void {
    if (data === undefined) this.contents.delete(key);
    else this.contents.set(key, data);
    this.records.write(this.prefix + key, data);
  }
}

/** The contents of each shelf, by its prefix. */
export type SavedRecords = ReadonlyMap<string, Map<string, unknown>>;

export class Records {
  /** How many changes have been made. */
  revision = 0;
  private readonly shelves: Map<string, Map<string, unknown>>;
  private readonly unsaved = new Map<string, unknown>();
  private readonly root: string;
  private isDue = false;

  /** Without a world, nothing outlives the process but what `save` answers, which may come back as `saved`. */
  constructor(
    private readonly world?: WorldFile,
    scope?: string,
    saved?: SavedRecords,
  ) {
    this.root = scope === undefined ? `${VERSION}/` : `${VERSION}/@${scope}/`;
    this.shelves = new Map(saved);
  }

  /** Removes everything in its scope from the world. */
  erase(): void {
    for (const key of this.world?.settings.list(this.root).keys() ?? []) this.world?.settings.delete(key);
  }

  /** Everything that the world has in its scope. */
  export(): [key: string, data: unknown][] {
    return [...(this.world?.settings.list(this.root) ?? [])].map(([key, data]) => [key.slice(this.root.length), data]);
  }

  /** Replaces that with what `export` answered, perhaps in another world. */
  import(entries: readonly [key: string, data: unknown][]): void {
    this.erase();
    for (const [key, data] of entries) this.world?.settings.set(this.root + key, data);
  }

  save(): SavedRecords {
    return this.shelves;
  }

  /** Reads every record of one kind. */
  shelf<Data>(kind: string): Shelf<Data> {
    const prefix = `${this.root}${kind}/`;
    const contents = (this.shelves.get(prefix) ?? new Map()) as Map<string, Data>;
    this.shelves.set(prefix, contents);
    for (const [key, data] of this.world?.settings.list(prefix) ?? [])
      contents.set(key.slice(prefix.length), data as Data);
    return new Shelf(this, prefix, contents);
  }

  write(key: string, data: unknown): void {
    if (!this.world) return;
    this.revision++;
    this.unsaved.set(key, data);
    if (!this.isDue) queueMicrotask(() => this.tryFlush());
    this.isDue = true;
  }

  flush(): void {
    const { world } = this;
    if (!world || this.unsaved.size === 0) return;
    world.transaction(() => {
      for (const [key, data] of this.unsaved) {
        if (data === undefined) world.settings.delete(key);
        else world.settings.set(key, data);
      }
    });
    this.unsaved.clear();
  }

  private tryFlush(): void {
    this.isDue = false;
    try {
      this.flush();
    } catch {
      // A full disk must not end the process. The changes go with the next write, and closing reports the failure.
    }
  }
}
