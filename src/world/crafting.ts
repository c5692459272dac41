import type { Catalog } from "./catalog.js";
import { type ItemStack, stackOf } from "./items.js";
import { type Grid, specialResultOf } from "./special-recipes.js";
import type { Ingredient, Recipe } from "./table.js";

const LARGEST_SIDE = 3;

/** Each catalog's recipes by how many items they take, so that few are tried. */
const indexes = new WeakMap<readonly Recipe[], Map<number, Recipe[]>>();

function recipesOfSize({ recipes }: Catalog, size: number): readonly Recipe[] {
  const index = indexes.get(recipes) ?? new Map<number, Recipe[]>();
  const sizeOf = ({ rows, ingredients }: Recipe): number => (rows?.flat().filter(Boolean) ?? ingredients ?? []).length;
  const found =
    index.get(size) ??
    recipes
      .filter((recipe) => sizeOf(recipe) === size)
      .map((recipe) => ({ ...recipe, rows: recipe.rows && crop(recipe.rows) }));
  indexes.set(recipes, index.set(size, found));
  return found;
}

/** What one item from each cell makes. A shape may stand anywhere in the grid, and may be mirrored. */
export function resultOf(catalog: Catalog, grid: Grid): ItemStack | undefined {
  const cells = crop(grid);
  const items = cells.flat().filter((stack) => stack !== null);
  if (items.length === 0 || cells.length > LARGEST_SIDE || cells[0].length > LARGEST_SIDE) return undefined;
  const mirrored = cells.map((row) => row.toReversed());
  const recipe = recipesOfSize(catalog, items.length).find(({ rows, ingredients = [] }) =>
    rows ? hasShape(catalog, cells, rows) || hasShape(catalog, mirrored, rows) : canPair(catalog, items, ingredients),
  );
  if (!recipe) return specialResultOf(catalog, cells);
  const { keeps } = recipe;
  return { ...items.find(({ name }) => keeps && catalog.fits(keeps, name)), ...stackOf(recipe.result, recipe.count) };
}

/** The smallest part of a grid or a shape that holds all its items. */
function crop<Cell>(grid: readonly (readonly Cell[])[]): Cell[][] {
  const rows = grid.slice(
    grid.findIndex((row) => row.some(Boolean)),
    grid.findLastIndex((row) => row.some(Boolean)) + 1,
  );
  const used = grid[0].map((_, column) => rows.some((row) => row[column]));
  return rows.map((row) => row.slice(used.indexOf(true), used.lastIndexOf(true) + 1));
}

function hasShape(catalog: Catalog, cells: Grid, rows: NonNullable<Recipe["rows"]>): boolean {
  const fits = (stack: ItemStack | null, ingredient: Ingredient | null): boolean =>
    stack && ingredient ? catalog.fits(ingredient, stack.name) : !stack && !ingredient;
  return (
    rows.length === cells.length &&
    rows.every((row, y) => row.length === cells[y].length && cells[y].every((stack, x) => fits(stack, row[x])))
  );
}

/** Whether each item can stand for an ingredient of its own. */
function canPair(catalog: Catalog, [first, ...others]: readonly ItemStack[], wanted: readonly Ingredient[]): boolean {
  if (!first) return true;
  return wanted.some(
    (ingredient, index) =>
      wanted.indexOf(ingredient) === index &&
      catalog.fits(ingredient, first.name) &&
      canPair(catalog, others, wanted.toSpliced(index, 1)),
  );
}
