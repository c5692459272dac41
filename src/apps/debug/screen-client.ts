/** `moonrack debug --screen`: the terminal interface, for the computers of a run that is being debugged. */
import { once } from "node:events";
import { connect } from "node:net";
import { EventEmitter } from "eventemitter3";
import { UsageError } from "../../base/errors.js";
import { FrameReader, frameOf } from "../../node/frames.js";
import { type SiteLink, SiteView } from "../../protocol/site-view.js";
import { awaitInterface, requireTerminal } from "../cli/interface.js";
import { App } from "../tui/app.js";
import type { ToScreen } from "./screen-server.js";

export async function showScreen(address: string): Promise<void> {
  requireTerminal('"console": "internalConsole"');
  const socket = connect(address);
  await once(socket, "connect").catch(() => {
    throw new UsageError("That debugging session has ended.");
  });
  const view = new SiteView("Debugging", (message) => app.tell(message));
  const app: App = new App(view);
  const reader = new FrameReader();
  const send: SiteLink["send"] = (type, fields) => void socket.write(frameOf({ type, ...fields }));
  const request = (): Promise<never> => Promise.reject(new Error("That cannot be done while debugging."));
  let events = new EventEmitter<Record<string, [unknown]>>();
  socket.on("data", (bytes) => {
    for (const message of reader.push(bytes) as Iterable<ToScreen>) {
      if (message.type === "refusal") app.tell(message.message);
      else if (message.type !== "site") events.emit(message.type, message.event);
      else {
        events = new EventEmitter();
        view.follow({ send, request, on: events.on.bind(events) } as SiteLink, message.computers);
      }
    }
  });
  socket.on("error", () => socket.destroy()).on("close", () => app.display.close());
  await awaitInterface(app.display);
  socket.destroy();
}
