import { Queue } from "../base/queue.js";
import { BoundApi, type HostValue, Parcel, weightOf } from "../lua/index.js";

export interface QueuedEvent {
  /** The event's name, then its arguments. */
  readonly values: readonly HostValue[];
  readonly bytes: number;
}

/** What the host spends on an event, or on a table in one, apart from the values in it. */
const OVERHEAD_BYTES = 96;

export function makeEvent(values: readonly HostValue[]): QueuedEvent {
  let bytes = OVERHEAD_BYTES;
  for (let at = 0; at < values.length; at++) bytes += weigh(values[at]);
  return { values, bytes };
}

function weigh(value: HostValue): number {
  if (typeof value !== "object" || value instanceof Parcel) return weightOf(value);
  // A handle, such as an HTTP response, says what it holds.
  if (value instanceof BoundApi) return OVERHEAD_BYTES + ((value.self as { luaBytes?: number })?.luaBytes ?? 0);
  let bytes = OVERHEAD_BYTES;
  if (Array.isArray(value)) for (const part of value) bytes += weigh(part);
  else if (value instanceof Map) for (const [key, part] of value) bytes += weigh(key) + weigh(part);
  else if (value !== null && Object.getPrototypeOf(value) === Object.prototype) {
    for (const key of Object.keys(value)) bytes += weigh(key) + weigh((value as Record<string, HostValue>)[key]);
  }
  return bytes;
}

/** How many events are waiting, and what they weigh. */
interface Load {
  length: number;
  bytes: number;
}

/** Scripts choose names too, so only this many, of this length, are told apart. */
const MOST_KINDS = 256;
const LONGEST_KIND = 64;

const isFull = ({ length, bytes }: Load, event: QueuedEvent, mostEvents: number, mostBytes: number): boolean =>
  length >= mostEvents || (length > 0 && bytes + event.bytes > mostBytes);

const bytesOf = ({ bytes }: QueuedEvent): number => bytes;

const kindOf = (name: HostValue): string => (typeof name === "string" && name.length <= LONGEST_KIND ? name : "");

/**
 * The events that a computer has yet to see, oldest first. Each name has a limit of its own, so a flood of one kind
 * never crowds out an answer of another.
 */
export class EventQueue extends Queue<QueuedEvent> {
  /** Kept from when the queue is first crowded until it is empty, so that the usual event costs no look-up. */
  private kinds: Map<string, Load> | undefined;

  constructor() {
    super(bytesOf);
  }

  /** Whether `event` would take those of its name past a limit. One of any weight fits if it is the only one. */
  isFullFor(event: QueuedEvent, mostEvents: number, mostBytes: number): boolean {
    if (!isFull(this, event, mostEvents, mostBytes)) return false;
    if (!this.kinds) {
      this.kinds = new Map();
      for (const waiting of this.list()) tally(this.kinds, waiting, 1);
    }
    const load = this.kinds.get(kindOf(event.values[0]));
    return load ? isFull(load, event, mostEvents, mostBytes) : this.kinds.size >= MOST_KINDS;
  }

  override push(event: QueuedEvent): void {
    super.push(event);
    if (this.kinds) tally(this.kinds, event, 1);
  }

  override take(): QueuedEvent {
    const event = super.take();
    if (this.length === 0) this.kinds = undefined;
    if (this.kinds) tally(this.kinds, event, -1);
    return event;
  }
}

function tally(kinds: Map<string, Load>, { values, bytes }: QueuedEvent, change: 1 | -1): void {
  const kind = kindOf(values[0]);
  const load = kinds.get(kind) ?? { length: 0, bytes: 0 };
  load.length += change;
  load.bytes += change * bytes;
  if (load.length > 0) kinds.set(kind, load);
  else kinds.delete(kind);
}
