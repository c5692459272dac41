import type { Addon, AddonState, Computer } from "../../../computer/index.js";
import { SnapshotError } from "../../../lua/index.js";
import type { LocalOptions } from "../options.js";

type BootOptions = Readonly<Record<string, boolean | number>>;

/** Makes a computer restart, instead of resuming, if an option has changed that only a boot can act on. */
export function bootOptionsAddon(computer: Computer, { strict, watch, dev, router }: LocalOptions): Addon {
  const save = (): BootOptions => ({
    "--strict": Boolean(strict),
    "--watch": Boolean(watch),
    "--dev": Boolean(dev),
    "--router": Boolean(router?.length),
    "its id on the network": computer.networkId,
  });
  const state: AddonState<BootOptions> = {
    name: "boot options",
    save,
    restore(saved) {
      const now = save();
      const changed = Object.keys(saved).find((name) => name in now && saved[name] !== now[name]);
      if (changed) throw new SnapshotError(`${changed} is not as it was`);
    },
  };
  return { start: () => ({}), state };
}
