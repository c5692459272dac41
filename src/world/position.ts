/** Places and directions, as in the game: x grows to the east, y upward and z to the south. */

export type Position = readonly [x: number, y: number, z: number];

/** In clockwise order. */
export const FACINGS = ["north", "east", "south", "west"] as const;
export type Facing = (typeof FACINGS)[number];
export type Direction = Facing | "up" | "down";

export const LOWEST_Y = -64;
export const HIGHEST_Y = 319;
export const WORLD_BORDER = 29_999_984;

/** The air just above the ground, in the middle of the world. */
export const ORIGIN: Position = [0, 64, 0];

export const GRASS_Y = ORIGIN[1] - 1;

const STEPS: Record<Direction, Position> = {
  north: [0, 0, -1],
  east: [1, 0, 0],
  south: [0, 0, 1],
  west: [-1, 0, 0],
  up: [0, 1, 0],
  down: [0, -1, 0],
};

export const DIRECTIONS = Object.keys(STEPS) as Direction[];

export const offset = (from: Position, x: number, y: number, z: number): Position => [
  from[0] + x,
  from[1] + y,
  from[2] + z,
];

export function step(from: Position, direction: Direction): Position {
  const by = STEPS[direction];
  return offset(from, by[0], by[1], by[2]);
}

export const isLevel = (direction: Direction): direction is Facing => direction !== "up" && direction !== "down";

/** An order that does not depend on history. */
export const comparePositions = (a: Position, b: Position): number => a[1] - b[1] || a[2] - b[2] || a[0] - b[0];

/** The facing after some quarter turns to the right. */
export const turn = (facing: Facing, quarters: number): Facing => FACINGS[(FACINGS.indexOf(facing) + quarters) & 3];

const OPPOSITES = { north: "south", south: "north", east: "west", west: "east", up: "down", down: "up" } as const;

export const opposite = <Given extends Direction>(direction: Given): (typeof OPPOSITES)[Given] => OPPOSITES[direction];

export const distanceBetween = (a: Position, b: Position): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const isInWorld = ([x, y, z]: Position): boolean =>
  y >= LOWEST_Y && y <= HIGHEST_Y && Math.abs(x) < WORLD_BORDER && Math.abs(z) < WORLD_BORDER;

export const positionKey = ([x, y, z]: Position): string => `${x},${y},${z}`;

export function positionOfKey(key: string): Position {
  const [x, y, z] = key.split(",").map(Number);
  return [x, y, z];
}

/** The positions in the box with these corners, in the game's order: x fastest, then z, then y. */
export function* positionsIn(from: Position, to: Position, start = 0, end = volumeOf(from, to)): Generator<Position> {
  const [x, y, z] = from.map((value, axis) => Math.min(value, to[axis]));
  const [width, , depth] = from.map((value, axis) => Math.abs(value - to[axis]) + 1);
  for (let index = start; index < end; index++) {
    const row = Math.floor(index / width);
    yield [x + (index % width), y + Math.floor(row / depth), z + (row % depth)];
  }
}

export const volumeOf = (from: Position, to: Position): number =>
  from.reduce((volume, value, axis) => volume * (Math.abs(value - to[axis]) + 1), 1);
