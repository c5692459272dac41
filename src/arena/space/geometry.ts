/** Plane geometry. The y axis points down, and angles are radians from the x axis. */

import { portableMath } from "../../sandbox/index.js";

const { atan2, cos, sin } = portableMath;

export interface Vector {
  readonly x: number;
  readonly y: number;
}

export type Polygon = readonly Vector[];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A straight line between two points. */
export interface Segment {
  readonly from: Vector;
  readonly to: Vector;
}

export const TAU = 2 * Math.PI;
export const ORIGIN: Vector = { x: 0, y: 0 };

/** `Math.hypot` guards against overflow, which makes it several times slower than this. */
export const lengthOf = (x: number, y: number): number => Math.sqrt(x * x + y * y);

export function distanceSquared(a: Vector, b: Vector): number {
  const dx = a.x - b.x;
  const dy = a.y - b.y;
  return dx * dx + dy * dy;
}

export const distance = (a: Vector, b: Vector): number => Math.sqrt(distanceSquared(a, b));

export const angleOf = (x: number, y: number): number => atan2(y, x);

export const angleTo = (from: Vector, to: Vector): number => angleOf(to.x - from.x, to.y - from.y);

export const heading = (angle: number): Vector => ({ x: cos(angle), y: sin(angle) });

/** The turn from one angle to another, from -π to π. */
export const turnBetween = (from: number, to: number): number => to - from - TAU * Math.round((to - from) / TAU);

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** The point that lies `ahead` along a unit direction, and `aside` at a right angle to it. */
export const offset = (origin: Vector, direction: Vector, ahead: number, aside = 0): Vector => ({
  x: origin.x + direction.x * ahead - direction.y * aside,
  y: origin.y + direction.y * ahead + direction.x * aside,
});

/** The unit vector from one point toward another; along the x axis if they are the same. */
export function direction(from: Vector, to: Vector): Vector {
  const length = distance(from, to);
  return length === 0 ? { x: 1, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

export const boxAround = ({ x, y }: Vector, halfWidth: number, halfHeight = halfWidth): Box => ({
  left: x - halfWidth,
  top: y - halfHeight,
  right: x + halfWidth,
  bottom: y + halfHeight,
});

export function boundsOf(points: Iterable<Vector>, margin = 0): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

export const cornersOf = ({ left, top, right, bottom }: Box): Vector[] => [
  { x: left, y: top },
  { x: right, y: bottom },
];

export const sidesOf = (polygon: Polygon): Segment[] =>
  polygon.map((from, index) => ({ from, to: polygon[(index + 1) % polygon.length] }));

const cross = ({ from, to }: Segment): number => from.x * to.y - to.x * from.y;

/** Positive if the inside lies to the side of each edge that `offset` calls `aside`. */
export const signedArea = (polygon: Polygon): number =>
  sidesOf(polygon).reduce((sum, side) => sum + cross(side), 0) / 2;

export function centroid(polygon: Polygon): Vector {
  const area = signedArea(polygon);
  if (area === 0) return polygon[0];
  let [x, y] = [0, 0];
  for (const side of sidesOf(polygon)) {
    x += (side.from.x + side.to.x) * cross(side);
    y += (side.from.y + side.to.y) * cross(side);
  }
  return { x: x / (6 * area), y: y / (6 * area) };
}

export function contains(polygon: Polygon, { x, y }: Vector): boolean {
  let inside = false;
  for (let index = 0, a = polygon[polygon.length - 1]; index < polygon.length; a = polygon[index++]) {
    const b = polygon[index];
    if (a.y > y !== b.y > y && x < a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y)) inside = !inside;
  }
  return inside;
}

export function closestPoint({ from, to }: Segment, point: Vector): Vector {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const along = clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return { x: from.x + dx * along, y: from.y + dy * along };
}

/** Whether a circle reaches into a polygon. */
export function overlapsCircle(polygon: Polygon, centre: Vector, radius: number): boolean {
  return (
    contains(polygon, centre) || sidesOf(polygon).some((side) => distance(closestPoint(side, centre), centre) < radius)
  );
}

/** How far along `a` it crosses `b`, from 0 to 1. */
export function crossing(a: Segment, b: Segment): number | undefined {
  const [ax, ay, bx, by] = [a.to.x - a.from.x, a.to.y - a.from.y, b.to.x - b.from.x, b.to.y - b.from.y];
  const [x, y] = [b.from.x - a.from.x, b.from.y - a.from.y];
  const [alongA, alongB] = [x * by - y * bx, x * ay - y * ax].map((area) => area / (ax * by - ay * bx));
  return alongA >= 0 && alongA <= 1 && alongB >= 0 && alongB <= 1 ? alongA : undefined;
}

export const regularPolygon = (centre: Vector, radius: number, corners: number): Polygon =>
  Array.from({ length: corners }, (_, index) => offset(centre, heading((index * TAU) / corners), radius));

/** The rectangle that covers a segment, with flat ends. */
export function thicken({ from, to }: Segment, halfWidth: number): Polygon {
  const along = direction(from, to);
  return [
    offset(from, along, 0, -halfWidth),
    offset(to, along, 0, -halfWidth),
    offset(to, along, 0, halfWidth),
    offset(from, along, 0, halfWidth),
  ];
}

/**
 * The fraction of a move by (dx, dy) at which a point at (x, y) first comes within `radius` of the origin, or
 * Infinity. A point that is already that close touches at once, unless it is leaving.
 */
export function timeToCircle(x: number, y: number, dx: number, dy: number, radius: number): number {
  const approach = x * dx + y * dy;
  if (approach >= 0) return Infinity;
  const gap = x * x + y * y - radius * radius;
  if (gap <= 0) return 0;
  const discriminant = approach * approach - (dx * dx + dy * dy) * gap;
  return discriminant < 0 ? Infinity : gap / (Math.sqrt(discriminant) - approach);
}

/** Where to aim, relative to `muzzle`, so that a shot meets a moving target within `seconds`. */
export function lead(
  muzzle: Vector,
  target: Vector & { readonly vx: number; readonly vy: number },
  speed: number,
  seconds: number,
): Vector | undefined {
  const { vx, vy } = target;
  const x = target.x - muzzle.x;
  const y = target.y - muzzle.y;
  const a = vx * vx + vy * vy - speed * speed;
  const b = vx * x + vy * y;
  const c = x * x + y * y;
  // In this form the least root that is not negative needs no special case for a target as fast as the shot.
  const time = c / (Math.sqrt(b * b - a * c) - b);
  return time >= 0 && time <= seconds && time < Infinity ? { x: x + vx * time, y: y + vy * time } : undefined;
}
