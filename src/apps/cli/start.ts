/** The default command: local computers in the terminal interface. */
import { homedir } from "node:os";
import { sep } from "node:path";
import { App, LocalBackend } from "../tui/index.js";
import { awaitInterface, requireTerminal } from "./interface.js";
import { openLocal } from "./local.js";
import type { LocalOptions } from "./options.js";

export async function start(folder: string | undefined, options: LocalOptions): Promise<void> {
  requireTerminal("`moonrack run FILE` or --headless");
  const session = await openLocal(folder, options, { alwaysHibernates: true });
  try {
    const { site, title, outside } = session;
    const home = homedir() + sep;
    const shortTitle = title.startsWith(home) ? `~${sep}${title.slice(home.length)}` : title;
    const app: App = new App(
      new LocalBackend(site, shortTitle, (message) => app.tell(message), outside?.admit.bind(outside)),
    );
    session.development.tell = (message) => app.tell(message);
    // The interface has sized the screens by now, so programs start at the size that they will keep.
    const [notice] = session.start();
    session.keeper?.remove?.();
    if (notice) app.tell(notice);
    const failure = await awaitInterface(app, outside?.connection);
    session.hibernate(site.stations.map(({ computer }) => computer));
    if (failure) throw failure;
  } finally {
    session.close();
    await session.outside?.leave();
  }
}
