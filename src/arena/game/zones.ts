import { contains, overlapsCircle, type Vector } from "../space/geometry.js";
import { Shape, type Thing } from "./thing.js";

export type ZoneKind = "GoalZone" | "LoadoutZone" | "NexusZone" | "SlipZone" | "Zone";

/** An area. What it means is for the ships in it, and for the type of game, to say. */
export class Zone extends Shape {
  /** In a slip zone, the share of its acceleration that a ship keeps. */
  grip = 0.1;

  get hasFlag(): boolean {
    return this.game.flags.some(({ goal }) => goal === this);
  }

  contains(point: Vector): boolean {
    return this.isNear(point, 0) && contains(this.outline, point);
  }

  touches(thing: Thing): boolean {
    return this.isPresent && this.isNear(thing, thing.radius) && overlapsCircle(this.outline, thing, thing.radius);
  }

  private isNear({ x, y }: Vector, reach: number): boolean {
    const { left, top, right, bottom } = this.extent;
    return x >= left - reach && x <= right + reach && y >= top - reach && y <= bottom + reach;
  }
}
