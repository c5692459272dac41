/** The globals that local computers have besides the game's. A replay gives them the same. */
import { httpAddon } from "../../../../apis/http.js";
import { introspectionAddon } from "../../../../apis/introspection.js";
import { addonPlugin, craftosPcPlugin, type SitePlugin } from "../../../site/index.js";

export interface Equipment {
  readonly vanilla: boolean;
  readonly dev?: boolean;
  readonly headless?: boolean;
}

export const pluginsFor = ({ vanilla, dev, headless }: Equipment): SitePlugin[] => [
  addonPlugin(() => httpAddon()),
  ...(vanilla ? [] : [craftosPcPlugin]),
  ...(dev ? [addonPlugin(() => introspectionAddon())] : []),
  ...(headless ? [addonPlugin(() => ({ start: () => ({ _HEADLESS: true }) }))] : []),
];
