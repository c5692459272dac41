/** A worker process of `moonrack serve`. */
import { inspect } from "node:util";
import { stopwatch } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { tuneCollector } from "../../node/collector.js";
import { answer } from "../../protocol/index.js";
import { type FromWorker, Outbox, type ToWorker } from "../hosting/messages.js";
import { Worker } from "./worker.js";

tuneCollector();

const outbox = new Outbox<FromWorker>((batch) => process.send?.(batch, () => {}));
const post = (message: FromWorker): void => outbox.post(message);

let worker: Worker | undefined;
/** What arrives while the worker is starting. */
const early: ToWorker[] = [];
/** Batches that have yet to be gone through, and how much of the first has been. */
const batches: ToWorker[][] = [];
let received = 0;

/** Placing thousands of computers takes seconds, in which the worker must still report that it is alive. */
const LONGEST_READ_MS = 50;

process.on("message", accept);
// Without its server, a worker must not keep running computers that a new server may start.
process.on("disconnect", () => process.exit(0));
// A terminal or a service manager signals every process at once, and the server stops its workers in good order.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

function accept(batch: ToWorker[]): void {
  if (batches.push(batch) === 1) read();
}

function read(): void {
  const end = stopwatch() + LONGEST_READ_MS;
  while (batches.length > 0 && stopwatch() < end) {
    if (received < batches[0].length) receive(batches[0][received++]);
    else {
      batches.shift();
      received = 0;
    }
  }
  if (batches.length > 0) setImmediate(read);
}

function receive(message: ToWorker): void {
  if (message.type === "start") void start(message);
  else if (!worker) early.push(message);
  else if (message.type === "stop") void stop(worker);
  else handle(worker, message);
}

async function start({ setup, request = 0 }: ToWorker & { type: "start" }): Promise<void> {
  try {
    worker = await Worker.start(setup, post);
  } catch (error) {
    post({ type: "failure", request, code: "internal", message: messageOf(error) });
    exitWhenSent();
    return;
  }
  post({ type: "reply", request, result: worker.plugins.game?.name });
  early.splice(0).forEach(receive);
}

async function stop(stopping: Worker): Promise<void> {
  worker = undefined;
  exitWhenSent((await stopping.close()) ? 0 : 1);
}

function exitWhenSent(status = 0): void {
  setImmediate(() => process.send?.([], () => process.exit(status)));
}

function handle(running: Worker, message: Parameters<Worker["handle"]>[0]): void {
  const id = "id" in message ? message.id : undefined;
  const fault = (error: unknown): void => post({ type: "fault", id, detail: inspect(error) });
  void answer(message.request, () => running.handle(message), { send: post, fault });
}
