/** `moonrack --headless`, as in CraftOS-PC: an ordinary boot whose screen goes to stdout as plain text. */
import { launcher } from "../../computer/index.js";
import { Batch } from "./batch.js";
import { openLocal, scriptOf } from "./local.js";
import type { LocalOptions } from "./options.js";

export interface HeadlessOptions extends LocalOptions {
  readonly headless?: boolean;
  readonly timeout?: number;
}

/** Multishell would redraw the whole screen at each scroll, and so print every line many times. */
const ROM_SETTINGS = "bios.use_multishell=false,motd.enable=false";

export async function runHeadless(folder: string | undefined, options: HeadlessOptions): Promise<void> {
  const script = scriptOf(options);
  const withoutScript = { ...options, script: undefined, exec: undefined, args: undefined };
  const session = await openLocal(folder, withoutScript, {
    defaultWorld: false,
    bootsFirst: true,
    romSettings: ROM_SETTINGS,
  });
  const { computer } = session;
  const batch = new Batch(session);
  let status = 0;
  let lineIsOpen = false;

  computer.terminal.transcribe = (bytes) => {
    if (bytes !== "") lineIsOpen = !bytes.endsWith("\n");
    const room = batch.output.write(bytes, false);
    if (room) session.scheduler.freezeUntil(room);
  };
  const finished = (succeeded: boolean): void => {
    status = succeeded ? 0 : 1;
  };
  computer.addons.push(launcher({ script, finished }), { start: () => ({ _HEADLESS: true }) });

  // CraftOS-PC would wait at the prompt for ever, though nobody can type.
  await batch.run({
    timeout: options.timeout,
    onStuck: () => (options.watch ? undefined : batch.end(status)),
    // The others are a world's, and may be in the middle of something.
    beforeClosing: () =>
      session.hibernate(session.site.stations.map((station) => station.computer).filter((other) => other !== computer)),
    lastWords: () => (lineIsOpen ? "\n" : ""),
  });
}
