/** What the server and a worker process say to each other. */

import type { Settings } from "../../base/settings/index.js";
import type { EngineName } from "../../lua/index.js";
import { Refusal } from "../../protocol/index.js";
import type { Bridge, Medium, Packet } from "../../world/medium.js";
import { dataOf, type FlatPacket, flatten, type PacketData, unflatten } from "../packets.js";
import type { User } from "../store/accounts.js";
import type { ComputerRecord } from "../store/directory.js";
import type { WorldRecord } from "../store/worlds.js";
import type { HoldMessage } from "../worker/held-packets.js";
import type { WorldOperation } from "../worlds/operations.js";
import type { SiteLoad } from "./balancing.js";
import type { Command, HostEvent } from "./host.js";

export interface WorkerSetup {
  readonly world: string;
  readonly settings: Settings;
  readonly engine: EngineName | undefined;
  readonly plugins: readonly string[];
  /** In a cluster, a worker runs computers only with a `permit`, and sends every packet on. */
  readonly clustered: boolean;
}

/** What a worker knows of a user. */
export interface Account extends Pick<User, "id" | "grants" | "groups" | "suspended"> {
  readonly settings: Settings;
}

export type BridgeMessage =
  | { readonly type: "subscribe" | "unsubscribe"; readonly network: string; readonly channel: number }
  | { readonly type: "packet"; readonly packet: FlatPacket };

/** Why a worker gives up a computer: it no longer exists, or it may run again some day, here or elsewhere. */
export type Eviction = "destroyed" | "released";

export type ToWorker =
  | { readonly type: "start"; readonly setup: WorkerSetup }
  | { readonly type: "account"; readonly account: Account }
  /** Takes on a shared world, or brings one into line with its record. It comes before its computers. */
  | { readonly type: "placeWorld"; readonly world: WorldRecord }
  /** Follows the computers that a shared world had, and starts them. */
  | { readonly type: "openWorld"; readonly site: string }
  /** Takes on a computer, or brings one into line with its record. */
  | { readonly type: "place"; readonly record: ComputerRecord; readonly account: Account }
  /** For a computer that has been destroyed. */
  | { readonly type: "evict"; readonly id: number }
  /**
   * Pauses a site, or all, for a `release`, and waits for their calls to the game. If the release `isOptional`, and
   * a program would notice it, they run on and the answer is false.
   */
  | { readonly type: "settle"; readonly site?: string; readonly isOptional?: boolean }
  /** Hibernates all of a site's computers as of one moment. With `mayStay` they run on, and it fails, if that fails. */
  | { readonly type: "release"; readonly site: string; readonly mayStay?: boolean }
  /** Copies the `Parts` of a site that have changed since the last time. Answers with the length of each, by name. */
  | { readonly type: "capture"; readonly site: string }
  /** Answers with the next bytes of those parts, end to end, so that no message is large. */
  | { readonly type: "readCapture"; readonly site: string }
  /** Answers with its `DiskChanges` since the last of these or `capture`, or with nothing if it needs a capture. */
  | { readonly type: "takeChanges"; readonly site: string }
  | { readonly type: "operate"; readonly site: string; readonly operation: WorldOperation }
  /** All that another worker, which may be on another node, has last said of its users. */
  | { readonly type: "uses"; readonly source: string; readonly uses: readonly UserUse[] }
  | HoldMessage
  /** Computers may run until this `machineTime`. */
  | { readonly type: "permit"; readonly until: number }
  | { readonly type: "command"; readonly id: number; readonly command: Command }
  /** The most of a core that each unit of `userCpu` may have: see `fairness.ts`. */
  | { readonly type: "ceiling"; readonly ceiling: number }
  | { readonly type: "stop" }
  | BridgeMessage;

export interface Report {
  readonly type: "report";
  /** What each unit of `userCpu` can get here, if that is less than anybody wants. */
  readonly level: number;
  /** The part of the time that it had work. */
  readonly busy: number;
  /** Once a second: the parts of a core that its busier sites have had. */
  readonly sites?: readonly SiteLoad[];
  readonly rssBytes: number;
  /** What is thought to be alive in its heap. */
  readonly heapBytes: number;
  /** Since the last report. */
  readonly droppedPackets: number;
}

/** What a user who is in a shared world takes of their quotas in one worker. */
export interface UserUse {
  readonly user: string;
  /** A part of a core. */
  readonly cpu: number;
  readonly memoryBytes: number;
  readonly diskBytes: number;
  readonly blocks: number;
  /** What each of their meters has counted since the last of these. */
  readonly spentMs: readonly number[];
}

export type SiteBytes = Pick<SiteLoad, "site" | "bytes">;

/** What a worker asks of the server. */
export type Question =
  /** In a cluster: is answered once what a computer has saved is in NATS. */
  | { readonly type: "confirm"; readonly id: number }
  /** Asks for one of its sites to be moved, and is answered with whether one was. */
  | { readonly type: "crowded"; readonly sites: readonly SiteBytes[] }
  /** Asks for an id for a computer that a turtle may place. It is refused if the user has no room for one. */
  | { readonly type: "reserveId"; readonly user: string }
  | { readonly type: "recordComputer"; readonly record: ComputerRecord }
  /** A batch of calls, which is answered with their outcomes. The server looks into neither. */
  | { readonly type: "callGame"; readonly calls: Uint8Array };

export type FromWorker =
  | { readonly type: "event"; readonly id: number; readonly event: HostEvent }
  | Question
  | { readonly type: "fault"; readonly id: number | undefined; readonly detail: string }
  | Report
  | { readonly type: "uses"; readonly uses: readonly UserUse[] }
  | BridgeMessage;

export const unavailable = (): Refusal =>
  new Refusal("unavailable", "The computer cannot be reached just now. Try again in a moment.");

/** Joins a medium to the one in another process. */
export class ProcessBridge implements Bridge {
  constructor(
    private readonly medium: Medium,
    private readonly post: (message: BridgeMessage) => void,
    private readonly deliver: (packet: PacketData) => void,
  ) {}

  receive(packet: Packet): void {
    this.post({ type: "packet", packet: flatten(dataOf(packet)) });
  }

  subscribe(network: string, channel: number): void {
    this.post({ type: "subscribe", network, channel });
  }

  unsubscribe(network: string, channel: number): void {
    this.post({ type: "unsubscribe", network, channel });
  }

  /** Acts on a message from the other side. */
  take(message: BridgeMessage): void {
    if (message.type === "packet") this.deliver(unflatten(message.packet));
    else if (message.type === "subscribe") this.medium.open(message.network, message.channel, this);
    else this.medium.close(message.network, message.channel, this);
  }
}
