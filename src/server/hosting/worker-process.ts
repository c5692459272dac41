import { type ChildProcess, fork } from "node:child_process";
import { createInterface } from "node:readline";
import type { Logger } from "pino";
import { COLLECTOR_OPTIONS } from "../../node/collector.js";
import { packagePath } from "../../node/paths.js";
import { lowerPriority } from "../../node/priority.js";
import { answer, PendingRequests } from "../../protocol/index.js";
import type { Medium } from "../../world/medium.js";
import { ForeignPacket } from "../packets.js";
import type { HostEvent } from "./host.js";
import {
  type FromWorker,
  Outbox,
  ProcessBridge,
  type Question,
  type Report,
  type ToWorker,
  unavailable,
  type WorkerSetup,
} from "./messages.js";

export interface WorkerListener {
  event(id: number, event: HostEvent): void;
  report(report: Report): void;
  question(question: Question): Promise<unknown>;
  exit(): void;
}

/** Packets and input for a worker that has this much unread are dropped. */
const BACKLOG_BYTES = 64 * 1024 * 1024;
const MESSAGE_BYTES = 256;

/** Loading its code and plugins can take long on a busy machine, so a worker has this much longer to first speak. */
const STARTING_SECONDS = 60;

/** Every key and screen passes through the main process, which should not wait for a core behind busy scripts. */
const NICENESS = 10;

const weigh = (message: ToWorker): number => MESSAGE_BYTES + (message.type === "packet" ? message.packet[0].length : 0);

/** One life of one worker process. */
export class WorkerProcess {
  /** Rejects if it cannot start, as when a plugin fails to load. */
  readonly started: Promise<unknown>;
  /** Resolves with whether it ended in good order, with everything saved. */
  readonly exited: Promise<boolean>;
  isAlive = true;
  private readonly child: ChildProcess;
  private readonly log: Logger;
  private readonly bridge: ProcessBridge;
  private readonly outbox = new Outbox<ToWorker>((batch) => this.write(batch));
  private readonly pending = new PendingRequests();
  private backlog = 0;
  private silentSeconds = -STARTING_SECONDS;

  constructor(
    setup: WorkerSetup,
    medium: Medium,
    log: Logger,
    private readonly listener: WorkerListener,
  ) {
    const { workerMemory, workerTimeout } = setup.settings;
    const inherited = process.execArgv.filter((option) => !/^--(inspect|max-old-space-size)/.test(option));
    this.child = fork(packagePath("dist/computers.worker.js"), {
      execArgv: [...inherited, `--max-old-space-size=${workerMemory}`, ...COLLECTOR_OPTIONS],
      serialization: "advanced",
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    lowerPriority(this.child, NICENESS);
    this.log = log.child({ worker: this.pid });
    for (const input of [this.child.stdout, this.child.stderr]) {
      if (input) createInterface({ input }).on("line", (line) => this.log.warn({ line }, "worker output"));
    }
    this.child.on("message", (batch: FromWorker[]) => this.read(batch));
    this.child.on("error", (err) => this.log.error({ err }, "worker error"));
    // Counting ticks, and not time, spares the workers when it is the server itself that was held up.
    const watchdog = setInterval(() => {
      if (++this.silentSeconds <= workerTimeout) return;
      this.log.error("worker is silent (limit: workerTimeout)");
      this.child.kill("SIGKILL");
    }, 1000);
    this.exited = new Promise((resolve) => {
      this.child.once("close", (status, signal) => {
        this.isAlive = false;
        clearInterval(watchdog);
        medium.disconnect(this.bridge);
        this.pending.rejectAll(unavailable());
        if (status !== 0) this.log.error({ status, signal }, "worker died");
        listener.exit();
        resolve(status === 0);
      });
    });
    this.started = this.ask({ type: "start", setup });
    this.bridge = new ProcessBridge(
      medium,
      (message) => (message.type === "packet" ? this.offer(message) : this.post(message)),
      (packet) => medium.transmit(new ForeignPacket(packet), this.bridge),
    );
    medium.connect(this.bridge);
  }

  get pid(): number {
    return this.child.pid ?? 0;
  }

  post(message: ToWorker): void {
    if (this.isAlive) this.outbox.post(message);
  }

  /** Posts a message that may be lost, unless the worker is far behind. */
  offer(message: ToWorker): void {
    if (this.backlog < BACKLOG_BYTES) this.post(message);
  }

  ask(message: ToWorker): Promise<unknown> {
    if (!this.isAlive) return Promise.reject(unavailable());
    return this.pending.ask((request) => this.post({ ...message, request }));
  }

  private write(batch: ToWorker[]): void {
    const bytes = batch.reduce((sum, message) => sum + weigh(message), 0);
    this.backlog += bytes;
    this.child.send(batch, () => {
      this.backlog -= bytes;
    });
  }

  private read(batch: readonly FromWorker[]): void {
    this.silentSeconds = 0;
    for (const message of batch) {
      switch (message.type) {
        case "reply":
        case "failure":
          this.pending.settle(message);
          break;
        case "event":
          this.listener.event(message.id, message.event);
          break;
        case "confirm":
        case "crowded":
          void answer(message.request, () => this.listener.question(message), {
            send: (answer) => this.post({ type: "answer", answer }),
            fault: (err) => this.log.error({ err }, "internal error"),
          });
          break;
        case "report":
          this.listener.report(message);
          break;
        case "fault":
          this.log.error({ computer: message.id, detail: message.detail }, "internal error");
          break;
        default:
          if (this.isAlive) this.bridge.take(message);
      }
    }
  }
}
