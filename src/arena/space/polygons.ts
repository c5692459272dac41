/** Sums and differences of polygons, by way of Clipper. */
import {
  area,
  booleanOp,
  booleanOpWithPolyTree,
  ClipType,
  EndType,
  FillRule,
  inflatePaths,
  JoinType,
  type PolyPath64,
  PolyTree64,
  triangulate,
} from "clipper2-ts";
import { type Polygon, sidesOf, signedArea, type Vector } from "./geometry.js";

export type Operation = "Intersection" | "Union" | "Difference" | "Xor";

/** An outline or a hole, and the holes or outlines directly within it. */
export interface Contour {
  readonly hole: boolean;
  readonly points: Polygon;
  readonly children: readonly Contour[];
}

/** Clipper works in whole numbers. */
const SCALE = 1000;

const toPaths = (polygons: readonly Polygon[]) =>
  polygons.map((polygon) => polygon.map(({ x, y }) => ({ x: Math.round(x * SCALE), y: Math.round(y * SCALE) })));

const fromPath = (path: Polygon): Polygon => path.map(({ x, y }) => ({ x: x / SCALE, y: y / SCALE }));

/** No polygon of the answer has a hole: where one would, the answer is triangles, or convex pieces if it `merges`. */
export function clip(
  operation: Operation,
  subject: readonly Polygon[],
  clipper: readonly Polygon[],
  merges: boolean,
): Polygon[] {
  const paths = booleanOp(ClipType[operation], toPaths(subject), toPaths(clipper), FillRule.NonZero);
  if (paths.every((path) => area(path) > 0)) return paths.map(fromPath);
  const triangles = triangulate(paths).solution.map(fromPath);
  return merges ? mergeConvex(triangles) : triangles;
}

export function clipAsTree(
  operation: Operation,
  subject: readonly Polygon[],
  clipper: readonly Polygon[],
): readonly Contour[] {
  const tree = new PolyTree64();
  booleanOpWithPolyTree(ClipType[operation], toPaths(subject), toPaths(clipper), tree, FillRule.NonZero);
  const childrenOf = (parent: PolyPath64): Contour[] =>
    Array.from({ length: parent.count }, (_, index) => parent.child(index)).map((node) => ({
      hole: node.isHole,
      points: fromPath(node.polygon ?? []),
      children: childrenOf(node),
    }));
  return childrenOf(tree);
}

export const inflate = (polygons: readonly Polygon[], amount: number): Polygon[] =>
  inflatePaths(toPaths(polygons), amount * SCALE, JoinType.Miter, EndType.Polygon).map(fromPath);

export function toTriangles(polygons: readonly Polygon[]): Polygon[] {
  const untangled = booleanOp(ClipType.Union, toPaths(polygons), null, FillRule.NonZero);
  return triangulate(untangled).solution.map(fromPath);
}

const keyOf = (from: Vector, to: Vector): string => `${from.x} ${from.y} ${to.x} ${to.y}`;

const isConvex = (polygon: Polygon): boolean =>
  sidesOf(polygon).every(({ from, to }, index) => signedArea([from, to, polygon[(index + 2) % polygon.length]]) >= 0);

/** Joins polygons that share a side, wherever the result is convex. */
export function mergeConvex(pieces: readonly Polygon[]): Polygon[] {
  const merged = new Set<Polygon>();
  const bySide = new Map<string, Polygon>();
  const joinNeighbour = (polygon: Polygon): Polygon | undefined => {
    for (const [index, { from, to }] of sidesOf(polygon).entries()) {
      const other = bySide.get(keyOf(to, from));
      if (!other || !merged.has(other)) continue;
      const start = other.findIndex(({ x, y }) => x === from.x && y === from.y);
      const beyond = [...other.slice(start), ...other.slice(0, start)].slice(1, -1);
      const joined = polygon.toSpliced(index + 1, 0, ...beyond);
      if (isConvex(joined) && merged.delete(other)) return joined;
    }
    return undefined;
  };
  for (const piece of pieces) {
    let polygon = signedArea(piece) < 0 ? piece.toReversed() : piece;
    for (let joined = joinNeighbour(polygon); joined; joined = joinNeighbour(polygon)) polygon = joined;
    merged.add(polygon);
    for (const { from, to } of sidesOf(polygon)) bySide.set(keyOf(from, to), polygon);
  }
  return [...merged];
}
