import { type Position, positionKey, positionOfKey } from "./position.js";
import type { Shelves } from "./shelves.js";

/**
 * Values are kept in level tiles of four places by four, since neighbours are looked up together, and in a large world
 * each look-up in a `Map` misses the processor's caches. A region is 1,024 blocks square, so that a tile's number
 * within it is a small integer, which is the fastest key.
 */
const regionOf = (position: Position): number => (position[0] >> 10) * 65_536 + (position[2] >> 10);
const tileOf = (position: Position): number =>
  ((position[0] & 1020) << 16) | ((position[2] & 1020) << 8) | (position[1] & 1023);
const placeOf = (position: Position): number => ((position[0] & 3) << 2) | (position[2] & 3);

const EMPTY_TILE: readonly undefined[] = Array.from({ length: 16 });

export class PositionMap<Value> {
  size = 0;
  private readonly regions = new Map<number, Map<number, (Value | undefined)[]>>();

  get(position: Position): Value | undefined {
    if (this.size === 0) return undefined;
    return this.regions.get(regionOf(position))?.get(tileOf(position))?.[placeOf(position)];
  }

  /** Nothing for a value removes the entry. */
  set(position: Position, value: Value | undefined): void {
    const before = this.get(position);
    if (before === value) return;
    const region = this.regions.get(regionOf(position)) ?? new Map<number, (Value | undefined)[]>();
    if (region.size === 0) this.regions.set(regionOf(position), region);
    let tile = region.get(tileOf(position));
    if (!tile) {
      tile = [...EMPTY_TILE];
      region.set(tileOf(position), tile);
    }
    tile[placeOf(position)] = value;
    this.size += Number(before === undefined) - Number(value === undefined);
    if (value !== undefined || tile.some((other) => other !== undefined)) return;
    region.delete(tileOf(position));
    if (region.size === 0) this.regions.delete(regionOf(position));
  }

  *entries(): Generator<[Position, Value]> {
    for (const [key, region] of this.regions) {
      const east = Math.round(key / 65_536);
      const south = key - east * 65_536;
      for (const [number, tile] of region) {
        const [x, y, z] = [
          east * 1024 + ((number >> 16) & 1020),
          (number << 22) >> 22,
          south * 1024 + ((number >> 8) & 1020),
        ];
        for (const [place, value] of tile.entries()) {
          if (value !== undefined) yield [[x + (place >> 2), y, z + (place & 3)], value];
        }
      }
    }
  }
}

/** How values that are not plain data are stored. */
interface Codec<Value> {
  encode(value: Value): unknown;
  decode(data: never): Value;
}

/** A map that is stored, as the records of one kind. */
export class PositionShelf<Value> extends PositionMap<Value> {
  constructor(
    private readonly shelves: Shelves,
    private readonly kind: string,
    private readonly codec?: Codec<Value>,
  ) {
    super();
    for (const [key, data] of shelves.read<never>(kind))
      super.set(positionOfKey(key), codec ? codec.decode(data) : data);
  }

  override set(position: Position, value: Value | undefined): void {
    if (value === undefined && this.get(position) === undefined) return;
    super.set(position, value);
    const data = this.codec && value !== undefined ? this.codec.encode(value) : value;
    this.shelves.put(this.kind, positionKey(position), data);
  }
}
