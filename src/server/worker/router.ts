/** Gives `router` to the computers of users who have the grant. */
import { RouterAddon } from "../../../apis/router.js";
import type { Dial, Line } from "../../computer/router/wire.js";
import type { SitePlugin, Station } from "../../site/index.js";
import type { FromRelay, ToRelay } from "../router.js";

export const routerPlugin = (isGranted: (station: Station) => boolean): SitePlugin => ({
  name: "router",
  equip(station) {
    const { computer, site } = station;
    const listeners = new Map<number, (message: FromRelay) => void>();
    const post = (data: ToRelay): void => void site.emit("extension", { computer: computer.id, name: "router", data });

    /** The main process knows whether an address is its own, and its first answer says. */
    const dial: Dial = (call, peer, settings) =>
      new Promise((resolve) => {
        const line = computer.nextTaskId();
        const unconfirmed: (() => void)[] = [];
        const own: Line = {
          send(event, payload, done) {
            unconfirmed.push(done);
            post({ line, action: "send", event, payload });
          },
          close() {
            listeners.delete(line);
            post({ line, action: "close" });
          },
        };
        listeners.set(line, (message) => {
          if (message.action === "elsewhere") {
            listeners.delete(line);
            resolve(
              import("../../node/router-socket.js").then(({ dialSocket }) => dialSocket(call, peer, settings, [])),
            );
            return;
          }
          resolve(own);
          if (message.action === "done") unconfirmed.shift()?.();
          else if (message.action === "ended") peer.ended(message.code, message.reason);
          else peer.message(message.event, message.payload, message.size);
        });
        post({ line, action: "dial", call });
      });

    computer.addons.push(new RouterAddon(computer, dial, () => isGranted(station)));
    return {
      receive(data) {
        const message = data as FromRelay & { readonly line: number };
        listeners.get(message.line)?.(message);
      },
      close() {
        for (const line of listeners.keys()) post({ line, action: "close" });
      },
    };
  },
});
