/** Lets Socket.IO clients into a room. It listens on no port: its host checks origins, and hands it requests. */
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { Server, type Socket } from "socket.io";
import { textOf } from "../../computer/router/data.js";
import { CODE, MESSAGE_OVERHEAD, RouterError } from "../../computer/router/wire.js";
import type { Identity, MemberPeer, Room } from "./room.js";

/** Throws a `RouterError` to refuse. */
export type Authenticate = (request: IncomingMessage, token: string | undefined) => Promise<Identity>;

const SIGN_IN_MS = 10_000;
/** How long a connection that is being closed has to take its last message. */
const LINGER_MS = 1000;
/** Room for what Socket.IO wraps a message in, so that the room is the one to refuse it, with a reason. */
const ENVELOPE_BYTES = 65_536;

/** A member says who it is in Socket.IO's `auth`, or else in HTTP headers of the same names. */
function helloOf({ handshake: { auth, headers } }: Socket): Record<string, unknown> {
  const header = (name: string): string | undefined => headers[name] && textOf(String(headers[name]));
  const token = header("token") ?? /^Bearer (.+)$/i.exec(headers.authorization ?? "")?.[1];
  return { token, unique: header("unique"), name: header("name"), game: header("game"), ...auth };
}

function hangUp({ conn }: Socket): void {
  setTimeout(() => conn.close(true), LINGER_MS).unref();
}

export class Relay {
  /** Socket.IO attaches to a server. This one only ever hears the requests that are passed on to it. */
  private readonly httpServer = createServer((_, response) => response.writeHead(404).end());
  private readonly io: Server;
  private readonly tried = new WeakSet<object>();

  constructor(
    private readonly room: Room,
    private readonly authenticate: Authenticate,
  ) {
    const { routerMessageSize, routerDatastore, routerMembers } = room.settings;
    this.io = new Server(this.httpServer, {
      serveClient: false,
      connectTimeout: SIGN_IN_MS,
      maxHttpBufferSize: Math.max(routerMessageSize, routerDatastore) + ENVELOPE_BYTES,
      allowRequest: (_, answer) => answer("The relay is full", this.io.engine.clientsCount < 4 * routerMembers),
    });
    this.io.use((socket, next) => {
      this.signIn(socket).then(
        () => next(),
        (error) => {
          const { code, message } = error instanceof RouterError ? error : new RouterError(1011, "Internal error");
          next(Object.assign(new Error(message), { data: { code } }));
          hangUp(socket);
        },
      );
    });
    this.io.on("connection", (socket) => this.admit(socket));
  }

  handleRequest(request: IncomingMessage, response: ServerResponse): void {
    this.httpServer.emit("request", request, response);
  }

  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    // Socket.IO keeps a socket for another path open for a while, and does not listen for its errors.
    socket.on("error", () => socket.destroy());
    this.httpServer.emit("upgrade", request, socket, head);
  }

  close(): void {
    this.room.close();
    // The members' last messages are written first.
    setImmediate(() => this.io.engine.close());
  }

  private async signIn(socket: Socket): Promise<void> {
    if (this.tried.has(socket.conn)) throw new RouterError(CODE.malformed, "A connection may sign in only once");
    this.tried.add(socket.conn);
    const hello = helloOf(socket);
    socket.data = await this.authenticate(socket.request, typeof hello.token === "string" ? hello.token : undefined);
    this.room.check(hello, socket.data);
  }

  private admit(socket: Socket): void {
    let unsent = 0;
    socket.conn.on("drain", () => {
      unsent = 0;
    });
    const peer: MemberPeer = {
      message(event, payload, size) {
        unsent += size + MESSAGE_OVERHEAD;
        socket.emit(event, payload);
      },
      isBehind: () => unsent > this.room.settings.routerBacklog,
      ended(code, reason) {
        socket.emit("close", { code, reason });
        socket.disconnect();
        hangUp(socket);
      },
    };
    try {
      const member = this.room.join(helloOf(socket), socket.data, peer);
      socket.onAny((event, payload, done) => member.send(event, payload, typeof done === "function" ? done : () => {}));
      socket.on("disconnect", () => {
        member.leave();
        hangUp(socket);
      });
    } catch (error) {
      // Another took its place between signing in and now.
      if (!(error instanceof RouterError)) throw error;
      peer.ended(error.code, error.message);
    }
  }
}
