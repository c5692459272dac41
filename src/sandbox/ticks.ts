/**
 * Tells how many of a sandbox's ticks ago a handle was revoked. One handle may be in many sandboxes and knows none of
 * them, so revocations are numbered, and each sandbox notes how far the numbers had got as its ticks began.
 */

const REMEMBERED = 512;

let revocations = 0;

export const nextRevocation = (): number => ++revocations;

export class Ticks {
  private count = 0;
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

  /** Words to follow a verb, such as " 3 ticks ago". There are none for a sandbox that has never ticked. */
  describe(revocation: number): string {
    if (this.count === 0) return "";
    if (revocation <= this.forgotten) return " long ago";
    const mark = this.marks.find(({ revocations }) => revocations >= revocation);
    if (mark === undefined) return " in this tick";
    const ago = this.count - mark.tick + 1;
    return ` ${ago} ${ago === 1 ? "tick" : "ticks"} ago`;
  }
}
