/** Solid shapes, and what a moving circle or a line of sight meets among them. */
import { Cells } from "./cells.js";
import {
  type Box,
  closestPoint,
  direction,
  distance,
  lengthOf,
  type Polygon,
  type Segment,
  sidesOf,
  signedArea,
  timeToCircle,
  type Vector,
} from "./geometry.js";

/** One side of a solid polygon. It stops only what comes from outside, so nothing can be trapped within. */
export interface Edge<Owner> extends Segment {
  readonly owner: Owner;
  readonly length: number;
  /** The unit vector that points out of the polygon. */
  readonly normal: Vector;
}

export interface Hit<Owner> {
  /** How much of the move was made, from 0 to 1. */
  readonly time: number;
  readonly normal: Vector;
  readonly owner: Owner;
}

export type Filter<Owner> = (owner: Owner) => boolean;

export class Obstacles<Owner> {
  /** The cells and edges looked at so far, which is what a script's query is charged for. */
  work = 0;
  private readonly cells: Cells<Edge<Owner>>;
  private readonly edges = new Map<Owner, Edge<Owner>[]>();

  constructor(bounds: Box) {
    this.cells = new Cells(bounds);
  }

  add(polygon: Polygon, owner: Owner): void {
    const edges = this.edges.get(owner) ?? [];
    this.edges.set(owner, edges);
    for (const { from, to } of sidesOf(signedArea(polygon) < 0 ? polygon.toReversed() : polygon)) {
      const length = distance(from, to);
      if (length === 0) continue;
      const along = direction(from, to);
      const edge = { from, to, owner, length, normal: { x: along.y, y: -along.x } };
      edges.push(edge);
      this.work += this.cells.add(edge, from.x, from.y, to.x - from.x, to.y - from.y, 0);
    }
  }

  remove(owner: Owner): void {
    for (const edge of this.edges.get(owner) ?? []) {
      const { from, to } = edge;
      this.work += this.cells.remove(edge, from.x, from.y, to.x - from.x, to.y - from.y);
    }
    this.edges.delete(owner);
  }

  /** The first thing that a circle meets as it moves by (dx, dy). */
  sweep({ x, y }: Vector, dx: number, dy: number, radius: number, blocks: Filter<Owner>): Hit<Owner> | undefined {
    let first: Edge<Owner> | undefined;
    let time = 1;
    for (let index = 0, count = this.cells.find(x, y, dx, dy, radius); index < count; index++) {
      for (const edge of this.cells.cell(index)) {
        const at = timeToEdge(edge, x, y, dx, dy, radius);
        if (at > time || !blocks(edge.owner)) continue;
        time = at;
        first = edge;
      }
    }
    if (!first) return undefined;
    const centre = { x: x + dx * time, y: y + dy * time };
    const normal = radius === 0 ? first.normal : direction(closestPoint(first, centre), centre);
    return { time, normal, owner: first.owner };
  }

  /** Whether a rectangle of twice `halfWidth`, from one point to another, is free. */
  isClear(from: Vector, to: Vector, halfWidth: number, blocks: Filter<Owner>): boolean {
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const length = lengthOf(dx, dy);
    if (length === 0) return true;
    const count = this.cells.find(from.x, from.y, dx, dy, halfWidth);
    this.work += count;
    for (let index = 0; index < count; index++) {
      const edges = this.cells.cell(index);
      this.work += edges.length;
      for (const edge of edges) {
        if (crossesCorridor(edge, from, dx / length, dy / length, length, halfWidth) && blocks(edge.owner))
          return false;
      }
    }
    return true;
  }

  /** The closest point on any edge within `range`. */
  nearest(point: Vector, range: number, blocks: Filter<Owner>): { at: Vector; edge: Edge<Owner> } | undefined {
    let best: { at: Vector; edge: Edge<Owner> } | undefined;
    let least = range;
    for (let index = 0, count = this.cells.find(point.x, point.y, 0, 0, range); index < count; index++) {
      for (const edge of this.cells.cell(index)) {
        const at = closestPoint(edge, point);
        const away = distance(at, point);
        if (away >= least || !blocks(edge.owner)) continue;
        least = away;
        best = { at, edge };
      }
    }
    return best;
  }
}

function timeToEdge(edge: Edge<unknown>, x: number, y: number, dx: number, dy: number, radius: number): number {
  const { from, to, normal } = edge;
  const height = (x - from.x) * normal.x + (y - from.y) * normal.y;
  const descent = -(dx * normal.x + dy * normal.y);
  if (height < 0 || height - radius > Math.max(descent, 0)) return Infinity;
  if (descent > 0) {
    const time = Math.max(0, (height - radius) / descent);
    const along = (y + dy * time - from.y) * normal.x - (x + dx * time - from.x) * normal.y;
    if (along >= 0 && along <= edge.length) return time;
  }
  if (radius === 0) return Infinity;
  return Math.min(
    timeToCircle(x - from.x, y - from.y, dx, dy, radius),
    timeToCircle(x - to.x, y - to.y, dx, dy, radius),
  );
}

/** Clips the edge to the corridor's width, in the corridor's own axes, and then compares it with the length. */
function crossesCorridor(edge: Segment, start: Vector, ux: number, uy: number, length: number, half: number): boolean {
  const ax = edge.from.x - start.x;
  const ay = edge.from.y - start.y;
  const bx = edge.to.x - start.x;
  const by = edge.to.y - start.y;
  const sideA = ay * ux - ax * uy;
  const sideB = by * ux - bx * uy;
  if ((sideA > half && sideB > half) || (sideA < -half && sideB < -half)) return false;
  let aheadA = ax * ux + ay * uy;
  let aheadB = bx * ux + by * uy;
  const slope = (aheadB - aheadA) / (sideB - sideA);
  if (Math.abs(sideA) > half) aheadA += slope * (Math.sign(sideA) * half - sideA);
  if (Math.abs(sideB) > half) aheadB += slope * (Math.sign(sideB) * half - sideB);
  return Math.max(aheadA, aheadB) >= 0 && Math.min(aheadA, aheadB) <= length;
}
