/** The operator's plugins, which `docs/guides/server.md` describes. They are trusted, and run in every worker. */

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../base/errors.js";
import { isUtf16 } from "../../base/text.js";
import * as library from "../../index.js";
import { equipFrom, type PluginComputer, type PluginParts } from "../../sandbox/custom.js";
import type { SitePlugin } from "../../site/index.js";
import type { Account } from "../hosting/messages.js";
import { userNameOf } from "../store/user-id.js";

interface HostedComputer extends PluginComputer {
  readonly owner: string;
  /** The owner's, as they are now. */
  readonly groups: readonly string[];
}

export type OperatorPlugin = (computer: HostedComputer, moonrack: typeof library) => PluginParts | undefined;

export async function loadPlugin(file: string): Promise<OperatorPlugin> {
  const { default: plugin }: { default?: OperatorPlugin } = await import(pathToFileURL(file).href).catch((error) => {
    const isWide = error instanceof SyntaxError && isUtf16(readFileSync(file, "latin1"));
    throw new Error(`Cannot load the plugin ${file}: ${isWide ? "It is UTF-16. Save it as UTF-8." : messageOf(error)}`);
  });
  if (typeof plugin !== "function") throw new Error(`The plugin ${file} must export a function as its default.`);
  return (...args) => {
    const parts = plugin(...args);
    if (parts instanceof Promise) throw new Error(`The function of the plugin ${file} must not be async.`);
    return parts;
  };
}

/** What a plugin throws is the operator's to hear of, and the computer runs on without it. */
export const operatorPlugin = (plugin: OperatorPlugin, account: () => Account): SitePlugin => ({
  equip(station) {
    const guarded = <Result>(work: () => Result): Result | undefined => {
      try {
        return work();
      } catch (error) {
        station.computer.emit("fault", error);
        return undefined;
      }
    };
    const hosted = (computer: PluginComputer): HostedComputer => ({
      ...computer,
      owner: userNameOf(account().id),
      get groups() {
        return account().groups;
      },
    });
    const equipment = guarded(() => equipFrom(station, (computer) => plugin(hosted(computer), library)));
    return { close: () => guarded(() => equipment?.close?.()) };
  },
});
