import { type Position, positionKey } from "../../world/position.js";
import type { Site } from "../site.js";
import type { Cursor } from "./messages.js";

/** A view that falls further behind than this starts again. */
const KEPT_ENTRIES = 16_384;
const KEPT_STEPS = 1024;

interface Step {
  readonly entry: number;
  readonly at: Position;
}

/** Where a site's world has changed, and where its turtles have been. It is kept from when it is first asked for. */
export class Journal {
  /** Tells it from the journal that the site had in another process. */
  private readonly id: number;
  private entries: Position[] = [];
  private dropped = 0;
  private readonly trails = new WeakMap<object, Step[]>();

  constructor(private readonly site: Site) {
    this.id = site.clock.date();
    for (const { position } of site.stations) this.noteStep(position, -1);
    site.world.watch((position) => {
      this.noteStep(position, this.length);
      if (this.entries.push(position) < 2 * KEPT_ENTRIES) return;
      this.entries = this.entries.slice(KEPT_ENTRIES);
      this.dropped += KEPT_ENTRIES;
    });
  }

  private get length(): number {
    return this.dropped + this.entries.length;
  }

  /** Up to `most` changes after a cursor, without repeats. There are no `positions` if the cursor is of no use. */
  read(since: Cursor | undefined, most: number): { cursor: Cursor; positions?: Position[]; hasMore: boolean } {
    const { id, dropped, length } = this;
    if (since?.[0] !== id || since[1] < dropped || since[1] > length) return { cursor: [id, length], hasMore: false };
    const read = this.entries.slice(since[1] - dropped, since[1] - dropped + most);
    const positions = [...new Map(read.map((position) => [positionKey(position), position])).values()];
    return { cursor: [id, since[1] + read.length], positions, hasMore: since[1] + read.length < length };
  }

  /** Where a turtle went between two numbers of entries. */
  trailOf(turtle: object, from: number, to: number): Position[] {
    const steps = this.trails.get(turtle) ?? [];
    const first = steps.findLastIndex(({ entry }) => entry < from) + 1;
    return steps.slice(first, steps.findLastIndex(({ entry }) => entry < to) + 1).map(({ at }) => at);
  }

  private noteStep(at: Position, entry: number): void {
    const turtle = this.site.stationAt(at)?.turtle;
    if (!turtle) return;
    const steps = this.trails.get(turtle) ?? [];
    this.trails.set(turtle, steps);
    if (String(steps.at(-1)?.at) === String(at)) return;
    if (steps.push({ entry, at }) > KEPT_STEPS) steps.shift();
  }
}
