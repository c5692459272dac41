import { ENTRY_WEIGHT, LONGEST_SHARED_SOURCE, REMEMBERED_SOURCE } from "../runtime/compilations.js";
import { detach } from "../runtime/vm.js";

/** Characters of source that one cache may hold. Compiled forms weigh up to about 150 times their source. */
const CAPACITY = 2 * REMEMBERED_SOURCE;

/**
 * Remembers what patterns or formats compile to, for every machine of the process. Compiled forms never change, and
 * fuel goes by each machine's own `Compilations`, so no script can tell what is in here.
 */
export class CompileCache<Compiled> {
  private readonly entries = new Map<string, Compiled>();
  private weight = 0;
  private long: { source: string; compiled: Compiled } | undefined;

  constructor(private readonly compile: (source: string) => Compiled) {}

  get(source: string): Compiled {
    if (source.length > LONGEST_SHARED_SOURCE) return this.getLong(source);
    return this.entries.get(source) ?? this.add(source);
  }

  private add(source: string): Compiled {
    this.weight += source.length + ENTRY_WEIGHT;
    if (this.weight > CAPACITY) {
      this.entries.clear();
      this.weight = source.length + ENTRY_WEIGHT;
    }
    const copy = detach(source);
    const compiled = this.compile(copy);
    this.entries.set(copy, compiled);
    return compiled;
  }

  /** One long source is kept apart, so that it does not push out the rest. */
  private getLong(source: string): Compiled {
    if (this.long?.source !== source) {
      const copy = detach(source);
      this.long = { source: copy, compiled: this.compile(copy) };
    }
    return this.long.compiled;
  }
}
