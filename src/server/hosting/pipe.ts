import { type Answer, answer, isAnswer, PendingRequests } from "../../protocol/index.js";

/** A message with a `request` number is answered by a `reply` or a `failure`. */
export type Batch<Message> = ((Message & { readonly request?: number }) | Answer)[];

export interface PipeOptions<Out, In> {
  write(batch: Batch<Out>): void;
  /** Gives the result, or a promise of it. */
  handle(message: In): unknown;
  fault(error: unknown, message: In): void;
}

/** Either end of the pipe between the server and a process of its own. Each end may ask the other. */
export class Pipe<Out extends object, In extends { readonly type: string }> {
  readonly pending = new PendingRequests();
  private batch: Batch<Out> = [];

  constructor(private readonly options: PipeOptions<Out, In>) {}

  /** What is said in one step of the event loop crosses as one write. */
  readonly post = (message: Out | Answer): void => {
    if (this.batch.push(message) === 1) queueMicrotask(() => this.options.write(this.batch.splice(0)));
  };

  readonly ask = (message: Out): Promise<unknown> => this.pending.ask((request) => this.post({ ...message, request }));

  /** Acts on a message from the other end. */
  readonly receive = (message: Batch<In>[number]): void => {
    const { handle, fault } = this.options;
    if (isAnswer(message)) this.pending.settle(message);
    else
      void answer(message.request, () => handle(message), { send: this.post, fault: (error) => fault(error, message) });
  };
}

/** For a process that the server has started. */
export function listenToServer<Message>(receive: (batch: Batch<Message>) => void): void {
  process.on("message", receive);
  // Without its server, it must not keep running what a new server may start.
  process.on("disconnect", () => process.exit(0));
  // A terminal or a service manager signals every process at once, and the server stops its own in good order.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
}
