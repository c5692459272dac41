import { once } from "node:events";
// The global of this name is a getter, which costs as much as reading the time.
import { performance } from "node:perf_hooks";
import { compilerScript } from "#assets";
import type { Platform, Thread } from "../base/platform.js";

/** What joins the compiler's script to its thread. */
const ANSWER_REQUESTS = `
  const { parentPort } = require("node:worker_threads");
  parentPort.on("message", (request) => parentPort.postMessage(...compiler.answer(request, () => performance.now())));
  parentPort.postMessage("ready");`;

async function startCompiler(): Promise<Thread> {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // The host's own options, such as a loader or `--input-type`, would slow the worker down or break it. It has no
  // `resourceLimits`, because passing those can abort the process. The parser counts its own memory.
  const worker = new Worker(compilerScript() + ANSWER_REQUESTS, { eval: true, execArgv: [] });
  const reply = async (): Promise<unknown> => {
    worker.ref();
    const [message] = await once(worker, "message");
    worker.unref();
    return message;
  };
  await reply();
  return {
    ask(request) {
      worker.postMessage(request);
      return reply();
    },
    stop: () => void worker.terminate(),
  };
}

export const defaultPlatform: Platform = {
  now: () => performance.now(),
  date: () => Date.now(),
  timeZoneOffset: (date) => -new Date(date).getTimezoneOffset() * 60_000,
  cpuTime() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
  setTimer(milliseconds, callback, options) {
    const timer = setTimeout(callback, milliseconds);
    if (options?.background) timer.unref();
    return () => clearTimeout(timer);
  },
  nextTurn: (callback) => void setImmediate(callback),
  randomSeed: () => Math.floor(Math.random() * 2 ** 32),
  randomBytes: (length) => process.getBuiltinModule("node:crypto").randomBytes(length),
  startCompiler,
  network: () => import("./http/index.js"),
};
