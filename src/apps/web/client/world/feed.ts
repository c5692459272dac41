/** Keeps a copy of the world round a point up to date. It asks for one thing at a time, so it never floods the link. */
import { messageOf } from "../../../../base/errors.js";
import { CHUNK_SIDE, type Cursor } from "../../../../site/player/messages.js";
import { distanceBetween, isInWorld, type Position, positionKey, positionsIn } from "../../../../world/position.js";
import type { Remote } from "../computers/remote.js";
import { pause } from "../ui/dom.js";
import { Chunks, cornerOf } from "./chunks.js";
import type { WorldView } from "./view.js";

const POLL_MS = 100;
const RETRY_MS = 1000;

/** How many chunks are shown on each side of the middle one: across, and up and down. */
const REACH = [2, 1, 2];

export class Feed {
  readonly chunks = new Chunks();
  private cursor: Cursor | undefined;
  /** The keys of the chunks that the changes since `cursor` apply to. Any other that is shown is out of date. */
  private readonly current = new Set<string>();

  constructor(private readonly remote: Remote) {}

  async run(view: WorldView): Promise<void> {
    while (!this.remote.signal.aborted) {
      try {
        const isBusy = !document.hidden && (await this.poll(view));
        if (!isBusy) await pause(POLL_MS);
      } catch (error) {
        view.status(messageOf(error));
        await pause(RETRY_MS);
      }
    }
  }

  /** Answers whether there is more to ask for at once. */
  private async poll(view: WorldView): Promise<boolean> {
    const { remote, chunks, current } = this;
    const centre = view.centre();
    const changes = await remote.request("viewChanges", {
      since: this.cursor,
      around: centre && isInWorld(centre) ? centre : undefined,
    });
    this.cursor = changes.cursor;
    if (changes.isReset) current.clear();
    chunks.setBlocks(changes.palette, changes.blocks);
    view.update(changes);

    const moved = view.centre();
    const missing = moved ? this.moveTo(moved) : [];
    view.status(missing.length > 0 ? "Loading the world…" : "");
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
    for (const chunk of this.chunks.byKey.values()) {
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
