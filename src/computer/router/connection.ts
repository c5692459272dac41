/** One connection of one `router` handle, which a computer hears of as `router` events. */

import pDefer from "p-defer";
import { overLimit } from "../../base/settings/index.js";
import { asDelay, encodeUtf8, INTERRUPTED } from "../../lua/index.js";
import type { Computer } from "../index.js";
import { bytesOf, fromJson } from "./data.js";
import { type Call, CODE, type Dial, type Line, MESSAGE_OVERHEAD, type Peer, RouterError } from "./wire.js";

/** How much may be on its way to the relay before the sender has to wait. */
const WINDOW_BYTES = 256 * 1024;

export class Connection implements Peer {
  readonly id: number;
  private readonly ending = pDefer<void>();
  /** Resolves when it is over. */
  readonly over = this.ending.promise;
  unconfirmedBytes = 0;
  private state: "connecting" | "open" | "closing" | "over" = "connecting";
  private line: Line | undefined;
  private isHeard = true;
  private stopExpecting: () => void;
  private resumeSender: (() => void) | undefined;

  /** @param after It connects once this has resolved, so that the last holder of its unique id has left. */
  constructor(
    private readonly computer: Computer,
    dial: Dial,
    call: Call,
    after: Promise<void> | undefined,
  ) {
    this.id = computer.nextTaskId();
    this.stopExpecting = this.expect(true);
    this.connect(dial, call, after).catch((error) => {
      if (error instanceof RouterError) return this.ended(error.code, error.message);
      computer.emit("fault", error);
      this.ended(CODE.broken, "Could not connect");
    });
  }

  /** Returns a promise if the sender should wait for it before sending more. */
  send(event: "op" | "store", payload: object, size: number): Promise<void> | undefined {
    if (this.state !== "open") return undefined;
    const window = Math.min(WINDOW_BYTES, this.computer.settings.routerBacklog / 2);
    const cost = size + MESSAGE_OVERHEAD;
    this.unconfirmedBytes += cost;
    this.line?.send(event, payload, () => {
      this.unconfirmedBytes -= cost;
      if (this.unconfirmedBytes <= window / 2) this.resumeSender?.();
      if (this.state === "closing") this.close();
    });
    if (this.unconfirmedBytes <= window) return undefined;
    return asDelay(
      new Promise((resolve) => {
        this.resumeSender = resolve;
      }),
    );
  }

  /** Leaves as soon as the relay has dealt with all that was sent. */
  close(): void {
    if (this.state === "over") return;
    this.state = "closing";
    if (this.unconfirmedBytes === 0) this.ended(CODE.normal, "Disconnected");
  }

  /** Closes with no more events, because the programs that would hear them have gone. */
  abandon(): void {
    this.isHeard = false;
    this.close();
  }

  message(event: string, payload: unknown): void {
    const { computer, state } = this;
    if (state !== (event === "roster" ? "connecting" : "open")) return;
    if (event === "roster") {
      this.state = "open";
      this.stopExpecting();
      this.stopExpecting = this.expect(false);
    }
    const raw = encodeUtf8(JSON.stringify([event, payload]));
    // An operation is dropped like any other event, but without one of the rest the list of clients would be wrong.
    if (!computer.queueEvent("router", this.id, event, fromJson(payload), raw) && event !== "op") {
      this.ended(CODE.tooSlow, overLimit("Messages were not read in time", "eventQueue"));
    }
  }

  ended(code: number, reason: string): void {
    if (this.state === "over") return;
    this.state = "over";
    this.line?.close();
    if (this.isHeard) this.computer.queueAnswer("router", this.id, "end", code, bytesOf(reason));
    this.resumeSender?.();
    this.stopExpecting();
    this.ending.resolve();
  }

  private expect(stopsClock: boolean): () => void {
    return this.computer.expectEvent({ stopsClock, instead: ["router", this.id, "end", CODE.broken, INTERRUPTED] });
  }

  private async connect(dial: Dial, call: Call, after: Promise<void> | undefined): Promise<void> {
    await after;
    if (this.state === "connecting") this.line = await dial(call, this, this.computer.settings);
    if (this.state === "over") this.line?.close();
  }
}
