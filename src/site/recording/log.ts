/** All that has entered a site, in order. With the site as it was at the start, that decides everything that it did. */
import type { HostValue } from "../../lua/index.js";
import type { SiteCommand, SiteEvents } from "../messages.js";

/**
 * One slice of one computer. A replay ends it after as many calls, so even if its fuel came out differently, the
 * computers would act on each other in the same order.
 */
export interface Turn {
  readonly type: "turn";
  readonly time: number;
  readonly computer: number;
  /** Its calls of host functions, and the events that it took. */
  readonly calls: number;
  /** Without what went on counting its memory. */
  readonly fuel: number;
  /** `overdue`: it is busy, and has passed the yield limit. */
  readonly end: "waiting" | "busy" | "overdue";
  /** Whether it ended at the first place after a charge of fuel, and so did not go on to the last. */
  readonly endsAtCharge: boolean;
}

/** The site's time stands still within a step. */
export type Step =
  | Turn
  /** What is due on the clock happens. */
  | { readonly type: "tick"; readonly time: number }
  /** The person is told why something outside has refused a computer. */
  | { readonly type: "advice"; readonly time: number; readonly advice: SiteEvents["advice"] }
  | { readonly type: "command"; readonly time: number; readonly command: SiteCommand }
  | {
      readonly type: "event";
      readonly time: number;
      readonly computer: number;
      /** Its name and arguments, or a snapshot of them if any is an object. */
      readonly values: readonly HostValue[] | Uint8Array;
      readonly isAnswer: boolean;
    };

/** What the outside said to a question. It holds from the `nth` time that this step asked, or from before it if that is 0. */
export interface Answer {
  readonly type: "answer";
  readonly question: string;
  readonly step: number;
  readonly nth: number;
  readonly reply: Reply;
}

export interface Reply {
  readonly value?: unknown;
  readonly error?: { readonly name: string; readonly message: string };
  /** What finding it out cost the computer. */
  readonly fuel?: number;
}

/** Work outside a computer, such as a request, from one step until another. */
export interface Errand {
  readonly type: "errand";
  readonly id: number;
  readonly computer: number;
  /** The event that says that it was cut short. */
  readonly instead: readonly HostValue[];
  readonly from: number;
  /** How many calls that step had made. */
  readonly calls: number;
  readonly until?: number;
}

export type Entry = Step | Answer | Errand;

export class Log {
  /** How many steps there have been. */
  length = 0;
  /** How many of the first steps have been forgotten. */
  start = 0;
  private steps: Step[] = [];
  private readonly answers = new Map<string, Answer[]>();
  private readonly errands = new Map<number, Errand>();
  private lastErrand = 0;

  /** @param write Takes each entry, for a log that keeps no more than it needs to go on. */
  constructor(private readonly write?: (entry: Entry) => void) {}

  add(entry: Entry): void {
    this.write?.(entry);
    if (entry.type === "answer") {
      const earlier = this.write ? undefined : this.answers.get(entry.question);
      if (earlier) earlier.push(entry);
      else this.answers.set(entry.question, [entry]);
    } else if (entry.type === "errand") {
      this.lastErrand = Math.max(this.lastErrand, entry.id);
      if (!this.write) this.errands.set(entry.id, entry);
    } else {
      this.length++;
      if (!this.write) this.steps.push(entry);
    }
  }

  stepAt(index: number): Step | undefined {
    return this.steps[index - this.start];
  }

  /** The reply that held then, or else the first that there was. */
  replyTo(question: string, step: number, nth: number): Reply | undefined {
    const answers = this.answers.get(question);
    if (answers === undefined) return undefined;
    let [low, high] = [0, answers.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      const answer = answers[middle];
      if (answer.step < step || (answer.step === step && answer.nth <= nth)) low = middle;
      else high = middle - 1;
    }
    return answers[low].reply;
  }

  /** Notes an errand, until the returned function is called. */
  beginErrand(computer: number, instead: readonly HostValue[], calls: number): () => void {
    const errand: Errand = { type: "errand", id: this.lastErrand + 1, computer, instead, from: this.length, calls };
    this.add(errand);
    return () => this.add({ ...errand, until: this.length });
  }

  /**
   * Forgets the steps from `length` on, and what was answered after them. `asked` and `calls` count those of the step
   * that is cut in two. Gives the errands that were going on then.
   */
  cut(length: number, asked: ReadonlyMap<string, number>, calls: number): Errand[] {
    this.steps.length = length - this.start;
    this.length = length;
    for (const [question, answers] of this.answers) {
      const isPast = ({ step, nth }: Answer): boolean =>
        step < length || (step === length && nth <= (asked.get(question) ?? 0));
      // A file that only the old future read is still worth knowing.
      const [first, ...later] = answers;
      this.answers.set(question, [isPast(first) ? first : { ...first, step: length, nth: 0 }, ...later.filter(isPast)]);
    }
    for (const errand of this.errands.values()) {
      if (errand.from > length || (errand.from === length && errand.calls >= calls)) this.errands.delete(errand.id);
    }
    const open = [...this.errands.values()].filter(({ until = Infinity }) => until > length);
    for (const errand of open) this.errands.set(errand.id, { ...errand, until: length + 1 });
    return open;
  }

  forgetBefore(start: number): void {
    this.steps = this.steps.slice(start - this.start);
    this.start = start;
    for (const answers of this.answers.values()) {
      answers.splice(
        0,
        answers.findLastIndex(({ step }) => step < start),
      );
    }
    for (const { id, until = Infinity } of this.errands.values()) if (until < start) this.errands.delete(id);
  }
}
