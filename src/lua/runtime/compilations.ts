/**
 * The patterns and formats that a machine has lately paid to compile. What is compiled is cached for the whole process,
 * but fuel must not depend on other machines, so each keeps a list of its own that is shorter than the cache.
 */
import { detach, spend } from "./vm.js";

/** Of longer sources, only the last is remembered. */
export const LONGEST_SHARED_SOURCE = 512;

/** Characters of source that the list holds, and what an entry counts for besides its source. */
export const REMEMBERED_SOURCE = 8192;
export const ENTRY_WEIGHT = 8;

const COMPILE_FUEL = 100;
const PART_FUEL = 50;

let lastEdition = 0;

export class Compilations {
  /** It changes whenever a source leaves the list, and no other list of the process ever has the same. */
  edition = ++lastEdition;
  private sources = new Set<string>();
  private weight = 0;
  private long = "";

  /** Pays for a source that compiles to this many parts, unless it has been paid for lately. */
  pay(source: string, parts: number): void {
    if (source.length > LONGEST_SHARED_SOURCE ? source === this.long : this.sources.has(source)) return;
    spend(COMPILE_FUEL + PART_FUEL * parts + 2 * source.length);
    if (source.length > LONGEST_SHARED_SOURCE) {
      this.long = detach(source);
      this.edition = ++lastEdition;
      return;
    }
    if (this.weight > REMEMBERED_SOURCE) {
      this.sources.clear();
      this.weight = 0;
      this.edition = ++lastEdition;
    }
    this.sources.add(detach(source));
    this.weight += source.length + ENTRY_WEIGHT;
  }

  save(): object {
    const { sources, weight, long } = this;
    return { sources, weight, long };
  }

  restore(saved: object | undefined): void {
    Object.assign(this, saved);
    this.edition = ++lastEdition;
  }
}
