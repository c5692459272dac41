/** Part of every key, so that a later layout can sit beside this one and be migrated from it. */
const VERSION = "rack/1";

/** Small values that JSON can hold, by key. */
export interface RecordStore {
  get(key: string): unknown;
  set(key: string, data: unknown): void;
  delete(key: string): void;
  /** The entries whose keys start with `prefix`. */
  list(prefix: string): Map<string, unknown>;
}

interface Store {
  readonly records: RecordStore;
  transaction<Result>(work: () => Result): Result;
  /** For a store that can be full: makes a write now, or else once there is room. */
  writeOrPostpone?(key: unknown, write: () => void): void;
}

/** Plain data of one kind, by key. */
export class Shelf<Data> {
  constructor(
    private readonly shelves: Shelves,
    private readonly kind: string,
    /** What was stored when the shelf was opened, and has been put since. */
    readonly contents: Map<string, Data>,
  ) {}

  get(key: string): Data | undefined {
    return this.contents.get(key);
  }

  put(key: string, data: Data | undefined): void {
    if (data === undefined) this.contents.delete(key);
    else this.contents.set(key, data);
    this.shelves.put(this.kind, key, data);
  }
}

/**
 * The records of one block world. Changes are written once the current step ends, all kinds together, so a crash
 * never leaves an item both in a turtle and in the chest that it was dropped into.
 */
export class Shelves {
  /** How many changes have been made. */
  revision = 0;
  private readonly opened = new Map<string, Shelf<unknown>>();
  private readonly unsaved = new Map<string, unknown>();
  private readonly stamps = new Map<string, () => unknown>();
  private readonly root: string;
  private isDue = false;

  constructor(
    private readonly store: Store,
    scope?: string,
  ) {
    this.root = scope === undefined ? `${VERSION}/` : `${VERSION}/@${scope}/`;
  }

  /** Removes everything in its scope from the store. */
  erase(): void {
    for (const key of this.store.records.list(this.root).keys()) this.store.records.delete(key);
  }

  /** Everything that the store has in its scope. */
  export(): [key: string, data: unknown][] {
    return [...this.store.records.list(this.root)].map(([key, data]) => [key.slice(this.root.length), data]);
  }

  /** Replaces that with what `export` answered, perhaps for another store. */
  import(entries: readonly [key: string, data: unknown][]): void {
    this.erase();
    for (const [key, data] of entries) this.store.records.set(this.root + key, data);
  }

  /** Every record of one kind that the store has. */
  read<Data>(kind: string): Map<string, Data> {
    const prefix = `${this.root}${kind}/`;
    return new Map([...this.store.records.list(prefix)].map(([key, data]) => [key.slice(prefix.length), data as Data]));
  }

  /** The same, kept up to date. They are read when it is first opened. */
  open<Data>(kind: string): Shelf<Data> {
    if (!this.opened.has(kind)) this.opened.set(kind, new Shelf(this, kind, this.read(kind)));
    return this.opened.get(kind) as Shelf<Data>;
  }

  put(kind: string, key: string, data: unknown): void {
    this.write(`${this.root}${kind}/${key}`, data);
  }

  /**
   * Stores one more record with every flush, unless `current` answers nothing. It is for what changes all the time,
   * and does not count as a change.
   */
  stamp(kind: string, current: () => unknown): void {
    this.stamps.set(`${this.root}${kind}/`, current);
  }

  write(key: string, data: unknown): void {
    this.revision++;
    this.unsaved.set(key, data);
    if (!this.isDue) queueMicrotask(() => this.tryFlush());
    this.isDue = true;
  }

  flush(): void {
    const { store, unsaved } = this;
    for (const [key, current] of this.stamps) {
      const data = current();
      if (data !== undefined) unsaved.set(key, data);
    }
    if (unsaved.size === 0) return;
    store.transaction(() => {
      for (const [key, data] of unsaved) {
        if (data === undefined) store.records.delete(key);
        else store.records.set(key, data);
      }
    });
    unsaved.clear();
  }

  private tryFlush(): void {
    this.isDue = false;
    if (this.unsaved.size === 0) return;
    try {
      if (this.store.writeOrPostpone) this.store.writeOrPostpone(this, () => this.flush());
      else this.flush();
    } catch {
      // A failing disk must not end the process. The changes go with the next write, and closing reports the failure.
    }
  }
}
