import type { Stored } from "./part-store.js";

/** A node's lease, under an id that is never used again once the record has been removed. */
export interface NodeRecord {
  readonly id: string;
  /** Where its process takes messages. */
  readonly address: string;
  /** Grows with each renewal. */
  readonly beat: number;
  readonly leaseMs: number;
  /** False once it is draining or stopping. */
  readonly accepting: boolean;
  readonly load?: NodeLoad;
}

export interface NodeLoad {
  readonly workers: number;
  /** The cores that its sites use. */
  readonly cpu: number;
  readonly computers: number;
  /** Whether any worker is out of time. */
  readonly isSaturated: boolean;
  /** The memory that its emptiest worker can take on. */
  readonly room: number;
}

/** Who runs a site, and what it would be restored from. One write checks the first and sets the second. */
export interface Claim {
  /** The id of a lease, which may have ended. */
  readonly holder?: string;
  readonly checkpoint?: Stored;
  /** The address of a node that is holding packets for it until it runs again. */
  readonly packetsAt?: string;
  /** The lease that it was given up for. */
  readonly offeredTo?: string;
}

export interface ClusterRecord {
  readonly id: string;
  /** The machine whose world the cluster was made from. */
  readonly founder: string;
  /** False until all of that world has been copied. */
  readonly ready: boolean;
  /** In hex. All nodes share it, so that what `string.dump` made on one loads on another. */
  readonly dumpKey: string;
}

export const THE_CLUSTER = "charter";

export const NODES = "nodes";
export const CLAIMS = "tenures";
export const CLUSTERS = "charters";
export const IDS = "ids";
