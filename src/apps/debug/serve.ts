/** Puts sessions on streams and sockets. */
import { once } from "node:events";
import { createServer, type Server } from "node:net";
import { PassThrough, type Readable, type Writable } from "node:stream";
import { Session, type Target } from "./session.js";

const HEADER = "Content-Length:";

/** No request of an editor's comes near this, and the adapter would buffer any amount. */
const LONGEST_MESSAGE = 2 ** 20;

/** Answers with a function that ends the session. It resolves `ended` either way. */
export function converse(target: Target, input: Readable, output: Writable, onEnd: () => void): () => void {
  const session = new Session(target, onEnd);
  const checked = new PassThrough();
  let start = "";
  let unanswered = 0;
  session.on("error", () => session.shutdown());
  session.start(checked, output);
  const { handleMessage } = session;
  session.handleMessage = (message) => {
    unanswered = 0;
    handleMessage.call(session, message);
  };
  input.on("data", (chunk: Buffer) => {
    start += chunk.toString("latin1", 0, HEADER.length - start.length);
    unanswered += chunk.length;
    // A web page can post to a local port, and its request would pass for a message.
    if (HEADER.startsWith(start) && unanswered <= LONGEST_MESSAGE) checked.write(chunk);
    else session.shutdown();
  });
  for (const event of ["end", "close", "error"]) input.on(event, () => session.shutdown());
  return () => session.shutdown();
}

/** Each connection is a session of its own. */
export async function listen(target: Target, port: number): Promise<Server> {
  const server = createServer((socket) => converse(target, socket.setNoDelay(), socket, () => socket.end()));
  await once(server.listen(port, "127.0.0.1"), "listening");
  return server;
}
