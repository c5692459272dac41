/** Points, in today's style (`p.x`) and that of 2010 (`p:x()`). Either is accepted wherever a point is. */
import { arg, defineClass, Handle, LuaError, luaFunction, luaMethod, spendFuel } from "../../sandbox/index.js";
import { FURTHEST } from "../level/fields.js";
import { angleTo, distance, distanceSquared, lengthOf, type Vector } from "../space/geometry.js";
import { declared, getter } from "./declare.js";

export class Point implements Vector {
  constructor(
    public x: number,
    public y: number,
    readonly isOld: boolean,
  ) {}
}

export function asVector(value: unknown): Vector | undefined {
  if (value instanceof Handle) return value.target instanceof Point ? value.target : undefined;
  const { x, y } = (value instanceof Map ? { x: value.get("x"), y: value.get("y") } : (value ?? {})) as Partial<Vector>;
  return typeof x === "number" && typeof y === "number" ? { x, y } : undefined;
}

export const pointArg = arg.custom("point", asVector);

/** A copy of a point at which something can be put. */
export function asPlace(value: unknown): Vector | undefined {
  const point = asVector(value);
  if (!point) return undefined;
  if (Math.abs(point.x) <= FURTHEST && Math.abs(point.y) <= FURTHEST) return { x: point.x, y: point.y };
  throw new LuaError(`the point (${point.x}, ${point.y}) is not within ${FURTHEST} units of the origin`);
}

export const placeArg = arg.custom("point", asPlace);

/** Splits arguments into the places that they begin with, which may be in one table, and the rest. */
export function takePlaces(args: readonly unknown[]): [places: Vector[], rest: unknown[]] {
  if (Array.isArray(args[0])) {
    const places = args[0].map(asPlace);
    if (places.includes(undefined)) throw new LuaError("bad argument #1 (the table must hold only points)");
    return [places as Vector[], args.slice(1)];
  }
  const places = args.map(asPlace);
  const count = places.includes(undefined) ? places.indexOf(undefined) : places.length;
  return [places.slice(0, count) as Vector[], args.slice(count)];
}

export const numberOrPointArg = arg.custom("number|point", (value) =>
  typeof value === "number" ? value : asVector(value),
);

/** Making a point takes about as long as this many instructions. */
const POINT_FUEL = 60;

export function toPoint({ x, y }: Vector, isOld = false): Handle {
  spendFuel(POINT_FUEL);
  return (isOld ? OldPoint : PointClass).wrap(new Point(x, y, isOld));
}

export const toPoints = (points: readonly Vector[]): Handle[] => points.map((point) => toPoint(point));

/** What is worked out from an old-style point is old-style too, since its script will call `x()` on it. */
export const isOldPoint = (value: unknown): boolean => value instanceof Point && value.isOld;

const spread = (value: number | Vector): Vector => (typeof value === "number" ? { x: value, y: value } : value);

const operator = (combine: (a: number, b: number) => number, operand = pointArg as typeof numberOrPointArg) =>
  luaFunction(
    [operand, operand],
    (left, right) => {
      const [a, b] = [spread(left), spread(right)];
      return toPoint({ x: combine(a.x, b.x), y: combine(a.y, b.y) }, isOldPoint(left) || isOldPoint(right));
    },
    { returns: "point" },
  );

const inFourteenDigits = (value: number): number => Number(value.toPrecision(14));

const metamethods = {
  __add: operator((a, b) => a + b),
  __sub: operator((a, b) => a - b),
  __mul: operator((a, b) => a * b, numberOrPointArg),
  __div: operator((a, b) => a / b, numberOrPointArg),
  __unm: luaFunction([pointArg], (a) => toPoint({ x: 0 - a.x, y: 0 - a.y }, isOldPoint(a))),
  __tostring: luaFunction([pointArg], ({ x, y }) => `point (${inFourteenDigits(x)},${inFourteenDigits(y)})`),
};

const lengthSquared = ({ x, y }: Vector): number => x * x + y * y;
const length = ({ x, y }: Vector): number => lengthOf(x, y);

const methods = {
  distSquared: luaMethod([pointArg], (self: Point, other) => distanceSquared(self, other)),
  distanceTo: luaMethod([pointArg], (self: Point, other) => distance(self, other)),
  angleTo: luaMethod([pointArg], (self: Point, other) => angleTo(self, other)),
  equals: luaMethod([pointArg], (self: Point, other) => self.x === other.x && self.y === other.y),
  len: length,
  lenSquared: lengthSquared,
  setxy: luaMethod([arg.number, arg.number], (self: Point, x, y) => void Object.assign(self, { x, y })),
};

const coordinates = {
  x: getter("number", "", ({ x }: Point) => x),
  y: getter("number", "", ({ y }: Point) => y),
};

export const PointClass = defineClass<Point>("point", {
  luaType: "point",
  methods,
  metamethods,
  getters: coordinates,
  setters: {
    x: luaMethod([arg.number], (self: Point, x) => void Object.assign(self, { x })),
    y: luaMethod([arg.number], (self: Point, y) => void Object.assign(self, { y })),
  },
});

export const OldPoint = defineClass<Point>("Point", {
  luaType: "point",
  methods: { ...methods, ...coordinates },
  metamethods,
});

const coordinate = arg.optional(arg.number);

const constructorOf = (isOld: boolean) =>
  declared("(x, y): point", "Makes a point.", [coordinate, coordinate], (x = 0, y = 0) => toPoint({ x, y }, isOld));

export const oldPointConstructor = constructorOf(true);

const ofTwo = (doc: string, measure: (a: Vector, b: Vector) => number) =>
  declared("(a, b): number", doc, [pointArg, pointArg], measure);

/** The `point` table. The prelude adds `zero` and `one`, which each bot needs its own of, and `normalize`. */
export const pointLibrary = {
  new: constructorOf(false),
  dot: ofTwo("The dot product.", (a, b) => a.x * b.x + a.y * b.y),
  cross: declared("(a, b): point", "The cross product, in `x`.", [pointArg, pointArg], (a, b) =>
    toPoint({ x: a.x * b.y - a.y * b.x, y: 0 }),
  ),
  length: declared("(a): number", "Its distance from the origin.", [pointArg], length),
  lengthSquared: declared("(a): number", "The square of its length.", [pointArg], lengthSquared),
  distanceTo: ofTwo("The distance between them.", distance),
  distSquared: ofTwo("The square of the distance between them.", distanceSquared),
  angleTo: ofTwo("The direction from `a` to `b`.", angleTo),
};
