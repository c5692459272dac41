import { once } from "node:events";
import { createServer, type Server as HttpServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { messageOf, UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import { blockOf } from "../failed-sign-ins.js";
import type { Routes } from "./routes.js";

export interface ListenOptions {
  readonly host: string;
  /** 0 takes any that is free. */
  readonly port: number;
  /** In PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly trustProxy: boolean;
  readonly settings: Pick<Settings, "addressConnections" | "serverConnections" | "sessionTimeout">;
}

const PROBLEMS: Record<string, string> = {
  EADDRINUSE: "the port is already in use. Choose another with --port",
  EACCES: "this user may not use that port. Choose another with --port",
  EADDRNOTAVAIL: "that is not an address of this machine. Choose another with --host",
};

/** The server's port. */
export class Listener {
  private readonly server: HttpServer;
  private readonly sockets = new Map<string, Set<Socket>>();

  constructor(private readonly options: ListenOptions) {
    const { tls, settings } = options;
    const timeout = Math.ceil(settings.sessionTimeout * 1000);
    const timeouts = { headersTimeout: timeout, connectionsCheckingInterval: Math.ceil(timeout / 2) };
    const limits = { ...timeouts, requestTimeout: 10 * timeout };
    try {
      this.server = tls ? createSecureServer({ ...tls, ...limits, handshakeTimeout: timeout }) : createServer(limits);
    } catch (error) {
      throw new UsageError(`--tls-cert and --tls-key must be a certificate and its key, in PEM: ${messageOf(error)}`);
    }
    this.server.maxConnections = settings.serverConnections;
    this.server.on("connection", (socket: Socket) => this.admit(socket));
  }

  /** Where a client on this machine can reach it. */
  get url(): string {
    const { address, port } = this.server.address() as AddressInfo;
    const host = ["0.0.0.0", "::"].includes(address) ? "127.0.0.1" : address.includes(":") ? `[${address}]` : address;
    return `${this.options.tls ? "https" : "http"}://${host}:${port}`;
  }

  async listen(routes: Routes, onError: (error: unknown) => void): Promise<void> {
    const { host, port } = this.options;
    this.server.on("request", routes.answer).on("upgrade", routes.upgrade);
    try {
      await once(this.server.listen(port, host), "listening");
    } catch (error) {
      const problem = PROBLEMS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
      throw new Error(`Cannot listen on ${host}:${port}: ${problem}.`);
    }
    this.server.on("error", onError);
  }

  stopAccepting(): void {
    this.server.close();
  }

  dropConnections(): void {
    for (const sockets of this.sockets.values()) for (const socket of sockets) socket.destroy();
  }

  private admit(socket: Socket): void {
    const block = blockOf(socket.remoteAddress ?? "");
    const sockets = this.sockets.get(block) ?? new Set();
    if (!this.options.trustProxy && sockets.size >= this.options.settings.addressConnections) {
      socket.destroy();
      return;
    }
    this.sockets.set(block, sockets.add(socket));
    socket.once("close", () => {
      sockets.delete(socket);
      if (sockets.size === 0) this.sockets.delete(block);
    });
  }
}
