/** The operator's plugins, which `docs/server.md` describes. They are trusted, and run in every worker. */

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../base/errors.js";
import { isUtf16 } from "../../base/text.js";
import * as library from "../../index.js";
import { encodeUtf8 } from "../../lua/index.js";
import { COMPUTERS } from "../../sandbox/boundary.js";
import { customPeripheral, globalsAddon, type PeripheralOptions } from "../../sandbox/custom.js";
import { checkNames } from "../../sandbox/options.js";
import { toLua } from "../../sandbox/to-lua.js";
import { userNameOf } from "../store/user-id.js";
import type { WorkerExtension } from "./extensions.js";
import type { Hosted } from "./hosted.js";

interface PluginComputer {
  readonly id: number;
  readonly kind: string;
  readonly owner: string;
  /** The owner's, as they are now. */
  readonly groups: readonly string[];
  /** Answers false if the computer is off, or its queue is full. */
  queueEvent(name: string, ...args: unknown[]): boolean;
}

interface PluginParts {
  readonly globals?: Readonly<Record<string, unknown>>;
  readonly peripherals?: Readonly<Record<string, PeripheralOptions>>;
  close?(): void;
}

type Plugin = (computer: PluginComputer, moonrack: typeof library) => PluginParts | undefined;

const viewOf = ({ computer, tenant }: Hosted): PluginComputer => ({
  id: computer.id,
  kind: computer.kind,
  owner: userNameOf(tenant.account.id),
  get groups() {
    return tenant.account.groups;
  },
  queueEvent: (name, ...args) =>
    computer.queueEvent(encodeUtf8(name), ...args.map((value) => toLua(value, "argument", COMPUTERS))),
});

export async function loadPlugin(file: string): Promise<WorkerExtension> {
  const { default: plugin }: { default?: Plugin } = await import(pathToFileURL(file).href).catch((error) => {
    const isWide = error instanceof SyntaxError && isUtf16(readFileSync(file, "latin1"));
    throw new Error(`Cannot load the plugin ${file}: ${isWide ? "It is UTF-16. Save it as UTF-8." : messageOf(error)}`);
  });
  if (typeof plugin !== "function") throw new Error(`The plugin ${file} must export a function as its default.`);
  return {
    name: file,
    equip(hosted) {
      const parts = plugin(viewOf(hosted), library) ?? {};
      if (parts instanceof Promise) throw new Error(`The function of the plugin ${file} must not be async.`);
      checkNames("part of a plugin", Object.keys(parts), ["globals", "peripherals", "close"]);
      hosted.computer.addons.push(globalsAddon(parts.globals ?? {}));
      for (const [name, peripheral] of Object.entries(parts.peripherals ?? {})) {
        hosted.station.fix(name, customPeripheral(peripheral));
      }
      return { close: () => parts.close?.() };
    },
  };
}
