import type { IncomingMessage } from "node:http";
import { WebSocket } from "ws";
import { stopwatch } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import { Queue } from "../../base/queue.js";
import { overLimit } from "../../base/settings/index.js";
import { CLOSE, Closed, type ServerMessage } from "../../protocol/index.js";
import type { Server } from "../server.js";
import type { Session } from "./session.js";

/** What a translator may do. */
export type Wire = Pick<Connection, "isCongested" | "submit" | "send" | "close">;

/** Stands between a socket's frames and the protocol's messages, so that any protocol gets the same checks. */
export interface Translator {
  /** If it throws, the connection is closed as malformed. */
  receive(frame: Buffer, isBinary: boolean): void;
  deliver(message: ServerMessage): void;
  close?(): void;
}

export type TranslatorFactory = (wire: Wire, request: IncomingMessage) => Translator;

/** What a stranger may send before `hello`. */
const BEFORE_HELLO_BYTES = 32_768;

/** Requests of one session that may be under way at once. With `FILE_CHUNK`, this bounds the replies to come. */
const MOST_UNDER_WAY = 3;

/** With this much unread, a client is sent no more screens or sounds, and its own messages wait. */
const CONGESTED_BYTES = 512 * 1024;
export const CONGESTION_RETRY_MS = 20;
const LONGEST_RETRY_MS = 1000;

/** How long one client's messages are acted on before the others have a turn. */
const TURN_MS = 2;

/** What a frame counts as, apart from its contents. */
const FRAME_BYTES = 64;

/** How long a client has to answer a close before its socket is destroyed. */
const CLOSE_TIMEOUT_MS = 2000;
const LONGEST_REASON = 123;

/** `ws` gives no reason when it closes a socket for a bad frame. */
export class ExplainingSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    const isFault = code !== undefined && code > CLOSE.goingAway && code <= CLOSE.tooLarge;
    const own = code === CLOSE.tooLarge ? overLimit("Frame is too large", "frameSize") : "Malformed WebSocket frame";
    super.close(code, reason ?? (isFault ? own : undefined));
  }
}

/**
 * One WebSocket. Its messages are acted on in order, and only as fast as the user's quotas allow. Until then they
 * wait here and the socket is not read, so a flood is held back by TCP and nothing is lost.
 */
export class Connection {
  readonly closed: Promise<void>;
  isOpen = true;
  /** Bytes about to be sent that another user has paid for. Otherwise anybody could use up this one's bandwidth. */
  prepaid = 0;
  /** Present from a good `hello` on. */
  session: Session | undefined;
  /** Absent while it is being made, when it may already close the connection. */
  private readonly translator: Translator | undefined;
  private readonly heartbeat: NodeJS.Timeout;
  private greeted = false;
  private readonly inbox = new Queue<unknown>();
  private underWay = 0;
  private retry: NodeJS.Timeout | undefined;
  private heard = true;
  /** Set once the client has gone. What it sent before that is still acted on. */
  private peerCode: number | undefined;

  constructor(
    private readonly server: Server,
    private readonly socket: WebSocket,
    readonly request: IncomingMessage,
    makeTranslator: TranslatorFactory,
  ) {
    this.heartbeat = setInterval(() => this.beat(), server.settings.sessionTimeout * 1000);
    this.closed = new Promise((resolve) => {
      socket.once("close", (code) => {
        this.peerCode = code;
        this.proceed();
        resolve();
      });
    });
    socket.on("error", ({ message }) => this.close(CLOSE.malformed, message));
    socket.on("message", (frame: Buffer, isBinary) => this.receive(frame, isBinary));
    socket.on("ping", (data) => this.count(data));
    socket.on("pong", (data) => {
      this.heard = true;
      this.count(data);
    });
    const limitGreeting = (): void => {
      if (this.greeted) request.socket.off("data", limitGreeting);
      else if (request.socket.bytesRead > BEFORE_HELLO_BYTES)
        this.close(CLOSE.tooLarge, "Too much was sent before hello");
    };
    request.socket.on("data", limitGreeting);
    this.translator = makeTranslator(this, request);
  }

  /** Whether the client has much still to read, so that anything that can wait should. */
  get isCongested(): boolean {
    return this.peerCode === undefined && this.socket.bufferedAmount > CONGESTED_BYTES;
  }

  /** Acts on a message of the protocol, as if the client had sent it. The first must be `hello`. */
  submit(message: unknown): void {
    if (!this.isOpen) return;
    if (!this.greeted) return void this.greet(message);
    if (this.inbox.length === 0) queueMicrotask(this.proceed);
    this.inbox.push(message);
  }

  deliver(message: ServerMessage): void {
    if (!this.isOpen) return;
    try {
      this.translator?.deliver(message);
    } catch (error) {
      this.fail(error);
    }
  }

  send(frame: string | Uint8Array): void {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    if (this.socket.bufferedAmount > this.server.settings.sessionBuffer) {
      this.close(CLOSE.tooSlow, overLimit("The client is not reading what it is sent", "sessionBuffer"));
      return;
    }
    this.session?.presence.outgoing.count(0, Math.max(0, frame.length - this.prepaid));
    this.prepaid = Math.max(0, this.prepaid - frame.length);
    this.socket.send(frame);
  }

  close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.end(code, reason);
    this.socket.close(code, reason.replace(/[^ -~]/g, "?").slice(0, LONGEST_REASON));
    // The client's answer must be read, but a flood that goes on regardless is not worth reading for long.
    this.socket.resume();
    setTimeout(() => this.socket.terminate(), CLOSE_TIMEOUT_MS).unref();
  }

  private receive(frame: Buffer, isBinary: boolean): void {
    if (!this.isOpen) return;
    try {
      this.translator?.receive(frame, isBinary);
    } catch (error) {
      this.close(CLOSE.malformed, `Malformed frame: ${messageOf(error)}`);
    }
    this.count(frame);
  }

  /** Even a frame that says nothing is counted, and pings are answered, so those must not pile up either. */
  private count(frame: Buffer): void {
    this.session?.presence.incoming.count(0, FRAME_BYTES + frame.length);
    this.proceed();
  }

  private async greet(message: unknown): Promise<void> {
    this.greeted = true;
    try {
      await this.server.sessions.admit(message, this);
      this.proceed();
    } catch (error) {
      if (error instanceof Closed) this.close(error.code, error.message);
      else this.fail(error);
    }
  }

  private readonly proceed = (): void => {
    const { session, socket } = this;
    if (!this.isOpen || this.retry) return;
    const end = stopwatch() + TURN_MS;
    while (session && this.isOpen && this.underWay < MOST_UNDER_WAY && this.delayMs === 0 && stopwatch() < end) {
      if (this.inbox.length === 0) break;
      const answered = session.handle(this.inbox.take());
      if (!answered) continue;
      this.underWay++;
      answered.then(() => {
        this.underWay--;
        this.proceed();
      });
    }
    if (!this.isOpen) return;
    const { delayMs } = this;
    const isHeld = this.inbox.length > 0 || (this.greeted && !session);
    if (this.peerCode !== undefined && !isHeld) this.end(this.peerCode);
    else if (isHeld || delayMs > 0) socket.pause();
    else if (socket.isPaused) socket.resume();
    // Messages that wait for neither the quota nor an answer have had their turn, and get another soon.
    const isDue = delayMs > 0 || (isHeld && session && this.underWay < MOST_UNDER_WAY);
    if (!isDue || !this.isOpen) return;
    this.retry = setTimeout(
      () => {
        this.retry = undefined;
        this.proceed();
      },
      Math.min(Math.ceil(delayMs), LONGEST_RETRY_MS),
    );
  };

  private get delayMs(): number {
    return this.isCongested ? CONGESTION_RETRY_MS : (this.session?.debtMs ?? 0);
  }

  private beat(): void {
    // A client cannot be heard while it is not being read, which is no fault of its own unless it is not reading.
    const isExcused = this.peerCode !== undefined || (this.socket.isPaused && !this.isCongested);
    if (!this.session) this.close(CLOSE.silent, overLimit("No hello arrived in time", "sessionTimeout"));
    else if (!this.heard && !isExcused) this.close(CLOSE.silent, overLimit("The client is silent", "sessionTimeout"));
    else if (this.peerCode === undefined) this.socket.ping();
    this.heard = false;
  }

  private fail(error: unknown): void {
    this.server.logError(error);
    this.close(CLOSE.internal, "Internal error");
  }

  private end(code: number, reason?: string): void {
    this.isOpen = false;
    clearInterval(this.heartbeat);
    clearTimeout(this.retry);
    this.inbox.clear();
    this.server.sessions.dismiss(this, code, reason);
    this.translator?.close?.();
  }
}
