import { ENTRY_WEIGHT, LONGEST_SHARED_SOURCE, REMEMBERED_SOURCE } from "../runtime/compilations.js";
import { detach, vm } from "../runtime/vm.js";

/** Characters of source that one cache may hold. Compiled forms weigh up to about 150 times their source. */
const CAPACITY = 2 * REMEMBERED_SOURCE;

interface Entry<Compiled> {
  readonly source: string;
  readonly compiled: Compiled;
  /** The edition of the last `Compilations` that was seen to have it, which spares looking there again. */
  paidIn: number;
}

/**
 * Remembers what patterns or formats compile to, for every machine of the process. Compiled forms never change, and
 * fuel goes by each machine's own `Compilations`, so no script can tell what is in here.
 */
export class CompileCache<Compiled> {
  private readonly entries = new Map<string, Entry<Compiled>>();
  private weight = 0;
  /** One long source is kept apart, so that it does not push out the rest. */
  private long: Entry<Compiled> | undefined = undefined;

  constructor(private readonly compile: (source: string) => Compiled) {}

  /** For a call that has paid already, and is resumed. */
  get(source: string): Compiled {
    return this.entryFor(source).compiled;
  }

  /** `get`, charging for a source that compiles to this many parts, unless the machine has lately paid for it. */
  getAndPay(source: string, parts: number): Compiled {
    const entry = this.entryFor(source);
    const { compilations } = vm.universe;
    if (entry.paidIn !== compilations.edition) {
      compilations.pay(source, parts);
      entry.paidIn = compilations.edition;
    }
    return entry.compiled;
  }

  private entryFor(source: string): Entry<Compiled> {
    if (source.length <= LONGEST_SHARED_SOURCE) return this.entries.get(source) ?? this.add(source);
    if (this.long?.source !== source) this.long = this.newEntry(source);
    return this.long;
  }

  private add(source: string): Entry<Compiled> {
    this.weight += source.length + ENTRY_WEIGHT;
    if (this.weight > CAPACITY) {
      this.entries.clear();
      this.weight = source.length + ENTRY_WEIGHT;
    }
    const entry = this.newEntry(source);
    this.entries.set(entry.source, entry);
    return entry;
  }

  private newEntry(text: string): Entry<Compiled> {
    const source = detach(text);
    return { source, compiled: this.compile(source), paidIn: 0 };
  }
}
