/** The handle that `http.websocket` gives. */

import { messageOf } from "../src/base/errors.js";
import { LONGEST_TIMER_MS, platform } from "../src/base/platform.js";
import { overLimit } from "../src/base/settings/index.js";
import type { HttpClient, Socket, SocketListener } from "../src/computer/http/index.js";
import type { Computer } from "../src/computer/index.js";
import {
  arg,
  defineApi,
  defineSaved,
  type HostResult,
  type HostStep,
  hostStep,
  INTERRUPTED,
  LuaError,
  type LuaValue,
  luaMethod,
  reserveMemory,
  spendFuel,
  values,
  yieldThen,
} from "../src/lua/index.js";

const SEND_FUEL = 2000;
/** Even an empty message is work for the host. */
const MESSAGE_OVERHEAD = 256;
/** What any entry in a table of headers counts for, so that the table cannot be long either. */
export const HEADER_OVERHEAD = 32;

/** What one boot's `http` API is bound to. */
export interface Http {
  readonly computer: Computer;
  readonly client: HttpClient;
}

/** Turns what happens to a socket into a computer's events. */
export class WebSocketHandle implements SocketListener {
  socket: Socket | undefined;
  headers: ReadonlyMap<string, string> = new Map();
  private stopExpecting: (() => void) | undefined;
  private pause: { release: () => void; cancel: () => void } | undefined;

  constructor(
    readonly http: Http,
    readonly address: string,
  ) {}

  get computer(): Computer {
    return this.http.computer;
  }

  get isOpen(): boolean {
    return this.computer.outside("websocket.isOpen", () => this.socket?.isOpen === true);
  }

  /** They outlive the socket, for as long as Lua keeps the handle. */
  get luaBytes(): number {
    let bytes = 0;
    for (const [name, value] of this.headers) bytes += name.length + value.length + HEADER_OVERHEAD;
    return bytes;
  }

  opened(socket: Socket): void {
    this.socket = socket;
    this.headers = socket.headers;
    const instead = ["websocket_closed", this.address, INTERRUPTED];
    this.stopExpecting = this.computer.expectEvent({ stopsClock: false, instead });
    this.computer.queueAnswer("websocket_success", this.address, webSocketApi.bind(this));
  }

  message(bytes: string, isBinary: boolean): void {
    if (this.carry(bytes)) this.computer.queueEvent("websocket_message", this.address, bytes, isBinary);
  }

  /** Counts a message against the allowance. Once that is used up the socket is closed, and the event says why. */
  carry(bytes: string): boolean {
    if (!this.socket?.isOpen) return false;
    try {
      this.http.client.allowance?.carry(bytes.length + MESSAGE_OVERHEAD);
      return true;
    } catch (error) {
      this.socket.close();
      this.closedRemotely(messageOf(error), undefined);
      return false;
    }
  }

  closedRemotely(reason: string | undefined, code: number | undefined): void {
    this.computer.queueAnswer("websocket_closed", this.address, reason && this.computer.adviser.filter(reason), code);
  }

  ended(): void {
    this.resumeClock();
    this.stopExpecting?.();
  }

  /** A virtual clock would jump to a timeout at once, so it stands still until that much real time has passed. */
  pauseClock(seconds: number): void {
    this.resumeClock();
    const cancel = platform.setTimer(Math.min(Math.max(seconds, 0) * 1000, LONGEST_TIMER_MS), () => this.resumeClock());
    this.pause = { release: this.computer.expectEvent({ stopsClock: true }), cancel };
  }

  resumeClock(): void {
    this.pause?.cancel();
    this.pause?.release();
    this.pause = undefined;
  }
}

/** It comes back closed. */
defineSaved("http.WebSocket", WebSocketHandle, {
  save: ({ http, address, headers }) => ({ http, address, headers }),
  restore: ({ http, address, headers = new Map() }) => Object.assign(new WebSocketHandle(http, address), { headers }),
});

function requireOpen({ isOpen }: WebSocketHandle): void {
  if (!isOpen) throw new LuaError("attempt to use a closed file");
}

interface Receive {
  readonly handle: WebSocketHandle;
  readonly timer: number | undefined;
}

const receiveStep: HostStep<Receive> = hostStep("http.receive", onEvent);

function onEvent(state: Receive, [name, subject, ...rest]: readonly LuaValue[]): HostResult {
  const { handle, timer } = state;
  const isMessage = name === "websocket_message" && subject === handle.address;
  const isClosed = name === "websocket_closed" && subject === handle.address && !handle.isOpen;
  const isLate = name === "timer" && timer !== undefined && subject === timer;
  if (!isMessage && !isClosed && !isLate && name !== "terminate") return yieldThen([], receiveStep, state);
  if (timer !== undefined) {
    handle.computer.timers.cancel("timer", timer);
    handle.resumeClock();
  }
  if (name === "terminate") throw new LuaError("Terminated", 0);
  return isMessage
    ? values(...rest.slice(0, 2))
    : values(null, isLate ? "Timed out" : (rest[0] ?? "Connection closed"));
}

export const webSocketApi = defineApi<WebSocketHandle>("http.WebSocket", {
  "receive(seconds): string?, boolean|string":
    "Waits for a message, and returns it and whether it is binary; or nil and the reason, such as 'Timed out'.",
  receive: luaMethod([arg.optional(arg.finite)], (handle, seconds) => {
    requireOpen(handle);
    if (seconds === undefined) return yieldThen([], receiveStep, { handle, timer: undefined });
    handle.pauseClock(seconds);
    return yieldThen([], receiveStep, { handle, timer: handle.computer.timers.startTimer(seconds * 1000) });
  }),

  "send(message, binary)": "Sends a message, as UTF-8 text unless `binary` is true.",
  send: luaMethod([arg.text, arg.optional(arg.boolean)], (handle, message, binary = false) => {
    requireOpen(handle);
    if (message.length > handle.http.client.settings.httpWebsocketMessage) {
      throw new LuaError(overLimit("Message is too large", "httpWebsocketMessage"));
    }
    handle.computer.outside("websocket.send", () => {
      reserveMemory(handle.socket?.costOf(message) ?? 0);
      spendFuel(SEND_FUEL + message.length);
      if (handle.carry(message)) handle.socket?.send(message, binary);
    });
  }),

  "getResponseHeaders(): table<string, string>": "The headers of the response that opened the socket.",
  getResponseHeaders: luaMethod([], ({ headers }) => headers),

  "close()": "Closes the socket. No `websocket_closed` event follows.",
  close: luaMethod([], (handle) => handle.computer.outside("websocket.close", () => handle.socket?.close())),
});
