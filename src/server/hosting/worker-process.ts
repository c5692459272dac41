import type { Logger } from "pino";
import type { Medium } from "../../world/medium.js";
import { ForeignPacket } from "../packets.js";
import { Child } from "./child.js";
import {
  type BridgeMessage,
  type FromWorker,
  ProcessBridge,
  type ToWorker,
  unavailable,
  type WorkerSetup,
} from "./messages.js";

/** What is left for the pool to act on. */
export type ToPool = Exclude<FromWorker, BridgeMessage | { readonly type: "fault" }>;

/** Packets and input for a worker that has this much unread are dropped. */
const BACKLOG_BYTES = 64 * 1024 * 1024;
const MESSAGE_BYTES = 256;

const weigh = (message: ToWorker): number => MESSAGE_BYTES + (message.type === "packet" ? message.packet[0].length : 0);

/** One life of one worker process. */
export class WorkerProcess extends Child<ToWorker, FromWorker> {
  /** Resolves with the name of the plugins' game, if they have one. Rejects if it cannot start, as when one fails to load. */
  readonly started: Promise<string | undefined>;
  private readonly bridge: ProcessBridge;
  private backlog = 0;

  constructor(
    setup: WorkerSetup,
    private readonly medium: Medium,
    log: Logger,
    private readonly onMessage: (message: ToPool) => unknown,
    private readonly onExit: () => void,
  ) {
    const { workerMemory: heapMebibytes, workerTimeout: silentSeconds } = setup.settings;
    super({ role: "worker", script: "computers.worker.js", heapMebibytes, silentSeconds, gone: unavailable }, log);
    this.started = this.ask({ type: "start", setup }) as Promise<string | undefined>;
    this.bridge = new ProcessBridge(
      medium,
      (message) => (message.type === "packet" ? this.offer(message) : this.post(message)),
      (packet) => medium.transmit(new ForeignPacket(packet), this.bridge),
    );
    medium.connect(this.bridge);
  }

  /** Posts a message that may be lost, unless the worker is far behind. */
  offer(message: ToWorker): void {
    if (this.backlog < BACKLOG_BYTES) this.post(message);
  }

  protected override write(batch: ToWorker[]): void {
    const bytes = batch.reduce((sum, message) => sum + weigh(message), 0);
    this.backlog += bytes;
    super.write(batch, () => {
      this.backlog -= bytes;
    });
  }

  protected ended(): void {
    this.medium.disconnect(this.bridge);
    this.onExit();
  }

  protected handle(message: FromWorker): unknown {
    switch (message.type) {
      case "fault":
        return this.log.error({ computer: message.id, detail: message.detail }, "internal error");
      case "packet":
      case "subscribe":
      case "unsubscribe":
        return this.isAlive && this.bridge.take(message);
      default:
        return this.onMessage(message);
    }
  }
}
