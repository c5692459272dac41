import { EventEmitter } from "node:events";
import { nuid } from "@nats-io/transport-node";
import { machineTime } from "../../node/machine-time.js";
import type { Table } from "../store/store.js";
import type { NodeLoad, NodeRecord } from "./tables.js";

/** The part of its lease for which a node runs computers. The rest allows for clocks that run at different rates. */
const USABLE = 0.8;

/**
 * A node's right to run computers.
 *
 * The node counts from before it asks for a renewal, and the others from after they have seen it, each on its own
 * monotonic clock. So it has stopped before any of them ends its lease, and no two clocks are ever compared.
 */
export class Lease extends EventEmitter<{ renewed: [until: number]; regained: []; lost: [] }> {
  readonly address = nuid.next();
  /** It is replaced when the lease is lost. */
  id = nuid.next();
  /** Whether the node takes on more sites. */
  accepting = true;
  /** What the next renewal tells the others. */
  load: NodeLoad | undefined;
  private isRegistered = false;
  private until = -Infinity;
  /** Since when each other node has been seen not to renew. */
  private readonly lastSeen = new Map<string, { readonly beat: number; readonly since: number }>();

  constructor(
    private readonly nodes: Table<NodeRecord>,
    readonly leaseMs: number,
    private readonly now = machineTime,
  ) {
    super();
  }

  get isHeld(): boolean {
    return this.now() < this.until;
  }

  /** The other nodes that will take sites. */
  get peers(): NodeRecord[] {
    return this.nodes.values().filter(({ id, accepting }) => accepting && id !== this.id);
  }

  isAlive(address: string): boolean {
    return this.nodes.values().some((node) => node.address === address);
  }

  /** Renews the lease, then ends those of others that have run out. After a loss, the next call takes a new one. */
  async renew(): Promise<void> {
    const { id, address, leaseMs, load } = this;
    const asked = this.now();
    let isLost = false;
    try {
      await this.nodes.update(id, (record) => {
        isLost = this.isRegistered && !record;
        return isLost
          ? undefined
          : { id, address, leaseMs, load, accepting: this.accepting, beat: (record?.beat ?? 0) + 1 };
      });
    } catch (error) {
      // If NATS was away for all, the others get a whole lease in which to come back, and lose nothing.
      this.lastSeen.clear();
      throw error;
    }
    if (isLost) {
      this.id = nuid.next();
      this.isRegistered = false;
      this.until = -Infinity;
      this.emit("lost");
      return;
    }
    const isRegained = !this.isHeld;
    if (isRegained) this.lastSeen.clear();
    this.isRegistered = true;
    this.until = asked + USABLE * leaseMs;
    this.emit("renewed", this.until);
    if (isRegained) this.emit("regained");
    await this.endOverdue();
  }

  /** If the others cannot be told now, the next renewal tells them. */
  async stopAccepting(): Promise<void> {
    this.accepting = false;
    await this.nodes.update(this.id, (record) => record && { ...record, accepting: false }).catch(() => {});
  }

  /** For a node that runs nothing any more. */
  async resign(): Promise<void> {
    this.until = -Infinity;
    await this.nodes.remove(this.id);
  }

  private async endOverdue(): Promise<void> {
    for (const id of this.lastSeen.keys()) if (!this.nodes.get(id)) this.lastSeen.delete(id);
    for (const { id, beat, leaseMs } of this.nodes.values()) {
      const seen = this.lastSeen.get(id);
      if (seen?.beat !== beat) this.lastSeen.set(id, { beat, since: this.now() });
      else if (this.now() - seen.since >= leaseMs) {
        await this.nodes.update(id, (record) => (record?.beat === beat ? undefined : record));
      }
    }
  }
}
