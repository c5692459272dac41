/** Keeps a copy of the world round a point up to date. It asks for one thing at a time, so it never floods the link. */
import { messageOf } from "../../../../base/errors.js";
import { CHUNK_SIDE, type Cursor, type WorldChanges } from "../../../../site/player/messages.js";
import { distanceBetween, isInWorld, type Position, positionKey, positionsIn } from "../../../../world/position.js";
import type { Remote } from "../computers/remote.js";
import { Chunks, cornerOf } from "./chunks.js";

const POLL_MS = 100;
const RETRY_MS = 1000;

/** How many chunks are shown on each side of the middle one: across, and up and down. */
const REACH = [2, 1, 2];

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

export interface FeedListener {
  /** The place round which blocks are wanted, if any are. */
  centre(): Position | undefined;
  update(changes: WorldChanges): void;
  /** Says what the view is waiting for, or "". */
  status(text: string): void;
}

export class Feed {
  readonly chunks = new Chunks();
  private cursor: Cursor | undefined;
  /** The keys of the chunks that the changes since `cursor` apply to. Any other that is shown is out of date. */
  private readonly current = new Set<string>();

  constructor(private readonly remote: Remote) {}

  async run(listener: FeedListener): Promise<void> {
    while (!this.remote.signal.aborted) {
      try {
        const isBusy = !document.hidden && (await this.poll(listener));
        if (!isBusy) await pause(POLL_MS);
      } catch (error) {
        listener.status(messageOf(error));
        await pause(RETRY_MS);
      }
    }
  }

  /** Answers whether there is more to ask for at once. */
  private async poll(listener: FeedListener): Promise<boolean> {
    const { remote, chunks, current } = this;
    const centre = listener.centre();
    const changes = await remote.request("viewChanges", {
      since: this.cursor,
      around: centre && isInWorld(centre) ? centre : undefined,
    });
    this.cursor = changes.cursor;
    if (changes.isReset) current.clear();
    chunks.setBlocks(changes.palette, changes.blocks);
    listener.update(changes);

    const moved = listener.centre();
    const missing = moved ? this.moveTo(moved) : [];
    listener.status(missing.length > 0 ? "Loading the world…" : "");
    const end = performance.now() + POLL_MS;
    for (const at of missing) {
      chunks.add(at, await remote.request("viewChunk", { at }));
      current.add(positionKey(at));
      if (performance.now() > end) break;
    }
    return changes.hasMore || missing.length > 0;
  }

  /** Forgets the chunks that are far from a point, and gives the corners of those to ask for, the nearest first. */
  private moveTo(centre: Position): Position[] {
    const middle = cornerOf(centre);
    for (const chunk of this.chunks.all()) {
      // One more is kept than is asked for, or a turtle at a border would have the same ones sent over and over.
      if (chunk.at.every((value, axis) => Math.abs(value - middle[axis]) <= (REACH[axis] + 1) * CHUNK_SIDE)) continue;
      this.chunks.remove(chunk);
      this.current.delete(positionKey(chunk.at));
    }
    const [x, y, z] = middle;
    const [across, up] = REACH;
    return [...positionsIn([-across, -up, -across], [across, up, across])]
      .map(([dx, dy, dz]): Position => [x + dx * CHUNK_SIDE, y + dy * CHUNK_SIDE, z + dz * CHUNK_SIDE])
      .filter((at) => isInWorld(at) && !this.current.has(positionKey(at)))
      .sort((one, other) => distanceBetween(one, middle) - distanceBetween(other, middle));
  }
}
