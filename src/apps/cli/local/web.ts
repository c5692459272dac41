/** `moonrack --web`: local computers in the browser client. */
import { LocalServer } from "../../web/local/server.js";
import { stopSignal } from "../stop-signal.js";
import { INTERFACE, openLocal } from "./open.js";
import type { LocalOptions } from "./options.js";

export async function serveLocally(folder: string | undefined, options: LocalOptions): Promise<void> {
  const session = await openLocal(folder, options, INTERFACE);
  const { site, first, title, outside } = session;
  const report = (message: string): void => console.error(message);
  const server = new LocalServer(site, options.port ?? 0, report);
  try {
    const stopped = new Promise<string | undefined>((resolve) => {
      void stopSignal(["SIGINT", "SIGTERM", "SIGHUP"]).then(() => resolve(undefined));
      outside?.connection?.on("failure", resolve);
    });
    const link = await server.listen();
    // Trails are kept from the first look on, and should start where the turtles do.
    site.send({ type: "viewChanges", computer: first.computer.id });
    site.start();
    console.log(`Moonrack is running ${title}. Ctrl+C saves it and stops.\nOpen ${link}`);
    const failure = await stopped;
    session.hibernate().forEach(report);
    if (failure !== undefined) throw new Error(failure);
  } finally {
    server.close();
    session.close();
    await outside?.leave();
  }
}
