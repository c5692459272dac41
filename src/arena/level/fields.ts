import { HOSTILE } from "../rules.js";
import type { Vector } from "../space/geometry.js";

/** Says why a line of a level cannot be used. */
export class BadLine extends Error {}

/** Far beyond any playable level, and small enough that collisions stay exact. */
export const FURTHEST = 1e7;

/** The words of a line that begin with a letter, in lower case. */
class Options extends Set<string> {
  /** The number in an option such as `Delay=2` or `R2`. */
  number(name: string): number | undefined {
    const pattern = new RegExp(`^${name}(=|(?=[-.\\d]))`);
    const option = [...this].find((word) => pattern.test(word));
    return option === undefined ? undefined : new Fields([option.replace(pattern, "")], 1).number(name);
  }
}

/** The words after a line's keyword, read from left to right. */
export class Fields {
  private next = 0;

  constructor(
    private words: readonly string[],
    private readonly scale: number,
  ) {}

  get left(): number {
    return this.words.length - this.next;
  }

  word(what: string): string {
    if (this.left === 0) throw new BadLine(`its ${what} is missing`);
    return this.words[this.next++];
  }

  rest(): string[] {
    return this.words.slice(this.next);
  }

  /** Takes out the words that begin with a letter, which may stand anywhere among the numbers. */
  options(): Options {
    const words = this.rest();
    const isOption = (word: string): boolean => /^[a-z]/i.test(word);
    this.words = words.filter((word) => !isOption(word));
    this.next = 0;
    return new Options(words.filter(isOption).map((word) => word.toLowerCase()));
  }

  /** The next number, or `fallback` if the line has ended. */
  number(what: string, fallback?: number): number {
    if (this.left === 0 && fallback !== undefined) return fallback;
    const word = this.word(what);
    if (word !== "" && Number.isFinite(Number(word))) return Number(word);
    throw new BadLine(`its ${what} must be a number, not "${word.slice(0, 40)}"`);
  }

  /** A time that the line gives in seconds, as milliseconds. */
  seconds(what: string, fallback: number): number {
    return Math.max(0, this.number(what, fallback)) * 1000;
  }

  team(): number {
    const team = this.number("team");
    if (Number.isInteger(team) && team >= HOSTILE) return team;
    throw new BadLine("its team must be a whole number from -2 up");
  }

  point(): Vector {
    const point = { x: this.number("x") * this.scale, y: this.number("y") * this.scale };
    if (Math.abs(point.x) <= FURTHEST && Math.abs(point.y) <= FURTHEST) return point;
    throw new BadLine(`it lies more than ${FURTHEST} units from the origin`);
  }

  points(least: number): Vector[] {
    const points: Vector[] = [];
    while (this.left > 1) points.push(this.point());
    if (points.length < least) throw new BadLine(`it needs at least ${least} points`);
    return points;
  }
}
