import { io } from "socket.io-client";
import { onTestFinished } from "vitest";
import { RouterAddon } from "../../apis/router.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { RealClock, Scheduler } from "../../src/computer/index.js";
import { dialSocket } from "../../src/node/router-socket.js";
import { startRelay } from "../../src/server/relay/standalone.js";
import { makeComputer, TestComputer } from "../support/computer.js";
import { eventually } from "../support/server.js";

export async function startTestRelay(options = {}, settings = {}) {
  const relay = await startRelay({ host: "127.0.0.1", port: 0, ...options }, { ...DEFAULT_SETTINGS, ...settings });
  onTestFinished(relay.close);
  return relay;
}

/** A member that is plain socket.io-client. `next(event)` gives each payload of that event once, in order. */
export function joinAsClient(url, auth, options = {}) {
  const socket = io(url, { auth, forceNew: true, reconnection: false, ...options });
  const heard = [];
  socket.onAny((event, payload) => heard.push({ event, payload }));
  socket.on("connect_error", ({ message, data }) => heard.push({ event: "refused", payload: { message, ...data } }));
  onTestFinished(() => void socket.disconnect());
  const next = (wanted) =>
    eventually(() => {
      const index = heard.findIndex(({ event }) => event === wanted);
      if (index < 0) throw new Error(`Waited for ${wanted}, and heard ${JSON.stringify(heard).slice(0, 500)}`);
      return heard.splice(index, 1)[0].payload;
    });
  return { socket, heard, next };
}

/** A computer as `--router URL` makes it, on the real clock. It is not yet on. */
export const makeRouterComputer = (url, options) =>
  makeDiallingComputer((...args) => dialSocket(...args, [{ url: new URL(url) }]), options).computer;

export function makeDiallingComputer(dial, options) {
  const scheduler = new Scheduler(new RealClock());
  onTestFinished(() => scheduler.close());
  const computer = makeComputer({ scheduler, ...options });
  const router = new RouterAddon(computer, dial);
  computer.addons.push(router);
  return { computer, router };
}

/** `program(source)` runs a file with the relay's address as `...`, and gives what it printed once it has ended. */
export function bootRouterComputer(url, options) {
  const driven = new TestComputer(makeRouterComputer(url, options));
  driven.computer.turnOn();
  const program = async (source) => {
    driven.output = "";
    driven.computer.fileSystem.writeFile("main.lua", source);
    await driven.run(`shell.execute("main.lua", "${url}")`);
    return driven.output;
  };
  return Object.assign(driven, { program });
}
