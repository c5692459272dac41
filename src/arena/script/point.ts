/** Points, in today's style (`p.x`) and that of 2010 (`p:x()`). Either is accepted wherever a point is. */
import { arg, defineClass, Handle, luaFunction, luaMethod, spendFuel } from "../../sandbox/index.js";
import { angleTo, distance, distanceSquared, lengthOf, type Vector } from "../space/geometry.js";

export class Point implements Vector {
  constructor(
    public x: number,
    public y: number,
    readonly isOld: boolean,
  ) {}
}

function asVector(value: unknown): Vector | undefined {
  if (value instanceof Handle) return value.target instanceof Point ? value.target : undefined;
  const { x, y } = (value instanceof Map ? { x: value.get("x"), y: value.get("y") } : (value ?? {})) as Partial<Vector>;
  return typeof x === "number" && typeof y === "number" ? { x, y } : undefined;
}

export const pointArg = arg.custom("point", asVector);
export const numberOrPointArg = arg.custom("number or point", (value) =>
  typeof value === "number" ? value : asVector(value),
);

/** Making a point takes about as long as this many instructions. */
const POINT_FUEL = 60;

export function toPoint({ x, y }: Vector, isOld = false): Handle {
  spendFuel(POINT_FUEL);
  return (isOld ? OldPoint : NewPoint).wrap(new Point(x, y, isOld));
}

/** What is worked out from an old-style point is old-style too, since its script will call `x()` on it. */
export const isOldPoint = (value: unknown): boolean => value instanceof Point && value.isOld;

const spread = (value: number | Vector): Vector => (typeof value === "number" ? { x: value, y: value } : value);

const operator = (combine: (a: number, b: number) => number, operand = pointArg as typeof numberOrPointArg) =>
  luaFunction([operand, operand], (left, right) => {
    const [a, b] = [spread(left), spread(right)];
    return toPoint({ x: combine(a.x, b.x), y: combine(a.y, b.y) }, isOldPoint(left) || isOldPoint(right));
  });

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

const coordinates = { x: ({ x }: Point) => x, y: ({ y }: Point) => y };

const NewPoint = defineClass<Point>("point", {
  luaType: "point",
  methods,
  metamethods,
  getters: coordinates,
  setters: {
    x: luaMethod([arg.number], (self: Point, x) => void Object.assign(self, { x })),
    y: luaMethod([arg.number], (self: Point, y) => void Object.assign(self, { y })),
  },
});

const OldPoint = defineClass<Point>("Point", {
  luaType: "point",
  methods: { ...methods, ...coordinates },
  metamethods,
});

const constructorOf = (isOld: boolean) =>
  luaFunction([arg.optional(arg.number), arg.optional(arg.number)], (x = 0, y = 0) => toPoint({ x, y }, isOld));

export const oldPointConstructor = constructorOf(true);

/** The `point` table. The prelude adds `zero` and `one`, which each bot needs its own of, and `normalize`. */
export const pointLibrary = {
  new: constructorOf(false),
  dot: luaFunction([pointArg, pointArg], (a, b) => a.x * b.x + a.y * b.y),
  cross: luaFunction([pointArg, pointArg], (a, b) => toPoint({ x: a.x * b.y - a.y * b.x, y: 0 })),
  length: luaFunction([pointArg], length),
  lengthSquared: luaFunction([pointArg], lengthSquared),
  distanceTo: luaFunction([pointArg, pointArg], distance),
  distSquared: luaFunction([pointArg, pointArg], distanceSquared),
  angleTo: luaFunction([pointArg, pointArg], angleTo),
};
