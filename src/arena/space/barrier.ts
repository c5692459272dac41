import { angleOf, direction, distance, heading, offset, type Polygon, thicken, type Vector } from "./geometry.js";

/** A joint whose point would reach further than this many half widths is cut off instead. */
const MITRE_LIMIT = 2;

/** The solid pieces of a thick line: a rectangle for each stretch, and a wedge to fill the outside of each bend. */
export function barrierPolygons(line: readonly Vector[], width: number): Polygon[] {
  const points = line.filter((point, index) => index === 0 || distance(point, line[index - 1]) > 0);
  const isLoop = points.length > 3 && distance(points[0], points[points.length - 1]) === 0;
  const polygons: Polygon[] = [];
  for (let index = 1; index < points.length; index++) {
    polygons.push(thicken({ from: points[index - 1], to: points[index] }, width / 2));
    const next = points[index + 1] ?? (isLoop ? points[1] : undefined);
    const wedge = next && joint(points[index - 1], points[index], next, width / 2);
    if (wedge) polygons.push(wedge);
  }
  return polygons;
}

function joint(previous: Vector, corner: Vector, next: Vector, halfWidth: number): Polygon | undefined {
  const [before, after] = [direction(previous, corner), direction(corner, next)];
  const turn = angleOf(before.x * after.x + before.y * after.y, before.x * after.y - before.y * after.x);
  if (Math.abs(heading(turn).y) < 1e-6) return undefined;
  const outside = -Math.sign(turn) * halfWidth;
  const half = heading(Math.abs(turn) / 2);
  const reach = Math.min(half.y / half.x, MITRE_LIMIT) * halfWidth;
  const tips = [offset(corner, before, reach, outside), offset(corner, after, -reach, outside)];
  const tip = distance(tips[0], tips[1]) < 1e-6 ? [tips[0]] : tips;
  return [corner, offset(corner, before, 0, outside), ...tip, offset(corner, after, 0, outside)];
}
