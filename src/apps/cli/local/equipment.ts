/** The globals that local computers have besides the game's. A replay gives them the same. */
import { httpAddon } from "../../../../apis/http.js";
import { introspectionAddon } from "../../../../apis/introspection.js";
import type { Addon } from "../../../computer/index.js";
import { arg, decodeUtf8, defineApi, luaMethod } from "../../../lua/index.js";
import { addonPlugin, craftosPcPlugin, type SitePlugin, type Station } from "../../../site/index.js";
import type { LocalOptions } from "./options.js";

export type Equipment = Pick<LocalOptions, "vanilla" | "dev" | "headless" | "strict" | "watch">;

const watchApi = defineApi<Station>("watch", {
  reloaded: luaMethod([arg.string, arg.optional(arg.string)], ({ site }, path, problem) => {
    const news = problem === undefined ? `Reloaded ${path}.` : `Kept the old ${path}: ${problem}`;
    site.emit("notice", { message: decodeUtf8(news) });
  }),
});

/** The bios takes the global for itself before any program runs. */
function optionsAddon(station: Station, strict?: boolean, watch?: boolean): Addon {
  const reloaded = watch && watchApi.bind(station).member("reloaded");
  return { start: () => ({ _MOONRACK_OPTIONS: { strict, reloaded } }) };
}

export const pluginsFor = ({ vanilla, dev, headless, strict, watch }: Equipment): SitePlugin[] => [
  addonPlugin(() => httpAddon()),
  ...(vanilla ? [] : [craftosPcPlugin]),
  ...(dev ? [addonPlugin(() => introspectionAddon())] : []),
  ...(headless ? [addonPlugin(() => ({ start: () => ({ _HEADLESS: true }) }))] : []),
  ...(strict || watch ? [addonPlugin((station) => optionsAddon(station, strict, watch))] : []),
];
