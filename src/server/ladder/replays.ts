import type { Store, Table } from "../store/store.js";

/** Well below what a cluster's store takes as one record. */
const PIECE_BYTES = 192 * 1024;

/** The ladder's replays, gzipped, in pieces. */
export class Replays {
  private readonly pieces: Table<{ readonly match: string; readonly storedAt: number; readonly data: string }>;

  constructor(store: Store) {
    this.pieces = store.table("ladder-replays");
  }

  /** Answers how many pieces it took. */
  async put(match: string, replay: Uint8Array): Promise<number> {
    const count = Math.ceil(replay.length / PIECE_BYTES);
    for (let index = 0; index < count; index++) {
      const data = Buffer.from(replay.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES)).toString("base64");
      await this.pieces.update(`${match}/${index}`, () => ({ match, storedAt: Date.now(), data }));
    }
    return count;
  }

  get(match: string, count: number): Uint8Array | undefined {
    const pieces = Array.from({ length: count }, (_, index) => this.pieces.get(`${match}/${index}`)?.data);
    return pieces.includes(undefined) ? undefined : Buffer.from(pieces.join(""), "base64");
  }

  remove(unwanted: (match: string, storedAt: number) => boolean): Promise<void> {
    return this.pieces.removeWhere(({ match, storedAt }) => unwanted(match, storedAt));
  }
}
