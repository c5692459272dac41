/** `moonrack --headless`, as in CraftOS-PC: an ordinary boot whose screen goes to stdout as plain text. */
import { Batch } from "./batch.js";
import { openLocal } from "./open.js";
import type { LocalOptions } from "./options.js";

/** Multishell would redraw the whole screen at each scroll, and so print every line many times. */
const ROM_SETTINGS = "bios.use_multishell=false,motd.enable=false";

export async function runHeadless(folder: string | undefined, options: LocalOptions): Promise<void> {
  const session = await openLocal(folder, options, {
    bootsFirst: true,
    romSettings: ROM_SETTINGS,
    boot: (isFirst) => (isFirst ? { output: "drawn" } : undefined),
    presentation: { kind: "headless" },
  });
  const { site, first } = session;
  const batch = new Batch(session);
  let status = 0;
  site.on("finished", ({ succeeded }) => {
    status = succeeded ? 0 : 1;
  });

  // CraftOS-PC would wait at the prompt for ever, though nobody can type.
  await batch.run({
    timeout: options.timeout,
    onStuck: () => (options.watch ? undefined : batch.end(status)),
    // The others are a world's, and may be in the middle of something.
    beforeClosing: () => session.hibernate(site.stations.filter((station) => station !== first)),
  });
}
