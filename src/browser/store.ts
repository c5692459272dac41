/** A `SiteStore` in the browser's IndexedDB. It works in memory, and `commit` stores all of it as one record. */

import { toHex } from "../base/bytes.js";
import { platform } from "../base/platform.js";
import { emptyContents, MemoryStore, type StoreContents } from "../site/memory-store.js";

/** These names are a stored format. */
const DATABASE = "moonrack";
const SITES = "sites";
const OWNERS = "owners";

const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export class BrowserStore extends MemoryStore {
  private constructor(
    private readonly database: IDBDatabase,
    private readonly name: string,
    private readonly owner: string,
    now: () => number,
    contents: StoreContents,
  ) {
    super(now, contents);
  }

  /** Takes the site of this name over from any other tab that has it open. */
  static async open(name: string, now: () => number): Promise<BrowserStore> {
    const opening = indexedDB.open(DATABASE, 1);
    opening.onupgradeneeded = () => {
      for (const table of [SITES, OWNERS]) opening.result.createObjectStore(table);
    };
    const database = await resultOf(opening);
    const transaction = database.transaction([SITES, OWNERS], "readwrite");
    const owner = toHex(platform.randomBytes(16));
    transaction.objectStore(OWNERS).put(owner, name);
    const contents = await resultOf<StoreContents | undefined>(transaction.objectStore(SITES).get(name));
    return new BrowserStore(database, name, owner, now, contents ?? emptyContents());
  }

  /** Stores what it holds at this moment. Rejects if the browser has no room, or another tab has taken over. */
  commit(): Promise<void> {
    return this.change((sites) => sites.put(this.contents, this.name));
  }

  /** Removes what was committed. */
  erase(): Promise<void> {
    return this.change((sites) => sites.delete(this.name));
  }

  private change(write: (sites: IDBObjectStore) => void): Promise<void> {
    const transaction = this.database.transaction([SITES, OWNERS], "readwrite");
    const owner = transaction.objectStore(OWNERS).get(this.name);
    owner.onsuccess = () => owner.result === this.owner || transaction.abort();
    write(transaction.objectStore(SITES));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve();
      transaction.onabort = () => reject(transaction.error ?? new Error("it has been opened in another tab"));
    });
  }
}
