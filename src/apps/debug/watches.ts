/** Data breakpoints. Each is on one key of one table, which is another object after every rewind. */
import {
  followPath,
  hasComputedKeys,
  type Path,
  type Prototype,
  pathTo,
  showKey,
  showValue,
  Table,
  type Value,
  type Write,
} from "../../lua/index.js";
import type { Breakpoints } from "./breakpoints.js";
import type { Breakpoint } from "./choices.js";
import type { Course, Position } from "./course.js";
import type { Finding, Place, Seeker } from "./seeker.js";
import type { Appointment } from "./traveller.js";

export class Watch {
  /** Finds the table again when the run passes the last position at which it was known. */
  anchor: Appointment | undefined;

  constructor(
    readonly subject: number,
    public table: Table | undefined,
    readonly key: Value,
    public breakpoint?: Breakpoint,
  ) {}

  anchorAt(position: Position, course: Course): void {
    const machineNow = () => course.subjects().find(({ id }) => id === this.subject)?.machine;
    const machine = machineNow();
    const path: Path | undefined = this.table && machine && pathTo(machine, this.table);
    if (!path) return;
    const keep = (): undefined => {
      const later = machineNow();
      const found = later && followPath(later, path);
      this.table = found instanceof Table ? found : undefined;
    };
    this.anchor = { position, keep };
  }

  /** Whether a function could write its key without a native's help. */
  concerns(prototype: Prototype): boolean {
    return prototype.constants.includes(this.key as string) || hasComputedKeys(prototype);
  }
}

export function describeWrite({ table, key, before, frame, pc }: Write, breakpoints: readonly number[]): Finding {
  const text = `${showKey(key)}: ${showValue(before, true)} → ${showValue(table.get(key), true)}`;
  return { reason: "data breakpoint", text, breakpoints, shown: { call: frame, pc } };
}

/** A list's elements are moved by natives, which any function may call. */
const isEverywhere = ({ key }: Watch): boolean => typeof key !== "string";

/** Stops after a write to a table that is known. */
export const watching = (watch: Watch, breakpoints: Breakpoints): Seeker => ({
  subject: watch.subject,
  keys: [watch.key],
  everywhere: () => isEverywhere(watch),
  wrote: ({ table, key }) => table === watch.table && key === watch.key,
  halted(place) {
    const write = place.writes.find(({ table, key }) => table === watch.table && key === watch.key);
    const hits = write && watch.breakpoint ? breakpoints.hits([watch.breakpoint], place) : [];
    return write && hits.length > 0 ? describeWrite(write, hits) : undefined;
  },
});

/** Notes the first and last write of the key in every table, until it is known which table is meant. */
export class WriteHistory implements Seeker {
  readonly subject: number;
  readonly keys: readonly Value[];
  private readonly writes = new WeakMap<Table, { readonly first: Position; last: Position }>();

  constructor(
    readonly watch: Watch,
    private readonly breakpoints: Breakpoints,
  ) {
    this.subject = watch.subject;
    this.keys = [watch.key];
  }

  /** Ask once the run has passed the anchor. */
  get found(): { readonly first: Position; readonly last: Position } | undefined {
    return this.watch.table && this.writes.get(this.watch.table);
  }

  everywhere = (): boolean => isEverywhere(this.watch);
  wrote = ({ key }: Write): boolean => key === this.watch.key;

  halted(place: Place): undefined {
    const { position } = place;
    for (const { table } of place.writes.filter(this.wrote)) {
      if (this.watch.breakpoint && this.breakpoints.hits([this.watch.breakpoint], place).length === 0) continue;
      this.writes.set(table, { first: this.writes.get(table)?.first ?? position, last: position });
    }
  }
}
