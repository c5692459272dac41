/** What the server and a worker process say to each other. */

import type { Settings } from "../../base/settings/index.js";
import type { EngineName } from "../../lua/index.js";
import { type Answer, Refusal } from "../../protocol/index.js";
import type { Bridge, Medium, Packet } from "../../world/medium.js";
import { dataOf, type FlatPacket, flatten, type PacketData, unflatten } from "../packets.js";
import type { User } from "../store/accounts.js";
import type { ComputerRecord } from "../store/directory.js";
import type { HoldMessage } from "../worker/held-packets.js";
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
export interface Account extends Pick<User, "id" | "grants" | "groups"> {
  readonly settings: Settings;
}

export type BridgeMessage =
  | { readonly type: "subscribe" | "unsubscribe"; readonly network: string; readonly channel: number }
  | { readonly type: "packet"; readonly packet: FlatPacket };

/** Why a worker gives up a computer: it no longer exists, or it may run again some day, here or elsewhere. */
export type Eviction = "destroyed" | "released";

/** A message with a `request` number is answered by a `reply` or a `failure`. */
export type ToWorker = { readonly request?: number } & (
  | { readonly type: "start"; readonly setup: WorkerSetup }
  | { readonly type: "account"; readonly account: Account }
  /** Takes on a computer, or brings one into line with its record. Its owner's `account` comes first. */
  | { readonly type: "place"; readonly record: ComputerRecord }
  /** For a computer that has been destroyed. */
  | { readonly type: "evict"; readonly id: number }
  /** Hibernates all of a user's computers as of one moment. With `mayStay` they run on, and it fails, if that fails. */
  | { readonly type: "release"; readonly user: string; readonly mayStay?: boolean }
  /** Copies the `Parts` of a user that have changed since the last time. Answers with the length of each, by name. */
  | { readonly type: "capture"; readonly user: string }
  /** Answers with the next bytes of those parts, end to end, so that no message is large. */
  | { readonly type: "readCapture"; readonly user: string }
  /** Answers with their `DiskChanges` since the last of these or `capture`, or with nothing if they need a capture. */
  | { readonly type: "takeChanges"; readonly user: string }
  | { readonly type: "answer"; readonly answer: Answer }
  | HoldMessage
  /** Computers may run until this `machineTime`. */
  | { readonly type: "permit"; readonly until: number }
  | { readonly type: "command"; readonly id: number; readonly command: Command }
  /** The most of a core that each unit of `userCpu` may have: see `fairness.ts`. */
  | { readonly type: "ceiling"; readonly ceiling: number }
  | { readonly type: "stop" }
  | BridgeMessage
);

export interface Report {
  readonly type: "report";
  /** What each unit of `userCpu` can get here, if that is less than anybody wants. */
  readonly level: number;
  readonly rssBytes: number;
  /** What is thought to be alive in its heap. */
  readonly heapBytes: number;
  /** Since the last report. */
  readonly droppedPackets: number;
}

export interface UserBytes {
  readonly user: string;
  readonly bytes: number;
}

/** What a worker asks of the server. It gets an `answer`. */
export type Question = {
  readonly request: number;
} /** In a cluster: is answered once what a computer has saved is in NATS. */ & (
  | { readonly type: "confirm"; readonly id: number }
  /** Asks for one of its users to be moved, and is answered with whether one was. */
  | { readonly type: "crowded"; readonly users: readonly UserBytes[] }
);

export type FromWorker =
  | Answer
  | { readonly type: "event"; readonly id: number; readonly event: HostEvent }
  | Question
  | { readonly type: "fault"; readonly id: number | undefined; readonly detail: string }
  | Report
  | BridgeMessage;

export const unavailable = (): Refusal =>
  new Refusal("unavailable", "The computer cannot be reached just now. Try again in a moment.");

/** Collects what is said in one step of the event loop, so that it crosses as one write. */
export class Outbox<Message> {
  private batch: Message[] = [];

  constructor(private readonly send: (batch: Message[]) => void) {}

  post(message: Message): void {
    if (this.batch.push(message) === 1) queueMicrotask(this.flush);
  }

  private readonly flush = (): void => {
    const { batch } = this;
    this.batch = [];
    this.send(batch);
  };
}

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
