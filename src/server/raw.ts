/** CraftOS-PC's raw protocol on `/raw`. It is a client of an ordinary session, so it can do no more than one. */
import type { IncomingMessage } from "node:http";
import type { Settings } from "../base/settings/index.js";
import { RawSession } from "../protocol/craftos-pc/session.js";
import { CLOSE, Client, type ClientSocket, decodeFrame, encodeMessage } from "../protocol/index.js";
import { SiteView } from "../protocol/site-view.js";
import type { Extension } from "./extensions.js";
import type { Translator, Wire } from "./sessions/connection.js";

/** The most packets in one WebSocket message, all of which are read before anybody else has a turn. */
const MOST_PACKETS = 512;

/** Stands in for a socket, so that a `Client` in this process can use a session. */
class Loopback extends EventTarget {
  binaryType = "arraybuffer";

  constructor(private readonly wire: Wire) {
    super();
  }

  send(frame: Uint8Array): void {
    for (const message of decodeFrame(frame)) this.wire.submit(message);
  }

  close(): void {
    this.wire.close(CLOSE.normal, "");
  }

  announce(type: string, fields?: object): void {
    this.dispatchEvent(Object.assign(new Event(type), fields));
  }
}

function translate(wire: Wire, request: IncomingMessage, { rawPacketSize, frameSize }: Settings): Translator {
  // The VS Code extension can be given nothing but a URL.
  const query = new URL(`http://server${request.url}`).searchParams;
  const token = query.get("token") ?? /^Bearer (.+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
  const only = query.has("id") ? Number(query.get("id")) : undefined;
  const loopback = new Loopback(wire);
  const client = new Client(loopback as unknown as ClientSocket, { token });
  const view = new SiteView("", (message) => session?.tell(message), only);
  let session: RawSession | undefined;
  /** What has arrived while the token is checked. The socket is paused meanwhile, so it is little. */
  let early = "";

  client.welcome.catch(() => {});
  client.on("welcome", (welcome) => {
    view.showRemote(client, welcome);
    session = new RawSession({
      view,
      rawPacketSize: Math.min(rawPacketSize, frameSize),
      write: (frame) => wire.send(frame),
      isBehind: () => wire.isCongested,
      end: (problem) => wire.close(problem === undefined ? CLOSE.normal : CLOSE.tooLarge, problem ?? ""),
    });
    session.receive(early);
    if (view.computers().length > 0) return;
    session.tell(only === undefined ? "You have no computers on this server yet." : `You have no computer ${only}.`);
  });
  loopback.announce("open");

  return {
    receive(frame) {
      const text = frame.toString("latin1");
      const packets = text.split("!", MOST_PACKETS + 2).length - 1;
      if (packets > MOST_PACKETS) throw new Error(`it has more than ${MOST_PACKETS} packets`);
      // Some packets are answered here without a message of the session's, and they too must count against its quota.
      for (let count = 0; count < packets; count++) client.send("ping", {});
      if (session) session.receive(text);
      else early += text;
    },
    deliver: (message) => loopback.announce("message", { data: encodeMessage(message) }),
    close() {
      session?.close();
      loopback.announce("close", { code: CLOSE.normal, reason: "" });
    },
  };
}

export const rawProtocol: Extension = ({ sessions, settings }) =>
  sessions.listen("/raw", (wire, request) => translate(wire, request, settings));
