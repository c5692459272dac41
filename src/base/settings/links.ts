/** The limits of `--network` and of `router`. */
import { setting } from "./define.js";

export const LINK_LIMITS = {
  /** Modem messages kept while the server is away, and those waiting for busy computers. */
  linkBuffer: setting.whole(16 * 1024 * 1024),
  /** Seconds of silence after which a client gives up a connection and makes a new one. */
  linkTimeout: setting.number(45, 0.1, 86_400),
  /** Seconds that an exit waits for a lost server, if there are messages to send. */
  linkFlushTime: setting.number(10, 0, 86_400),
  /** One packet of the raw protocol, and so one file. On a server, also `frameSize`. */
  rawPacketSize: setting.whole(16 * 1024 * 1024, 1024, 256 * 1024 * 1024),
  /** Connections that one computer has to relays. */
  routerHandles: setting.whole(8),
  /** One operation, as JSON. */
  routerMessageSize: setting.whole(128 * 1024, 1024, 16 * 1024 * 1024),
  /** Nesting of an operation's data. */
  routerDepth: setting.whole(64, 1, 256),
  /** One member's datastore, as JSON. */
  routerDatastore: setting.whole(16 * 1024, 2, 1024 * 1024),
  /** Members of a relay. */
  routerMembers: setting.whole(256, 1),
  /** Members of one user, on a server. */
  routerUserMembers: setting.whole(32, 1),
  /** Messages a second that a relay passes on for one member. */
  routerMessages: setting.number(2000, 1),
  /** Bytes a second that a relay passes on for one member, counting every copy. */
  routerBandwidth: setting.number(4 * 1024 * 1024, 1024),
  /** What may wait at a relay, from one member or for one, before that one is dropped. */
  routerBacklog: setting.whole(4 * 1024 * 1024, 4096),
};
