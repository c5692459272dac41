/** The blocks that the view has been sent, in cubes. */
import { type BlockView, CHUNK_SIDE, type ChunkView } from "../../../../site/player/messages.js";
import { DIRECTIONS, type Position, positionKey, step } from "../../../../world/position.js";
import { type Look, lookOf } from "./looks.js";

export interface Chunk {
  /** Its lowest corner. */
  readonly at: Position;
  /** x fastest, then z, then y. */
  readonly cells: Look[];
}

export const cornerOf = ([x, y, z]: Position): Position => [x & -CHUNK_SIDE, y & -CHUNK_SIDE, z & -CHUNK_SIDE];

const indexIn = ({ at }: Chunk, [x, y, z]: Position): number =>
  x - at[0] + CHUNK_SIDE * (z - at[2] + CHUNK_SIDE * (y - at[1]));

export class Chunks {
  /** The keys of those that have come, gone or changed since they were drawn. */
  readonly changed = new Set<string>();
  readonly byKey = new Map<string, Chunk>();

  /** Nothing, if its chunk has not been sent. */
  lookAt(position: Position): Look | undefined {
    const chunk = this.byKey.get(positionKey(cornerOf(position)));
    return chunk?.cells[indexIn(chunk, position)];
  }

  add(at: Position, { palette, runs }: ChunkView): void {
    const looks = palette.map(lookOf);
    const cells: Look[] = [];
    for (let run = 0; run < runs.length; run += 2) cells.push(...Array<Look>(runs[run + 1]).fill(looks[runs[run]]));
    this.byKey.set(positionKey(at), { at, cells });
    this.markAround(at, CHUNK_SIDE);
  }

  remove({ at }: Chunk): void {
    this.byKey.delete(positionKey(at));
    this.markAround(at, CHUNK_SIDE);
  }

  setBlocks(palette: readonly BlockView[], blocks: readonly (readonly [Position, number])[]): void {
    const looks = palette.map(lookOf);
    for (const [position, index] of blocks) {
      const chunk = this.byKey.get(positionKey(cornerOf(position)));
      const cell = chunk ? indexIn(chunk, position) : 0;
      // Each move of a turtle is a change from air to air.
      if (!chunk || chunk.cells[cell].boxes.length + looks[index].boxes.length === 0) continue;
      chunk.cells[cell] = looks[index];
      this.markAround(position, 1);
    }
  }

  /** Which faces a block shows depends on its neighbours. */
  private markAround([x, y, z]: Position, reach: number): void {
    this.changed.add(positionKey(cornerOf([x, y, z])));
    for (const direction of DIRECTIONS) {
      const [dx, dy, dz] = step([0, 0, 0], direction);
      this.changed.add(positionKey(cornerOf([x + dx * reach, y + dy * reach, z + dz * reach])));
    }
  }
}
