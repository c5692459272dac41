/** Has a shell that is at its prompt run a program. Typing its path would feed whatever else is reading the keyboard. */
import { platform } from "../base/platform.js";
import type { Computer } from "../computer/index.js";
import { Refusal } from "./messages.js";

/** A computer that spends this much without a shell taking the request is busy with a program. A boot takes far less. */
const BUSY_FUEL = 8_000_000;

const CHECK_MS = 20;

const waiting = new WeakMap<Computer, { readonly path: string; isTaken: boolean }>();

export function takeProgram(computer: Computer): string | undefined {
  const request = waiting.get(computer);
  waiting.delete(computer);
  if (request) request.isTaken = true;
  return request?.path;
}

/** Answers whether a shell took it. If not, it is withdrawn, so it never runs later. */
export async function requestRun(computer: Computer, path: string): Promise<boolean> {
  if (!computer.queueEvent("moonrack_run") && !computer.isOn) throw new Refusal("invalid", "The computer is off.");
  const { processor } = computer;
  const request = { path, isTaken: false };
  waiting.set(computer, request);
  let start = processor.fuel;
  while (waiting.get(computer) === request && processor.isBusy && processor.fuel - start < BUSY_FUEL) {
    const { isTerminating } = processor;
    await new Promise<void>((resolve) => platform.setTimer(CHECK_MS, resolve));
    if (isTerminating) start = processor.fuel;
  }
  if (waiting.get(computer) === request) waiting.delete(computer);
  return request.isTaken;
}
