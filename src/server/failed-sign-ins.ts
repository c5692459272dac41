import ipaddr from "ipaddr.js";
import { LRUCache } from "lru-cache";
import { stopwatch } from "../base/clock.js";
import { Meter } from "../base/meter.js";
import { overLimit } from "../base/settings/index.js";

const MINUTE_MS = 60_000;
const REMEMBERED_ADDRESSES = 50_000;

/** What counts as one address for a limit. An IPv6 subscriber has at least a whole /64. */
export function blockOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(":") : parsed.toString();
}

/** Holds each address to `signInAttempts` failures a minute. */
export class FailedSignIns {
  private readonly meters = new LRUCache<string, Meter>({ max: REMEMBERED_ADDRESSES });
  private readonly costMs: number;

  constructor(signInAttempts: number) {
    this.costMs = MINUTE_MS / signInAttempts;
  }

  /** Why an address may not try now, if it may not. */
  refusalFor(address: string): string | undefined {
    const seconds = Math.ceil((this.meters.get(blockOf(address))?.debtMs ?? 0) / 1000);
    if (seconds === 0) return undefined;
    return overLimit(`Too many failed sign-ins. Try again in ${seconds} s`, "signInAttempts");
  }

  count(address: string): void {
    // The last failure that is allowed is the one that runs up a debt.
    const meter = this.meters.get(blockOf(address)) ?? new Meter(MINUTE_MS - this.costMs, stopwatch);
    meter.spend(this.costMs);
    this.meters.set(blockOf(address), meter);
  }
}
