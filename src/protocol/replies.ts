/**
 * Requests and their replies, over any channel that carries plain data: a WebSocket, a pipe to another process, NATS.
 * One end numbers its requests with `PendingRequests`, and the other passes each one to `answer`.
 */
import { type FailureCode, Refusal } from "./messages.js";

export type Answer =
  | { readonly type: "reply"; readonly request: number; readonly result?: unknown }
  | { readonly type: "failure"; readonly request: number; readonly code: FailureCode; readonly message: string };

export const isAnswer = (message: { readonly type: string }): message is Answer =>
  message.type === "reply" || message.type === "failure";

/** The requests that have been sent and not yet answered. An answer to any other is ignored. */
export class PendingRequests {
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private last = 0;

  /** `send` gets the request's number, and may answer it at once. A failure rejects with a `Refusal`. */
  ask(send: (request: number) => void): Promise<unknown> {
    const request = ++this.last;
    return new Promise((resolve, reject) => {
      this.waiting.set(request, { resolve, reject });
      send(request);
    });
  }

  settle(answer: Answer): void {
    const waiting = this.waiting.get(answer.request);
    this.waiting.delete(answer.request);
    if (answer.type === "reply") waiting?.resolve(answer.result);
    else waiting?.reject(new Refusal(answer.code, answer.message));
  }

  rejectAll(error: Error): void {
    for (const { reject } of this.waiting.values()) reject(error);
    this.waiting.clear();
  }
}

export const failureOf = (request: number, { code, message }: Refusal): Answer => ({
  type: "failure",
  request,
  code,
  message,
});

export interface Responder {
  send(answer: Answer): void;
  /** Told of any error but a `Refusal`. Whoever asked learns only that there was one. */
  fault(error: unknown): void;
  /** Told of every failure, also of a message that had no number, and so gets no answer. */
  refused?(refusal: Refusal, request: number | undefined): void;
}

/** Does the work of a request, and sends its result or failure. If that has to wait, so does the returned promise. */
export function answer(request: number | undefined, work: () => unknown, to: Responder): Promise<void> | undefined {
  const reply = (result: unknown): void => {
    if (request !== undefined) to.send({ type: "reply", request, result });
  };
  const fail = (error: unknown): void => {
    if (!(error instanceof Refusal)) to.fault(error);
    const refusal = error instanceof Refusal ? error : new Refusal("internal", "Internal error");
    to.refused?.(refusal, request);
    if (request !== undefined) to.send(failureOf(request, refusal));
  };
  try {
    const result = work();
    if (result instanceof Promise) return result.then(reply, fail);
    reply(result);
  } catch (error) {
    fail(error);
  }
  return undefined;
}
