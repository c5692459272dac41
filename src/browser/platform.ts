/** The platform of pages, Web Workers, and any other runtime that has the web's globals. */
import { compilerScript } from "#assets";
import type { Platform, Thread } from "../base/platform.js";

/** What joins the compiler's script to its thread. */
const ANSWER_REQUESTS = `
  onmessage = ({ data }) => postMessage(...compiler.answer(data, () => performance.now()));
  postMessage("ready");`;

async function startWorker(script: string): Promise<Thread> {
  const url = URL.createObjectURL(new Blob([script, ANSWER_REQUESTS], { type: "text/javascript" }));
  const worker = new Worker(url);
  const reply = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        reject(event);
      };
    });
  await reply().finally(() => URL.revokeObjectURL(url));
  return {
    ask(request) {
      worker.postMessage(request);
      return reply();
    },
    stop: () => worker.terminate(),
  };
}

let mayStartWorkers = true;

/** A content security policy may forbid the worker, and only trying it tells. */
async function startCompiler(): Promise<Thread | undefined> {
  const script = mayStartWorkers && compilerScript();
  const thread = script ? await startWorker(script).catch(() => undefined) : undefined;
  mayStartWorkers = thread !== undefined;
  return thread;
}

/** Browsers make a chain of timers wait 4 ms at each link, and far longer in a hidden tab, but never hold up messages. */
function nextTurn(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

export const defaultPlatform: Platform = {
  now: () => performance.now(),
  date: () => Date.now(),
  timeZoneOffset: (date) => -new Date(date).getTimezoneOffset() * 60_000,
  cpuTime: () => performance.now(),
  setTimer(milliseconds, callback, options) {
    const timer = setTimeout(callback, milliseconds);
    // Outside a browser, a timer is an object that keeps the process alive.
    if (options?.background) (timer as { unref?(): void }).unref?.();
    return () => clearTimeout(timer);
  },
  nextTurn,
  randomSeed: () => Math.floor(Math.random() * 2 ** 32),
  randomBytes: (length) => crypto.getRandomValues(new Uint8Array(length)),
  startCompiler,
  network: () => import("./http.js"),
};
