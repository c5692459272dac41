/** `moonrack --raw`: local computers for a client of CraftOS-PC's raw protocol, on stdin and stdout. */
import type { Computer } from "../../computer/index.js";
import { localDisk } from "../../protocol/craftos-pc/local-disk.js";
import { RawSession } from "../../protocol/craftos-pc/session.js";
import { LocalBackend } from "../tui/local.js";
import { openLocal } from "./local.js";
import type { LocalOptions } from "./options.js";

export async function runRaw(folder: string | undefined, options: LocalOptions): Promise<void> {
  const local = await openLocal(folder, options, { bootsFirst: true });
  const { site, computer: first, settings, outside } = local;
  const { stdin, stdout } = process;
  const backend = new LocalBackend(site, local.title, (message) => session.tell(message, "error"));
  const computerOf = ({ terminal }: Pick<Computer, "terminal">): Computer =>
    site.stations.find(({ computer }) => computer.terminal === terminal)?.computer ?? first;
  let end: (problem?: string) => void = () => {};
  const ending = new Promise<string | undefined>((resolve) => {
    end = resolve;
  });

  const session: RawSession = new RawSession({
    backend,
    rawPacketSize: settings.rawPacketSize,
    diskOf: (handle) => localDisk(computerOf(handle).fileSystem, settings.rawPacketSize),
    queueEvent: (handle, name, args) => computerOf(handle).queueEvent(name, ...args),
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
  first.on("stop", ({ reason }) => reason === "shutdown" && quit());
  outside?.connection?.on("notice", (message) => session.tell(message));
  outside?.connection?.on("failure", (message) => session.quit(message));
  for (const notice of local.start()) session.tell(notice);

  const problem = await ending;
  stdin.destroy();
  local.hibernate(site.stations.map(({ computer }) => computer).filter((computer) => computer !== first));
  local.close();
  await outside?.leave();
  if (problem !== undefined) throw new Error(problem);
}
