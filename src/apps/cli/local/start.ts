/** The default command: local computers in the terminal interface. */
import { homedir } from "node:os";
import { sep } from "node:path";
import { messageOf } from "../../../base/errors.js";
import { SiteView } from "../../../protocol/site-view.js";
import { App } from "../../tui/app.js";
import { awaitInterface, requireTerminal } from "../interface.js";
import { INTERFACE, openLocal } from "./open.js";
import type { LocalOptions } from "./options.js";

export async function start(folder: string | undefined, options: LocalOptions): Promise<void> {
  requireTerminal("`moonrack run FILE` or --headless");
  const session = await openLocal(folder, options, INTERFACE);
  try {
    const { site, title, outside } = session;
    const home = homedir() + sep;
    const shortTitle = title.startsWith(home) ? `~${sep}${title.slice(home.length)}` : title;
    const tell = (message: string): void => app.tell(message);
    const app: App = new App(new SiteView(shortTitle, tell).showLocal(site));
    site.on("notice", ({ message }) => tell(message));
    site.on("fault", ({ computer, error }) => tell(`Internal error on computer ${computer}: ${messageOf(error)}`));
    // The interface has sized the screens by now, so programs start at the size that they will keep.
    site.start();
    const failure = await awaitInterface(app.display, outside?.connection);
    session.hibernate();
    if (failure) throw failure;
  } finally {
    session.close();
    await session.outside?.leave();
  }
}
