import { setTimeout as sleep } from "node:timers/promises";
import { KEYS } from "../../src/computer/terminal/index.js";
import type { User } from "./harness.js";

const KEY_INTERVAL_MS = 500;
const PROMPT = "> ";

/**
 * Types a character and rubs it out until it is stopped. From `start` to `end` it times each key until the screen that
 * it changed arrives.
 * Each typist keeps a beat of their own, or every stall would leave more of them typing in step.
 */
export async function type(
  { client, computers: [computer] }: User,
  start: number,
  end: number,
  stopped: AbortSignal,
): Promise<number[]> {
  const delays: number[] = [];
  let column = -1;
  let echoed = (): void => {};
  const stop = client.on("screen", ({ cursor }) => cursor.x === column && echoed());
  const first = performance.now() + Math.random() * 2 * KEY_INTERVAL_MS;
  for (let count = 0; !stopped.aborted || count % 2 === 1; count++) {
    await sleep(Math.max(0, first + count * KEY_INTERVAL_MS - performance.now()));
    const sent = performance.now();
    column = count % 2 === 0 ? PROMPT.length + 1 : PROMPT.length;
    const input =
      count % 2 === 0 ? ({ type: "char", text: "l" } as const) : ({ type: "key", key: KEYS.backspace } as const);
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`Computer ${computer} did not echo a key.`)), 60_000);
      echoed = () => resolve(clearTimeout(timer));
      client.send("input", { computer, input });
    });
    if (sent >= start && sent < end) delays.push(performance.now() - sent);
  }
  stop();
  return delays;
}
