/** One computer's use of the internet, from boot to shutdown. Network code is loaded at its first request. */

import pLimit, { type LimitFunction } from "p-limit";
import { UsageError } from "../../base/errors.js";
import {
  type Allowance,
  type Context,
  HttpError,
  type HttpRequest,
  type HttpResponse,
  type HttpSettings,
  type Resolver,
  type Socket,
  type SocketListener,
  type Target,
} from "../../base/http.js";
import { platform } from "../../base/platform.js";
import { overLimit } from "../../base/settings/index.js";

/** What the host spends on a request that is waiting or under way, apart from its headers and bodies. */
const REQUEST_OVERHEAD = 2048;
const MIB = 1024 * 1024;

/** The memory that a request holds until it ends. */
export function costOf({ url, headers, body = "" }: Target & { body?: string }): number {
  const bytes = REQUEST_OVERHEAD + url.href.length + body.length;
  return headers.reduce((sum, [name, value]) => sum + name.length + value.length, bytes);
}

/** Node's errors can name the host's addresses and files, so a script gets only the game's words for them. */
function explain(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof UsageError) return new HttpError(error.message);
  const code = String((error as { code?: string }).code);
  if (code === "ETIMEDOUT") return new HttpError("Timed out");
  if (code === "HPE_HEADER_OVERFLOW") return new HttpError(overLimit("Response is too large", "httpHeaders"));
  const isTls = /CERT|SSL|TLS|EPROTO|SIGNATURE/.test(code);
  return new HttpError(isTls ? "Could not create a secure connection" : "Could not connect");
}

export class HttpClient {
  isClosed = false;
  private requestBytes = 0;
  private connecting = 0;
  /** Most computers never make a request. */
  private slots: LimitFunction | undefined;
  private readonly underWay = new Set<AbortController>();
  private readonly sockets = new Set<Socket>();

  /** @param charge Told whenever `heldBytes` grows by itself. */
  constructor(
    readonly settings: HttpSettings,
    private readonly charge: (bytes: number) => void,
    private readonly resolve?: Resolver,
    readonly allowance?: Allowance,
  ) {}

  get heldBytes(): number {
    let bytes = this.requestBytes;
    for (const socket of this.sockets) bytes += socket.heldBytes;
    return bytes;
  }

  /** Whether `request` and `check` may be called. */
  get hasRoomForRequest(): boolean {
    const { slots, settings } = this;
    return !slots || slots.activeCount + slots.pendingCount < settings.httpRequests + settings.httpQueue;
  }

  /** Whether `connect` may be called. */
  get hasRoomForSocket(): boolean {
    return this.connecting + [...this.sockets].filter((socket) => socket.isOpen).length < this.settings.httpWebsockets;
  }

  /** Like `check` and `connect`, it rejects only with `HttpError`. */
  async request(request: HttpRequest): Promise<HttpResponse> {
    if ((request.body?.length ?? 0) > this.settings.httpUpload) {
      throw new HttpError(overLimit("Request body is too large", "httpUpload"));
    }
    this.allowance?.carry(request.body?.length ?? 0);
    return this.inTurn(request, async (context) => (await platform.network()).request(request, context));
  }

  /** Finds whether the rules permit a URL, without connecting to it. */
  async check(target: Target): Promise<void> {
    await this.inTurn(target, async (context) => (await platform.network()).check(target.url, context));
  }

  async connect(target: Target, listener: SocketListener): Promise<void> {
    for (const socket of this.sockets) if (!socket.isOpen && socket.heldBytes === 0) this.sockets.delete(socket);
    this.connecting++;
    try {
      await this.attempt(target, async (context) => (await platform.network()).connect(target, listener, context));
    } finally {
      this.connecting--;
    }
  }

  /** Cancels every request and closes every socket. */
  close(): void {
    this.isClosed = true;
    for (const controller of this.underWay) controller.abort(new HttpError("Cancelled"));
    for (const socket of this.sockets) socket.close();
  }

  /** Waits for one of the `httpRequests` slots. */
  private inTurn<Result>(target: Target, work: (context: Context) => Promise<Result>): Promise<Result> {
    const bytes = costOf(target);
    this.requestBytes += bytes;
    this.slots ??= pLimit(this.settings.httpRequests);
    return this.slots(() => this.attempt(target, work)).finally(() => {
      this.requestBytes -= bytes;
    });
  }

  /** Does network work under a timeout. That is in real time whatever the computer's clock, as the network is. */
  private async attempt<Result>({ timeout }: Target, work: (context: Context) => Promise<Result>): Promise<Result> {
    if (this.isClosed) throw new HttpError("Cancelled");
    this.allowance?.admit();
    const controller = new AbortController();
    const { signal } = controller;
    const startTimer = () => platform.setTimer(timeout * 1000, () => controller.abort(new HttpError("Timed out")));
    let cancelTimer = startTimer();
    // Looking up a name cannot be cancelled, so the work is raced as well as signalled.
    const aborted = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    let held = 0;
    const hold = (bytes: number) => {
      signal.throwIfAborted();
      // A computer that is waiting for an event runs no census, so downloads need a bound of their own.
      if (this.heldBytes + bytes > this.settings.memory * MIB) {
        throw new HttpError(overLimit("Response is too large", "memory"));
      }
      this.allowance?.carry(bytes);
      held += bytes;
      this.requestBytes += bytes;
      this.charge(bytes);
    };
    const progress = () => {
      cancelTimer();
      if (this.underWay.has(controller)) cancelTimer = startTimer();
    };
    const adopt = (socket: Socket) => void this.sockets.add(socket);
    const context = { settings: this.settings, resolve: this.resolve, signal, progress, hold, adopt };
    this.underWay.add(controller);
    try {
      return await Promise.race([aborted, work(context)]);
    } catch (error) {
      throw explain(error);
    } finally {
      cancelTimer();
      this.underWay.delete(controller);
      this.requestBytes -= held;
    }
  }
}
