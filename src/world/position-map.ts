import { type Position, positionKey, positionOfKey } from "./position.js";
import type { Shelves } from "./shelves.js";

/** A region is 1,024 blocks square, so that a place within it is a small integer, which is the fastest key. */
const regionOf = (position: Position): number => (position[0] >> 10) * 65_536 + (position[2] >> 10);
const placeOf = (position: Position): number =>
  ((position[0] & 1023) << 20) | ((position[2] & 1023) << 10) | (position[1] & 1023);

export class PositionMap<Value> {
  size = 0;
  private readonly regions = new Map<number, Map<number, Value>>();

  get(position: Position): Value | undefined {
    return this.regions.get(regionOf(position))?.get(placeOf(position));
  }

  /** Nothing for a value removes the entry. */
  set(position: Position, value: Value | undefined): void {
    const key = regionOf(position);
    const region = this.regions.get(key) ?? new Map<number, Value>();
    const before = region.size;
    if (value === undefined) region.delete(placeOf(position));
    else region.set(placeOf(position), value);
    this.size += region.size - before;
    if (region.size === 0) this.regions.delete(key);
    else if (before === 0) this.regions.set(key, region);
  }

  *entries(): Generator<[Position, Value]> {
    for (const [key, region] of this.regions) {
      const east = Math.round(key / 65_536);
      const south = key - east * 65_536;
      for (const [place, value] of region) {
        yield [[east * 1024 + (place >> 20), (place << 22) >> 22, south * 1024 + ((place >> 10) & 1023)], value];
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
