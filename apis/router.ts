/** The native half of `router`: connections by number. The ROM builds handles, clients and callbacks on it. */

import { overLimit } from "../src/base/settings/index.js";
import { HttpError } from "../src/computer/http/index.js";
import type { Addon, Computer } from "../src/computer/index.js";
import { Connection } from "../src/computer/router/connection.js";
import { textOf, toJson, tooLarge } from "../src/computer/router/data.js";
import { type Datastore, type Dial, LONGEST_NAME, sizeOf } from "../src/computer/router/wire.js";
import { arg, defineApi, LuaError, type LuaTable, luaMethod, reserveMemory, spendFuel } from "../src/lua/index.js";
import { checkHeaders, REQUEST_FUEL } from "./http.js";

const SEND_FUEL = 2000;

function headersOf(address: string, headers: LuaTable, { settings }: Computer): Record<string, string> {
  try {
    const list = checkHeaders({ address, headers }, settings);
    return Object.fromEntries(list.map(([name, value]) => [name.toLowerCase(), textOf(value)]));
  } catch (error) {
    throw error instanceof HttpError ? new LuaError(error.message) : error;
  }
}

const routerApi = defineApi<RouterAddon>("router", {
  /**
   * Starts connecting, and returns the connection's number. What happens to it arrives as `router` events with that
   * number: messages from the relay, and last `end` with a code and a reason.
   */
  connect: luaMethod([arg.string, arg.view, arg.view, arg.optional(arg.integer)], (router, ...args) =>
    router.computer.outside("router.connect", () => router.connect(...args)),
  ),

  /** Sends an operation, to the unique ids in `at` if that is given, and never to those in `omit`. */
  send: luaMethod([arg.optional(arg.integer), arg.string, arg.raw, arg.raw, arg.raw], (router, id, op, ...rest) => {
    if (op.length > LONGEST_NAME) throw new LuaError(`An operation's name is at most ${LONGEST_NAME} characters`);
    const [data, at, omit] = rest.map((value) => toJson(value, router.computer.settings));
    // An empty table is an object in JSON.
    const listOf = (targets: unknown): unknown => targets && Object.values(targets);
    return router.send(id, "op", { op: textOf(op), data, at: listOf(at), omit: listOf(omit) });
  }),

  /** Checks a whole datastore, and publishes what it now has for one key. */
  store: luaMethod([arg.optional(arg.integer), arg.view, arg.string], (router, id, table, name) => {
    const datastore = router.datastoreOf(table);
    if (name.length > router.computer.settings.routerDatastore) throw tooLarge("routerDatastore");
    const key = textOf(name);
    return router.send(id, "store", { key, value: Object.hasOwn(datastore, key) ? datastore[key] : null });
  }),

  /** Leaves once what was sent has reached the relay. */
  close: luaMethod([arg.integer], (router, id) =>
    router.computer.outside("router.close", () => router.connections.get(id)?.close()),
  ),
});

/** Gives one computer `router` and `timer`, at each boot at which `isGranted` says so. */
export class RouterAddon implements Addon {
  readonly connections = new Map<number, Connection>();

  constructor(
    readonly computer: Computer,
    private readonly dial: Dial,
    private readonly isGranted: () => boolean = () => true,
  ) {}

  start(): ReturnType<Addon["start"]> {
    return this.isGranted() ? { router: routerApi.bind(this) } : {};
  }

  stop(): void {
    for (const connection of this.connections.values()) connection.abandon();
  }

  heldBytes(): number {
    return [...this.connections.values()].reduce((bytes, { unconfirmedBytes }) => bytes + unconfirmedBytes, 0);
  }

  /** Closes every connection, and resolves when all that was sent has reached its relay. */
  async flush(): Promise<void> {
    this.stop();
    await Promise.all([...this.connections.values()].map(({ over }) => over));
  }

  /** @param previous The handle's last connection, which may still be closing. */
  connect(address: string, table: LuaTable, store: LuaTable, previous: number | undefined): number {
    const { computer, connections } = this;
    if (!this.isGranted()) throw new LuaError("The router grant has been withdrawn");
    if (connections.size >= computer.settings.routerHandles) {
      throw new LuaError(overLimit("Too many router handles are connected", "routerHandles"));
    }
    spendFuel(REQUEST_FUEL);
    const headers = headersOf(address, table, computer);
    const call = { address: textOf(address), headers, datastore: this.datastoreOf(store) };
    const connection = new Connection(computer, this.dial, call, connections.get(previous ?? 0)?.over);
    connections.set(connection.id, connection);
    void connection.over.then(() => connections.delete(connection.id));
    return connection.id;
  }

  send(id: number | undefined, event: "op" | "store", payload: object): Promise<void> | undefined {
    const size = sizeOf(payload);
    spendFuel(SEND_FUEL + size);
    if (size > this.computer.settings.routerMessageSize) throw tooLarge("routerMessageSize");
    reserveMemory(size);
    return this.computer.outside("router.send", () => this.connections.get(id ?? 0)?.send(event, payload, size));
  }

  datastoreOf(table: LuaTable): Datastore {
    const { settings } = this.computer;
    const pairs: [string, string][] = [];
    let room = settings.routerDatastore;
    for (const [key, value] of table.entries()) {
      if (typeof key !== "string" || typeof value !== "string") throw new LuaError("A datastore holds only strings");
      room -= key.length + value.length + 1;
      if (room < 0) throw tooLarge("routerDatastore");
      pairs.push([textOf(key), textOf(value)]);
    }
    const datastore = Object.fromEntries(pairs);
    spendFuel(settings.routerDatastore - room);
    if (sizeOf(datastore) > settings.routerDatastore) throw tooLarge("routerDatastore");
    return datastore;
  }
}
