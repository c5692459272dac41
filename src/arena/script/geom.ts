/** The `Geom` table. A geometry is one point or a table of them, and each function answers with new points. */
import { arg, type Handle, LuaError, spendFuel, values } from "../../sandbox/index.js";
import { crossing, heading, ORIGIN, offset, type Polygon, type Vector } from "../space/geometry.js";
import { type Contour, clip, clipAsTree, inflate, mergeConvex, toTriangles } from "../space/polygons.js";
import { clipTypeArg } from "./constants.js";
import { declared } from "./declare.js";
import { asPlace, asVector, pointArg, toPoint, toPoints } from "./point.js";

/** Clipping cannot be paused, and at worst every side crosses every other. */
const MOST_CLIPPED_POINTS = 1000;
const FURTHEST_OFFSET = 1e6;

type Geometry = Vector | Polygon;

function listOf<Item>(value: unknown, read: (item: unknown) => Item | undefined): Item[] | undefined {
  const items = Array.isArray(value) ? value.map(read) : [undefined];
  return items.includes(undefined) ? undefined : (items as Item[]);
}

const geometryArg = arg.custom<Geometry>("point|point[]", (value) => listOf(value, asVector) ?? asVector(value));
const polygonsArg = arg.custom<Polygon[]>("point[][]", (value) => listOf(value, (polygon) => listOf(polygon, asPlace)));
const optionalNumber = arg.optional(arg.number);

const pointsOf = (geometry: Geometry): Polygon => ("x" in geometry ? [geometry] : geometry);

function meanOf(geometry: Geometry): Vector {
  const points = pointsOf(geometry);
  const sum = points.reduce((total, { x, y }) => ({ x: total.x + x, y: total.y + y }), ORIGIN);
  return { x: sum.x / points.length, y: sum.y / points.length };
}

const mapped = (geometry: Geometry, move: (point: Vector) => Vector): Handle | Handle[] =>
  "x" in geometry ? toPoint(move(geometry)) : toPoints(geometry.map(move));

const turned = (point: Vector, centre: Vector, degrees: number): Vector =>
  offset(centre, heading((degrees * Math.PI) / 180), point.x - centre.x, point.y - centre.y);

function payToClip(...sets: (readonly Polygon[])[]): void {
  const count = sets.flat().reduce((sum, { length }) => sum + length, 0);
  if (count > MOST_CLIPPED_POINTS) throw new LuaError(`the polygons have more than ${MOST_CLIPPED_POINTS} points`);
  spendFuel(count * (count + 200));
}

const toPolygons = (polygons: readonly Polygon[]): Handle[][] => polygons.map(toPoints);

const toNode = ({ hole, points, children }: Contour): object => ({
  hole,
  points: toPoints(points),
  children: children.map(toNode),
});

export const GEOM = {
  centroid: declared("(geometry): point", "The mean of its points.", [geometryArg], (geometry) =>
    toPoint(meanOf(geometry)),
  ),
  flip: declared(
    "(geometry, isHorizontal): any",
    "Mirrors it about an axis.",
    [geometryArg, arg.any],
    (geometry, isHorizontal) =>
      mapped(geometry, ({ x, y }) =>
        isHorizontal === undefined || isHorizontal === false ? { x, y: 0 - y } : { x: 0 - x, y },
      ),
  ),
  translate: declared(
    "(geometry, dx, dy): any",
    "Moves it.",
    [geometryArg, arg.number, arg.number],
    (geometry, dx, dy) => mapped(geometry, ({ x, y }) => ({ x: x + dx, y: y + dy })),
  ),
  scale: declared(
    "(geometry, sx, sy): any",
    "Stretches it about its centroid.",
    [geometryArg, arg.number, optionalNumber],
    (geometry, sx, sy = sx) => {
      const centre = meanOf(geometry);
      return mapped(geometry, ({ x, y }) => ({ x: centre.x + (x - centre.x) * sx, y: centre.y + (y - centre.y) * sy }));
    },
  ),
  rotate: declared(
    "(geometry, degrees): any",
    "Turns it clockwise about its centroid.",
    [geometryArg, arg.number],
    (geometry, degrees) => {
      const centre = meanOf(geometry);
      return mapped(geometry, (point) => turned(point, centre, degrees));
    },
  ),
  transform: declared(
    "(geometry, sx, sy, degrees, dx, dy): any",
    "Turns it about the origin, stretches it, and moves it. `sy` may be left out.",
    [geometryArg, arg.number, arg.number, arg.number, arg.number, optionalNumber],
    (geometry, first, second, third, fourth, fifth) => {
      const [sx, sy, degrees, dx, dy] =
        fifth === undefined ? [first, first, second, third, fourth] : [first, second, third, fourth, fifth];
      return mapped(geometry, (point) => {
        const { x, y } = turned(point, ORIGIN, degrees);
        return { x: x * sx + dx, y: y * sy + dy };
      });
    },
  ),
  coordsToPoints: declared("(coordinates): point[]?", "Pairs up a table of numbers.", [arg.any], (list) => {
    const numbers = listOf(list, (item) => (typeof item === "number" ? item : undefined)) ?? [];
    const points = numbers.flatMap((x, index) => (index % 2 === 0 ? [{ x, y: numbers[index + 1] ?? 0 }] : []));
    return points.length > 0 ? toPoints(points) : null;
  }),
  segmentsIntersect: declared(
    "(a, b, c, d): boolean?, number?",
    "Whether the line from `a` to `b` crosses that from `c` to `d`, and how far along it, from 0 to 1.",
    [pointArg, pointArg, pointArg, pointArg],
    (a, b, c, d) => {
      const along = crossing({ from: a, to: b }, { from: c, to: d });
      return along === undefined ? null : values(true, along);
    },
  ),
  clipPolygons: declared(
    "(operation, subject, clip, merges): point[][]",
    "Combines two sets of polygons. A result with holes is cut into triangles, which by default are merged.",
    [clipTypeArg, polygonsArg, polygonsArg, arg.optional(arg.boolean)],
    (operation, subject, clipper, merges = true) => {
      payToClip(subject, clipper);
      return toPolygons(clip(operation, subject, clipper, merges));
    },
  ),
  clipPolygonsAsTree: declared(
    "(operation, subject, clip): table?",
    "As `clipPolygons`, but answers the first outline as `{ points, hole, children }`.",
    [clipTypeArg, polygonsArg, polygonsArg],
    (operation, subject, clipper) => {
      payToClip(subject, clipper);
      const [first] = clipAsTree(operation, subject, clipper);
      return first ? toNode(first) : null;
    },
  ),
  offsetPolygons: declared(
    "(amount, polygons): point[][]?",
    "Grows or shrinks them.",
    [arg.finite, polygonsArg],
    (amount, polygons) => {
      if (Math.abs(amount) > FURTHEST_OFFSET)
        throw new LuaError(`bad argument #1 (it is more than ${FURTHEST_OFFSET})`);
      payToClip(polygons);
      const grown = inflate(polygons, amount);
      return grown.length > 0 ? toPolygons(grown) : null;
    },
  ),
  triangulate: declared("(polygons): point[][]", "Cuts them into triangles.", [polygonsArg], (polygons) => {
    payToClip(polygons);
    return toPolygons(toTriangles(polygons));
  }),
  polyganize: declared(
    "(triangles): point[][]",
    "Merges triangles into convex polygons.",
    [polygonsArg],
    (triangles) => {
      payToClip(triangles);
      return toPolygons(mergeConvex(triangles));
    },
  ),
};
