/** A worker process of `moonrack serve`. */
import { inspect } from "node:util";
import { stopwatch } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { Queue } from "../../base/queue.js";
import { tuneCollector } from "../../node/collector.js";
import { Refusal } from "../../protocol/index.js";
import type { FromWorker, ToWorker, WorkerSetup } from "../hosting/messages.js";
import { type Batch, listenToServer, Pipe } from "../hosting/pipe.js";
import { loadPlugins } from "../plugins.js";
import { Worker } from "./worker.js";

tuneCollector();

/** Placing thousands of computers takes seconds, in which the worker must still report that it is alive. */
const LONGEST_READ_MS = 50;

const { post, ask, receive } = new Pipe<FromWorker, ToWorker>({
  write: (batch) => process.send?.(batch, () => {}),
  handle,
  fault: (error, message) =>
    post({ type: "fault", id: "id" in message ? message.id : undefined, detail: inspect(error) }),
});

let worker: Worker;
const inbox = new Queue<Batch<ToWorker>[number]>();
/** Messages wait while the worker is starting, and for good once it is stopping. */
let isReading = true;

listenToServer<ToWorker>((batch) => {
  const isBehind = inbox.length > 0;
  for (const message of batch) inbox.push(message);
  if (!isBehind) read();
});

function read(): void {
  const end = stopwatch() + LONGEST_READ_MS;
  while (isReading && inbox.length > 0 && stopwatch() < end) receive(inbox.take());
  if (isReading && inbox.length > 0) setImmediate(read);
}

function handle(message: ToWorker): unknown {
  if (message.type !== "start" && message.type !== "stop") return worker.handle(message);
  isReading = false;
  if (message.type === "start") return start(message.setup);
  return void worker.close().then((isSaved) => exitWhenSent(isSaved ? 0 : 1));
}

/** Answers the name of the plugins' game, if they have one. */
async function start(setup: WorkerSetup): Promise<string | undefined> {
  try {
    worker = new Worker(setup, await loadPlugins(setup.plugins), post, ask);
  } catch (error) {
    exitWhenSent(0);
    throw new Refusal("internal", messageOf(error));
  }
  isReading = true;
  setImmediate(read);
  return worker.plugins.game?.name;
}

function exitWhenSent(status: number): void {
  setImmediate(() => process.send?.([], () => process.exit(status)));
}
