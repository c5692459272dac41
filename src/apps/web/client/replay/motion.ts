/** What a replay shows between two of its pictures. */
import type { Picture, ShipPicture, Sprite, Timed } from "../../../../arena/replay.js";

/** Nothing flies faster than this, in units a millisecond, so a longer move was a jump and is shown as one. */
const TOP_SPEED = 4;

/** How many entries of a list in order of time are at or before `time`. */
export function countUntil(entries: readonly { readonly time: number }[], time: number): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle].time <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const shownAt = <Entry>(entries: readonly Timed<Entry>[], time: number): Entry[] =>
  entries.filter(({ from, until = Infinity }) => from <= time && time < until);

export function pictureAt(pictures: readonly Picture[], time: number): Picture {
  const index = Math.max(0, countUntil(pictures, time) - 1);
  const [before, after] = [pictures[index], pictures[index + 1]];
  if (!after) return before;
  const share = (time - before.time) / (after.time - before.time);
  const glide = (
    [x, y, angle]: readonly number[],
    [toX, toY, toAngle]: readonly number[],
  ): [number, number, number] => {
    const part = Math.hypot(toX - x, toY - y) > TOP_SPEED * (after.time - before.time) ? 0 : share;
    return [x + (toX - x) * part, y + (toY - y) * part, angle + (((toAngle - angle + 900) % 360) - 180) * part];
  };
  const ships = before.ships.map(([state, x, y, angle, ...rest], place): ShipPicture => {
    const [, ...next] = after.ships[place];
    return [state, ...glide([x, y, angle], next), ...rest];
  });
  const later = new Map(after.sprites.map(([, id, ...next]) => [id, next]));
  const sprites = before.sprites.map(
    ([kind, id, x, y, angle, ...rest]): Sprite => [
      kind,
      id,
      ...glide([x, y, angle], later.get(id) ?? [x, y, angle]),
      ...rest,
    ],
  );
  return { ...before, ships, sprites };
}
