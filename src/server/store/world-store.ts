import { setTimeout as sleep } from "node:timers/promises";
import { fromUnicode, toUnicode } from "../../computer/terminal/index.js";
import { sqliteCode } from "../../node/storage/errors.js";
import type { WorldFile } from "../../node/storage/index.js";
import { Shelves } from "../../world/shelves.js";
import type { ComputerRecord, Directory } from "./directory.js";
import { type Change, Store, TABLES_OF_SITES } from "./store.js";

/** Part of every key, so that a later layout can sit beside this one and be migrated from it. */
const PREFIX = "server/1/";
/** It counts the changes to all tables, so that a process can tell when another has made one. */
const REVISION = "server/revision";

/** How soon a change by another process is noticed. */
const POLL_MS = 50;

const PATIENCE_MS = 30_000;

/** The store of a server that stands alone: its world. `moonrack user` opens the same one from another process. */
export class WorldStore extends Store {
  readonly machine = "local";
  private revision = -1;
  private poll: NodeJS.Timeout | undefined;
  /** Writes are made in the order they were asked for. */
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(private readonly world: WorldFile) {
    super();
    this.load();
    // Workers write to the same file, and SQLite would wait for them by sleeping, with every session waiting too.
    world.database.pragma("busy_timeout = 0");
  }

  allocateId(): Promise<number> {
    const { computers } = this.world;
    return this.transact(() => {
      const { id } = computers.create();
      computers.remove(id);
      return id;
    });
  }

  refresh(): Promise<void> {
    return whenFree(() => this.load());
  }

  follow(onError: (error: unknown) => void): void {
    this.poll = setInterval(() => this.refresh().catch(onError), POLL_MS);
  }

  async close(): Promise<void> {
    clearInterval(this.poll);
    await this.lastWrite;
  }

  protected async write(table: string, key: string, change: Change<unknown>): Promise<void> {
    const { records } = this.world;
    const path = `${PREFIX}${table}/${key}`;
    const { value, revision } = await this.transact(() => {
      const previous = records.get(path);
      const value = change(previous);
      const revision = this.storedRevision + 1;
      if (value === undefined) records.delete(path);
      else records.set(path, value);
      records.set(REVISION, revision);
      if (table === "computers") mirrorComputer(this.world, Number(key), value as ComputerRecord | undefined);
      if (TABLES_OF_SITES.includes(table) && previous && !value)
        new Shelves(this.world, (previous as { id: string }).id).erase();
      return { value, revision };
    });
    if (revision !== this.revision + 1) return this.refresh();
    this.revision = revision;
    this.table(table).apply(key, value);
  }

  private get storedRevision(): number {
    return Number(this.world.records.get(REVISION) ?? 0);
  }

  private load(): void {
    const revision = this.storedRevision;
    if (revision === this.revision) return;
    const stored = this.world.records.list(PREFIX);
    this.revision = revision;
    for (const [path, value] of stored) {
      const [table, ...key] = path.slice(PREFIX.length).split("/");
      this.table(table).apply(key.join("/"), value);
    }
    for (const [name, table] of this.tables) {
      for (const key of table.records.keys()) if (!stored.has(`${PREFIX}${name}/${key}`)) table.apply(key, undefined);
    }
  }

  private transact<Result>(work: () => Result): Promise<Result> {
    const result = this.lastWrite.then(() => whenFree(() => this.world.transaction(work)));
    this.lastWrite = result.catch(() => {});
    return result;
  }
}

/** Keeps the world's own list in step, for `moonrack computers` and `export`. A disk goes with its computer. */
export function mirrorComputer({ computers, disks }: WorldFile, id: number, record: ComputerRecord | undefined): void {
  if (!record) {
    computers.remove(id);
    return;
  }
  const kind = record.kind !== "computer" ? record.kind : record.colour ? "advanced" : "basic";
  computers.put({ id, kind, label: fromUnicode(record.label) || undefined, on: record.on });
  // Its worker then has nothing to write before it can run, so a disk that fills meanwhile cannot stop it.
  disks.ensure("computer", id);
}

/** Records for the computers that a world has from `moonrack import` or the terminal interface. */
export function strayComputers(world: WorldFile, { computers }: Directory, owner: string): ComputerRecord[] {
  return world.computers
    .list()
    .filter(({ id }) => !computers.get(id))
    .map(({ id, kind, label = "", on }) => ({
      id,
      owner,
      on,
      kind: kind === "turtle" || kind === "pocket" ? kind : "computer",
      colour: kind !== "basic",
      label: toUnicode(label),
      network: "public",
      devices: [],
      shares: [],
    }));
}

/** Tries until no other process has the database locked. */
export async function whenFree<Result>(work: () => Result): Promise<Result> {
  for (let waited = 0; ; waited++) {
    try {
      return work();
    } catch (error) {
      if (!sqliteCode(error)?.startsWith("SQLITE_BUSY") || waited > PATIENCE_MS) throw error;
      await sleep(1);
    }
  }
}
