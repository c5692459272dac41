/**
 * The account that makes `s = s .. line` cost only as much as the line.
 *
 * V8 joins two strings as a rope, at no cost, and copies the rope into one run of bytes when it is first read. Usually
 * that copy is paid for at the join. When a long string is grown again and again, though, only the last of them is ever
 * read, so each of those joins pays for what it adds, and whatever reads a long string pays for a copy that is owed.
 * Nothing can tell a rope from a run, so they are known by their lengths. That can only make a script pay too soon.
 */
import { Table } from "./table.js";
import { charge, checkSize, reserveString, STRING_BYTES, spend } from "./vm.js";

/** Keeping the account takes about as long as this many instructions. */
const ENTRY_FUEL = 60;

/** How many strings there are of each length. */
type Counts = Table | undefined;

const countOf = (counts: Counts, length: number): number => (counts?.getNumber(length) as number | undefined) ?? 0;

/** Takes one from a count, and answers whether there was one to take. */
function takeOne(counts: Counts, length: number): boolean {
  const count = countOf(counts, length);
  if (count > 0) counts?.setNumber(length, count > 1 ? count - 1 : undefined);
  return count > 0;
}

function addOne(counts: Counts, length: number): Table {
  const table = counts ?? new Table();
  table.setNumber(length, countOf(table, length) + 1);
  return table;
}

export class Ropes {
  /** The results of joins that have not been grown further. Each may be grown once without paying for a copy. */
  private growing: Counts = undefined;
  /** The results of joins whose copy has not been paid for. */
  private unpaid: Counts = undefined;
  /** A length of which none is unpaid, which saves a look-up for each character of a string that is being read. */
  private paidLength = 0;

  get areAllPaid(): boolean {
    return this.unpaid === undefined;
  }

  unpaidOf(length: number): number {
    return countOf(this.unpaid, length);
  }

  /** Pays for a string that is about to be joined from pieces. Like `reserve`, it can throw. */
  reserveJoin(length: number, longestPiece: number): void {
    const grows = countOf(this.growing, longestPiece) > 0;
    checkSize(length);
    reserveString(grows ? length - longestPiece : length);
    spend(ENTRY_FUEL);
    if (grows) {
      takeOne(this.growing, longestPiece);
      this.unpaid = addOne(this.unpaid, length);
      this.paidLength = 0;
    }
    this.growing = addOne(this.growing, length);
  }

  isPaid(length: number): boolean {
    if (length !== this.paidLength && this.unpaidOf(length) === 0) this.paidLength = length;
    return length === this.paidLength;
  }

  pay(length: number): void {
    if (this.isPaid(length)) return;
    takeOne(this.unpaid, length);
    charge(STRING_BYTES + length);
    spend(length >> 5);
  }

  /** For a census that has copied out and counted every rope. */
  clear(): void {
    this.growing = this.unpaid = undefined;
  }

  save(): { growing: Counts; unpaid: Counts } {
    return { growing: this.growing, unpaid: this.unpaid };
  }

  restore(saved: ReturnType<Ropes["save"]> | undefined): void {
    Object.assign(this, saved);
  }
}
