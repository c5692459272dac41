/** The server's own relay: on Socket.IO for outside members, and through the workers for hosted computers. */
import type { IncomingMessage } from "node:http";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { RealClock } from "../computer/index.js";
import { isSameRelay } from "../computer/router/address.js";
import { type Call, CODE, MESSAGE_OVERHEAD, RouterError } from "../computer/router/wire.js";
import { Refusal } from "../protocol/index.js";
import type { Extension } from "./extensions.js";
import type { Relay } from "./relay/relay.js";
import { type Identity, type Member, Room } from "./relay/room.js";
import type { Server } from "./server.js";
import type { User } from "./store/accounts.js";

/** Between a hosted computer's connection, which has the number `line`, and the relay. */
export type ToRelay = { readonly line: number } & (
  | { readonly action: "dial"; readonly call: Call }
  | { readonly action: "send"; readonly event: string; readonly payload: object }
  | { readonly action: "close" }
);

export type FromRelay =
  /** The address is not this server's, so the worker connects to it. */
  | { readonly action: "elsewhere" }
  | { readonly action: "message"; readonly event: string; readonly payload: unknown; readonly size: number }
  | { readonly action: "done" }
  | { readonly action: "ended"; readonly code: number; readonly reason: string };

/** What a hosted script may give as the address, so that it need not know the real one. */
const THIS_SERVER = "server";

const mayRoute = (user: User | undefined): user is User =>
  user !== undefined && !user.suspended && (user.admin || user.grants.includes("router"));

function identityOf(user: User | undefined, ip: string): Identity {
  if (mayRoute(user)) return { ip, admin: user.admin, user: user.name };
  throw new RouterError(CODE.forbidden, "This needs the router grant: moonrack user set NAME --grant router");
}

/** The members that are computers on this server's workers. */
class HostedMembers {
  private readonly byComputer = new Map<number, Map<number, Member>>();

  constructor(
    private readonly server: Server,
    private readonly room: Room,
  ) {
    server.host.on("event", (id, event) => {
      if (event.type === "placed") this.forget(id);
      else if (event.type === "extension" && event.name === "router") this.receive(id, event.data as ToRelay);
    });
    server.directory.computers.on("change", (id, record) => record || this.forget(Number(id)));
  }

  private forget(id: number): void {
    for (const member of this.byComputer.get(id)?.values() ?? []) member.leave();
    this.byComputer.delete(id);
  }

  private receive(id: number, message: ToRelay): void {
    const { line } = message;
    const members = this.byComputer.get(id);
    if (message.action === "dial") this.dial(id, line, message.call);
    else if (message.action === "send") {
      members?.get(line)?.send(message.event, message.payload, () => this.post(id, line, { action: "done" }));
    } else {
      members?.get(line)?.leave();
      members?.delete(line);
    }
  }

  /** Resolves once the worker has taken the message, or has been found to have lost the computer. */
  private async post(id: number, line: number, message: FromRelay): Promise<void> {
    const command = { type: "extension", name: "router", data: { line, ...message } } as const;
    await this.server.host.ask(id, command).catch(() => this.receive(id, { line, action: "close" }));
  }

  private isOwn(address: string): boolean {
    const { url, options } = this.server;
    const names = [url, ...options.origins].filter((name) => URL.canParse(name));
    return (
      address === THIS_SERVER ||
      (URL.canParse(address) && names.some((name) => isSameRelay(new URL(name), new URL(address))))
    );
  }

  private dial(id: number, line: number, { address, headers, datastore }: Call): void {
    if (!this.isOwn(address)) return void this.post(id, line, { action: "elsewhere" });
    const { accounts, directory, settings } = this.server;
    const members = this.byComputer.get(id) ?? new Map<number, Member>();
    const ended = (code: number, reason: string): void => void this.post(id, line, { action: "ended", code, reason });
    let unread = 0;
    const message = async (event: string, payload: unknown, size: number): Promise<void> => {
      unread += size + MESSAGE_OVERHEAD;
      await this.post(id, line, { action: "message", event, payload, size });
      unread -= size + MESSAGE_OVERHEAD;
    };
    try {
      const identity = identityOf(accounts.withId(directory.computers.get(id)?.owner ?? ""), "127.0.0.1");
      const peer = { message, ended, isBehind: () => unread > settings.routerBacklog };
      this.byComputer.set(id, members.set(line, this.room.join({ ...headers, datastore }, identity, peer)));
    } catch (error) {
      if (!(error instanceof RouterError)) throw error;
      ended(error.code, error.message);
    }
  }
}

export const router: Extension = (server) => {
  const { routes, authenticator, accounts } = server;
  const room = new Room(server.settings, new RealClock());
  new HostedMembers(server, room);

  async function authenticate(request: IncomingMessage, token: string | undefined): Promise<Identity> {
    if (token === undefined) throw new RouterError(CODE.unauthorised, "The relay needs a token");
    try {
      return identityOf(await authenticator.signIn(request, token), authenticator.addressOf(request));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new RouterError(error.code === "limit" ? CODE.overLimit : CODE.unauthorised, error.message);
    }
  }

  accounts.users.on("change", (name, user, previous) => {
    if (mayRoute(user) && user.tokenHash === previous?.tokenHash && user.admin === previous.admin) return;
    for (const member of room.members.values()) {
      if (member.identity.user === name) member.expel(CODE.unauthorised, "Your token or your grant has changed");
    }
  });

  // Socket.IO is loaded only once somebody asks for it.
  let relay: Promise<Relay> | undefined;
  const open = (): Promise<Relay> => {
    relay ??= import("./relay/relay.js").then(({ Relay }) => new Relay(room, authenticate));
    return relay;
  };
  routes.app.all("/socket.io/*", async ({ env }) => {
    (await open()).handleRequest(env.incoming, env.outgoing);
    return RESPONSE_ALREADY_SENT;
  });
  routes.upgrades.set("/socket.io/", async (...upgrade) => (await open()).handleUpgrade(...upgrade));
  return { close: async () => (await relay)?.close() };
};
