import { UsageError } from "../../base/errors.js";

const TESTS: Readonly<Record<string, (hits: number, wanted: number) => boolean>> = {
  "==": (hits, wanted) => hits === wanted,
  ">=": (hits, wanted) => hits >= wanted,
  "<=": (hits, wanted) => hits <= wanted,
  ">": (hits, wanted) => hits > wanted,
  "<": (hits, wanted) => hits < wanted,
  "%": (hits, wanted) => hits % wanted === 0,
};

/** Counts a breakpoint's hits since it was set. Going back takes back those that are then ahead. */
export class Tally {
  private readonly accepts: (hits: number) => boolean;
  /** The total at the end of each step that had a hit. */
  private readonly totals: { readonly step: number; hits: number }[] = [];

  constructor(
    condition: string,
    private readonly since: number,
  ) {
    const [, operator = "==", number] = /^\s*(?:=|(==|[<>]=?|%))?\s*(\d+)\s*$/.exec(condition) ?? [];
    if (number === undefined)
      throw new UsageError(`A hit count is a number, alone or after ${Object.keys(TESTS).join(" ")}`);
    this.accepts = (hits) => TESTS[operator](hits, Number(number));
  }

  /** Answers whether this hit is one to stop at. */
  count(step: number): boolean {
    const { totals } = this;
    if (step < this.since) return false;
    if (totals.at(-1)?.step !== step) totals.push({ step, hits: totals.at(-1)?.hits ?? 0 });
    return this.accepts(++totals[totals.length - 1].hits);
  }

  rewind(step: number): void {
    this.totals.length = this.totals.findLastIndex((total) => total.step < step) + 1;
  }
}
