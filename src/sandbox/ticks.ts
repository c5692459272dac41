/**
 * Counts a sandbox's ticks, and tells in which of them a handle was revoked. One handle may be in many sandboxes and
 * knows none of them, so revocations are numbered, and each sandbox notes how far the numbers had got as its ticks began.
 */

/** Anything earlier happened "long ago". */
const REMEMBERED = 512;

let revocations = 0;

export const nextRevocation = (): number => ++revocations;

/** It has a `number` if it concerns every sandbox, or else the `tick` of the one that it concerns, if that is known. */
export interface Revocation {
  readonly reason: string;
  readonly number?: number;
  readonly tick?: number;
}

export class Ticks {
  count = 0;
  private seen = revocations;
  /** The ticks that began with new revocations behind them, and the last of those. */
  private readonly marks: { readonly tick: number; readonly revocations: number }[] = [];
  private forgotten = revocations;

  advance(): void {
    this.count++;
    if (this.seen === revocations) return;
    this.seen = revocations;
    this.marks.push({ tick: this.count, revocations });
    if (this.marks.length > REMEMBERED) this.forgotten = this.marks.shift()?.revocations ?? 0;
  }

  /** Nothing if it was long ago. The answer does not depend on what other sandboxes have had revoked. */
  tickOf({ number, tick }: Revocation): number | undefined {
    let found = tick;
    if (number !== undefined && number > this.forgotten) {
      found = (this.marks.find(({ revocations }) => revocations >= number)?.tick ?? this.count + 1) - 1;
    }
    return found !== undefined && this.count - found <= REMEMBERED ? found : undefined;
  }

  /** Words to follow a verb, such as " 3 ticks ago". There are none for a sandbox that has never ticked. */
  describe(revocation: Revocation): string {
    if (this.count === 0) return "";
    const tick = this.tickOf(revocation);
    if (tick === undefined) return " long ago";
    const ago = this.count - tick;
    return ago === 0 ? " in this tick" : ` ${ago} ${ago === 1 ? "tick" : "ticks"} ago`;
  }
}
