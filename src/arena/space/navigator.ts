/**
 * Shortest paths for a ship.
 *
 * Such a path bends only at the outer corners of walls, so those are the nodes of a graph, set back by a little more
 * than a ship's radius. Which nodes see each other is found when a search first needs it, so a large level costs
 * nothing until a bot asks for a way across it.
 */
import {
  angleOf,
  direction,
  distance,
  heading,
  offset,
  type Polygon,
  type Segment,
  signedArea,
  turnBetween,
  type Vector,
} from "./geometry.js";
import type { Filter, Obstacles } from "./obstacles.js";

/** Room between a ship and a corner: generous where there is space, since ships drift, and tight in a doorway. */
const MARGINS = { generous: 16, tight: 2 };
/** A sharper corner gets several nodes, since one would have to stand far out. */
const WIDEST_TURN = Math.PI / 2 + 0.01;

const WORK_PER_NODE = 100;

interface Node extends Vector {
  /** Where a teleporter here leads. */
  readonly exit?: Node;
  /** The nodes in sight. */
  links?: Node[];
  /** The straight distance to the nearest teleporter. */
  toTeleporter: number;
  /** The rest belong to the search numbered `search`. */
  search: number;
  cost: number;
  estimate: number;
  previous: Node | undefined;
}

export class Navigator<Owner> {
  private readonly nodes: Node[] = [];
  private searches = 0;

  constructor(
    private readonly obstacles: Obstacles<Owner>,
    private readonly isWall: Filter<Owner>,
    private readonly radius: number,
    walls: readonly Polygon[],
    teleporters: readonly Segment[],
    /** Whether making it, and finding which nodes see each other, count as the work of whoever asks the way. */
    private readonly isPaidFor: boolean,
  ) {
    for (const wall of walls) this.addCorners(signedArea(wall) < 0 ? wall.toReversed() : wall);
    for (const { from, to } of teleporters) this.addNode(from, this.addNode(to));
    for (const node of this.nodes) {
      for (const { from } of teleporters) node.toTeleporter = Math.min(node.toTeleporter, distance(node, from));
    }
    if (isPaidFor) obstacles.work += this.nodes.length * (WORK_PER_NODE + teleporters.length);
  }

  /** The point to head for next, or nothing if there is no way. `hidesGoal` says what the last stretch must avoid. */
  waypoint(start: Vector, goal: Vector, hidesGoal: Filter<Owner>): Vector | undefined {
    const { obstacles, radius } = this;
    if (obstacles.isClear(start, goal, radius - 1, hidesGoal)) return goal;
    // Where no ship can follow, as into a corner, the way ends at a point from which the goal can be seen.
    const isCramped = obstacles.nearest(goal, radius, hidesGoal) !== undefined;
    const isLast = (from: Vector): boolean => obstacles.isClear(from, goal, isCramped ? 0 : radius - 1, hidesGoal);
    const path = this.search(start, goal, isLast);
    if (path.length === 0) return isLast(start) ? goal : undefined;
    // A ship that is at a node already would only hover there.
    const isThere = !path[0].exit && distance(start, path[0]) < this.radius / 2;
    return isThere ? (path[1] ?? goal) : path[0];
  }

  /** A hair narrower than a ship, so that one which rests against a wall can still see along it. */
  private fits(from: Vector, to: Vector): boolean {
    return this.obstacles.isClear(from, to, this.radius - 1, this.isWall);
  }

  /** A*. It answers the nodes between the start and the goal, or none if there is no way. */
  private search(start: Vector, goal: Vector, isLast: (node: Node) => boolean): Node[] {
    const search = ++this.searches;
    const remaining = this.lowerBound(goal);
    const open: Node[] = [];
    const reach = (node: Node, cost: number, previous: Node | undefined): void => {
      if (node.search === search && node.cost <= cost) return;
      if (node.search !== search) open.push(node);
      node.search = search;
      node.cost = cost;
      node.estimate = cost + remaining(node);
      node.previous = previous;
    };
    for (const node of this.nodes) if (this.fits(start, node)) reach(node, distance(start, node), undefined);

    let last: Node | undefined;
    let shortest = Infinity;
    for (let node = this.takeBest(open); node && node.estimate < shortest; node = this.takeBest(open)) {
      if (node.exit) {
        reach(node.exit, node.cost, node);
        continue;
      }
      const total = node.cost + distance(node, goal);
      if (total < shortest && isLast(node)) {
        last = node;
        shortest = total;
      }
      node.links ??= this.findLinks(node);
      this.obstacles.work += node.links.length;
      for (const next of node.links) reach(next, node.cost + distance(node, next), node);
    }
    return pathTo(last);
  }

  private findLinks(node: Node): Node[] {
    const { work } = this.obstacles;
    const links = this.nodes.filter((other) => other !== node && this.fits(node, other));
    if (!this.isPaidFor) this.obstacles.work = work;
    return links;
  }

  /** No way from a node to the goal is shorter than this, even through teleporters. */
  private lowerBound(goal: Vector): (node: Node) => number {
    let fromAnExit = Infinity;
    for (const { exit } of this.nodes) if (exit) fromAnExit = Math.min(fromAnExit, distance(exit, goal));
    return (node) => Math.min(distance(node, goal), fromAnExit + node.toTeleporter);
  }

  private takeBest(open: Node[]): Node | undefined {
    this.obstacles.work += open.length >> 2;
    let best = 0;
    for (let index = 1; index < open.length; index++) if (open[index].estimate < open[best].estimate) best = index;
    const node = open[best];
    const last = open.pop();
    if (last && last !== node) open[best] = last;
    return node;
  }

  private addCorners(wall: Polygon): void {
    wall.forEach((corner, index) => {
      const [before, after] = [
        direction(wall.at(index - 1) as Vector, corner),
        direction(corner, wall[(index + 1) % wall.length]),
      ];
      const outward = angleOf(before.y, -before.x);
      const turn = turnBetween(outward, angleOf(after.y, -after.x));
      const parts = Math.ceil(turn / WIDEST_TURN);
      const roomiest = Math.min(
        this.clearanceBeside(offset(corner, before, -1), outward),
        this.clearanceBeside(offset(corner, after, 1), outward + turn),
      );
      for (let part = 0; part < parts; part++) {
        const angle = outward + (turn * (part + 0.5)) / parts;
        for (const clearance of [roomiest, this.radius + MARGINS.tight]) {
          const place = offset(corner, heading(angle), clearance / heading(turn / parts / 2).x);
          if (this.obstacles.nearest(place, clearance - 0.5, this.isWall)) continue;
          this.addNode(place);
          break;
        }
      }
    });
  }

  /** Beside a narrow passage a node must stand on its middle line, or it could not see through. */
  private clearanceBeside(side: Vector, angle: number): number {
    const most = this.radius + MARGINS.generous;
    const { x, y } = heading(angle);
    const hit = this.obstacles.sweep(side, x * 2 * most, y * 2 * most, 0, this.isWall);
    const half = most * (hit?.time ?? 1);
    return half < this.radius ? most : half;
  }

  private addNode({ x, y }: Vector, exit?: Node): Node {
    const node: Node = {
      x,
      y,
      exit,
      links: undefined,
      toTeleporter: Infinity,
      search: 0,
      cost: 0,
      estimate: 0,
      previous: undefined,
    };
    this.nodes.push(node);
    return node;
  }
}

function pathTo(last: Node | undefined): Node[] {
  const path: Node[] = [];
  for (let node = last; node; node = node.previous) path.push(node);
  return path.reverse();
}
