import type { Logger } from "pino";
import type { Answer } from "../../protocol/index.js";
import type { Medium } from "../../world/medium.js";
import { ForeignPacket } from "../packets.js";
import { Child } from "./child.js";
import type { HostEvent } from "./host.js";
import {
  type FromWorker,
  ProcessBridge,
  type Question,
  type Report,
  type ToWorker,
  type UserUse,
  unavailable,
  type WorkerSetup,
} from "./messages.js";

export interface WorkerListener {
  event(id: number, event: HostEvent): void;
  report(report: Report): void;
  uses(uses: readonly UserUse[]): void;
  question(question: Question): Promise<unknown>;
  exit(): void;
}

/** Packets and input for a worker that has this much unread are dropped. */
const BACKLOG_BYTES = 64 * 1024 * 1024;
const MESSAGE_BYTES = 256;

const weigh = (message: ToWorker): number => MESSAGE_BYTES + (message.type === "packet" ? message.packet[0].length : 0);

/** One life of one worker process. */
export class WorkerProcess extends Child<ToWorker, Exclude<FromWorker, Answer>> {
  /** Resolves with the name of the plugins' game, if they have one. Rejects if it cannot start, as when one fails to load. */
  readonly started: Promise<string | undefined>;
  private readonly bridge: ProcessBridge;
  private backlog = 0;

  constructor(
    setup: WorkerSetup,
    private readonly medium: Medium,
    log: Logger,
    private readonly listener: WorkerListener,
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
    this.listener.exit();
  }

  protected receive(message: Exclude<FromWorker, Answer>): void {
    switch (message.type) {
      case "event":
        this.listener.event(message.id, message.event);
        break;
      case "confirm":
      case "crowded":
      case "reserveId":
      case "recordComputer":
      case "callGame":
        this.answer(message.request, () => this.listener.question(message));
        break;
      case "report":
        this.listener.report(message);
        break;
      case "uses":
        this.listener.uses(message.uses);
        break;
      case "fault":
        this.log.error({ computer: message.id, detail: message.detail }, "internal error");
        break;
      default:
        if (this.isAlive) this.bridge.take(message);
    }
  }
}
