import type { Size } from "../../computer/terminal/index.js";
import type { Rectangle } from "./raw/index.js";

/** Something to place, with its size including its border. */
export interface Tile {
  readonly size: Size;
  /** Whether it takes up the room that its row leaves. */
  readonly stretches?: boolean;
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
const widthOf = (row: Tile[]): number => sum(row.map((tile) => tile.size.width));
const heightOf = (row: Tile[]): number => Math.max(...row.map((tile) => tile.size.height));

type Page<T> = readonly T[][];

/** Adds tiles to the last page like words to a book: on the same row, else on a new row, else on a new page. */
function flow<T extends Tile>(before: readonly Page<T>[], tiles: readonly T[], area: Size): readonly Page<T>[] {
  const fits = (page: Page<T>): boolean =>
    page.every((row) => widthOf(row) <= area.width) && sum(page.map(heightOf)) <= area.height;
  const pages = [...before];
  for (const tile of tiles) {
    const page = pages.at(-1) ?? [];
    const grown = [
      [...page.slice(0, -1), [...(page.at(-1) ?? []), tile]],
      [...page, [tile]],
    ].find(fits);
    if (grown) pages.pop();
    pages.push(grown ?? [[tile]]);
  }
  return pages;
}

/**
 * Sets groups of tiles on pages, and gives the places of those on the same page as `chosen`. A group joins a page
 * only if all of it fits. Pages do not depend on which tile is chosen, so nothing moves when the user clicks on one.
 */
export function arrange<T extends Tile>(groups: readonly T[][], chosen: T, area: Rectangle): Map<T, Rectangle> {
  let pages: readonly Page<T>[] = [];
  for (const group of groups) {
    const joined = flow(pages, group, area);
    pages = joined.length === pages.length ? joined : pages.concat(flow([], group, area));
  }

  const page = pages.find((rows) => rows.flat().includes(chosen)) ?? [];
  const places = new Map<T, Rectangle>();
  const stretching = (row: T[]): number => row.filter((tile) => tile.stretches).length;
  const rowHeight = (row: T[]): number =>
    row.every((tile) => tile.stretches) && page.length === 1 ? area.height : Math.min(heightOf(row), area.height);
  let y = area.y + ((area.height - sum(page.map(rowHeight))) >> 1);
  for (const row of page) {
    const spare = Math.max(0, area.width - widthOf(row));
    let x = area.x + (stretching(row) > 0 ? 0 : spare >> 1);
    for (const tile of row) {
      const width = Math.min(tile.size.width, area.width) + (tile.stretches ? Math.floor(spare / stretching(row)) : 0);
      const height = tile.stretches ? rowHeight(row) : Math.min(tile.size.height, area.height);
      places.set(tile, { x, y, width, height });
      x += width;
    }
    y += rowHeight(row);
  }
  return places;
}
