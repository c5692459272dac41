/** `moonrack --raw`: local computers for a client of CraftOS-PC's raw protocol, on stdin and stdout. */

import pDefer from "p-defer";
import { messageOf } from "../../../base/errors.js";
import { RawSession } from "../../../protocol/craftos-pc/session.js";
import { SiteView } from "../../../protocol/site-view.js";
import { describeAdvice } from "../../../site/report.js";
import { openLocal } from "./open.js";
import { type LocalOptions, SCREEN_DEFAULTS } from "./options.js";

export async function runRaw(folder: string | undefined, options: LocalOptions): Promise<void> {
  const local = await openLocal(folder, options, { defaults: SCREEN_DEFAULTS, defaultWorld: true, bootsFirst: true });
  const { site, first, outside } = local;
  const { stdin, stdout } = process;
  const { promise: ending, resolve: end } = pDefer<string | undefined>();

  const session: RawSession = new RawSession({
    view: new SiteView(local.title, (message) => session.tell(message, "error")).showLocal(site),
    rawPacketSize: site.settings.rawPacketSize,
    write: (frame) => stdout.write(frame),
    isBehind: () => stdout.writableNeedDrain,
    end,
  });
  const quit = (): void => void session.quit();
  stdin.setEncoding("latin1").on("data", (chunk: string) => session.receive(chunk));
  stdin.on("end", quit);
  stdout.on("error", quit);
  // The VS Code extension answers the quit packet with SIGINT, which must not cut the saving short.
  process.on("SIGINT", quit).on("SIGTERM", quit);
  site.on("stop", ({ computer, reason }) => computer === first.computer.id && reason === "shutdown" && quit());
  site.on("advice", (advice) => session.tell(describeAdvice(advice)));
  site.on("notice", ({ message }) => session.tell(message));
  site.on("fault", ({ error }) => session.tell(`Internal error: ${messageOf(error)}`, "error"));
  outside?.connection?.on("failure", (message) => session.quit(message));
  site.start();

  const problem = await ending;
  stdin.destroy();
  local.hibernate(site.stations.filter((station) => station !== first));
  local.close();
  await outside?.leave();
  if (problem !== undefined) throw new Error(problem);
}
