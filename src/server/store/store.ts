/**
 * What a server knows about its users and computers: tables of JSON records.
 *
 * Every process reads its own copy in memory, so a check of access never waits. A change is an atomic step on one
 * record, and reaches each copy as an event. That is all a replicated key-value store offers, so one can stand here.
 */
import { EventEmitter } from "node:events";

/** Gives a record's next value, or `undefined` to remove it. It may throw to refuse, and may be called again. */
export type Change<Value> = (current: Value | undefined) => Value | undefined;

/** The `id` of a record in one of these is that of a site, which is erased with it. */
export const TABLES_OF_SITES = ["users", "worlds"];

export class Table<Value> extends EventEmitter<{ change: [key: string, value?: Value, previous?: Value] }> {
  readonly records = new Map<string, Value>();

  constructor(private readonly write: (key: string, change: Change<Value>) => Promise<void>) {
    super();
    this.setMaxListeners(0);
  }

  get(key: string | number): Value | undefined {
    return this.records.get(String(key));
  }

  values(): Value[] {
    return [...this.records.values()];
  }

  /** Resolves once the change is stored, and this copy has it. */
  update(key: string | number, change: Change<Value>): Promise<void> {
    return this.write(String(key), change);
  }

  remove(key: string | number): Promise<void> {
    return this.update(key, () => undefined);
  }

  async removeWhere(unwanted: (value: Value) => boolean): Promise<void> {
    await Promise.all([...this.records].filter(([, value]) => unwanted(value)).map(([key]) => this.remove(key)));
  }

  /** For the store: brings one record of this copy up to date. */
  apply(key: string, value: Value | undefined): void {
    const previous = this.records.get(key);
    if (JSON.stringify(value) === JSON.stringify(previous)) return;
    if (value === undefined) this.records.delete(key);
    else this.records.set(key, value);
    this.emit("change", key, value, previous);
  }
}

export abstract class Store {
  /** Tells the records that are about this machine from those about others that share the store. */
  abstract readonly machine: string;
  protected readonly tables = new Map<string, Table<unknown>>();

  table<Value>(name: string): Table<Value> {
    const table = this.tables.get(name) ?? new Table<unknown>((key, change) => this.write(name, key, change));
    this.tables.set(name, table);
    return table as Table<Value>;
  }

  /** Every record of every table. */
  entries(): [table: string, key: string, value: unknown][] {
    return [...this.tables].flatMap(([name, { records }]) =>
      [...records].map(([key, value]): [string, string, unknown] => [name, key, value]),
    );
  }

  /** A number that no computer or link has ever had. */
  abstract allocateId(): Promise<number>;

  /** Resolves once this copy has every change that was made before the call, by any process. */
  abstract refresh(): Promise<void>;

  /** Keeps this copy up to date until it is closed. */
  abstract follow(onError: (error: unknown) => void): void;

  /** Resolves once the changes that are under way have been stored. */
  abstract close(): Promise<void>;

  protected abstract write(table: string, key: string, change: Change<unknown>): Promise<void>;
}
