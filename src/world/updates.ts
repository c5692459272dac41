import type { Settings } from "../base/settings/index.js";
import type { Block } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { DIRECTIONS, type Direction, opposite, type Position, step } from "./position.js";

interface Update {
  readonly position: Position;
  /** Whether what the block rests on may have changed. */
  readonly checksSupport: boolean;
}

/**
 * Tells blocks that their neighbours have changed. They hear once the change that is under way is complete, and
 * computers hear last, so that no program sees a signal that is still settling.
 */
export class Updates {
  /** How much work has been done. */
  count = 0;
  private readonly queue: Update[] = [];
  private readonly computers: Position[] = [];
  private depth = 0;

  constructor(
    private readonly world: BlockWorld,
    private readonly settings: Pick<Settings, "worldUpdates">,
  ) {}

  /** Makes several changes as one. Updates past `limit` wait for later ticks. */
  together<Result>(work: () => Result, limit = this.settings.worldUpdates): Result {
    this.depth++;
    try {
      return work();
    } finally {
      if (this.depth === 1) this.drain(limit);
      this.depth--;
    }
  }

  /** Has blocks check their support, and all else. */
  recheck(positions: Iterable<Position>): void {
    this.together(() => {
      for (const position of positions) this.queue.push({ position, checksSupport: true });
    });
  }

  /** For the world. A signal carries through a solid block, so the change of a source reaches twice as far. */
  changed(position: Position, block: Block, isSource: boolean): void {
    this.count++;
    this.tell(position, block);
    for (const direction of DIRECTIONS) {
      const neighbour = step(position, direction);
      this.tell(neighbour, this.world.get(neighbour), opposite(direction));
      if (isSource)
        for (const onward of DIRECTIONS) if (onward !== opposite(direction)) this.tellSignal(step(neighbour, onward));
    }
  }

  /** For a computer whose outputs have changed. */
  signalChanged(position: Position): void {
    this.together(() => this.changed(position, this.world.get(position), true));
  }

  /** Wakes the furnace or the hoppers that may now have work. */
  itemsMoved(position: Position): void {
    const { world } = this;
    const wake = (near: Position): void => {
      const block = world.changedAt(near);
      block?.behaviour.itemsMoved?.(world, near, block);
    };
    wake(position);
    for (const direction of DIRECTIONS) wake(step(position, direction));
  }

  private tell(position: Position, block: Block, from?: Direction): void {
    const { update, support } = block.behaviour;
    const checksSupport = from !== undefined && support !== undefined && support.side(block) === from;
    if (update || checksSupport) this.queue.push({ position, checksSupport });
    if (block.behaviour.isComputer) this.computers.push(position);
  }

  private tellSignal(position: Position): void {
    const block = this.world.changedAt(position);
    if (block) this.tell(position, block);
  }

  private drain(limit: number): void {
    const { world, queue, computers } = this;
    const last = this.count + limit;
    // The queue grows as it is worked through.
    for (const { position, checksSupport } of queue) {
      if (this.count++ >= last) world.ticks.postponeUpdate(position);
      else this.update(position, checksSupport);
    }
    queue.length = 0;
    world.computers.notice(computers.splice(0));
  }

  private update(position: Position, checksSupport: boolean): void {
    const { world } = this;
    const block = world.get(position);
    const { support, update } = block.behaviour;
    if (!checksSupport || !support || support.holds(world, position, block)) update?.(world, position, block);
    else if (support.fall) support.fall(world, position, block);
    else world.destroy(position);
  }
}
