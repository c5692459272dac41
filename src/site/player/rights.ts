/** What the player may do, apart from what the world permits. On a server the player is the computer's owner. */
import type { Station } from "../station.js";

export const userOf = (station: Station): string | undefined => station.modems?.user;

/** Whether the site is in the person's own process, where there is nobody else. */
export const isLocal = (station: Station): boolean => station.site.options.scope === undefined;

const isOwn = (station: Station): boolean => isLocal(station) || station.site.options.scope === userOf(station);

/** Whether they may make items and blocks from nothing. In a world that others play in, only an admin may. */
export const isCreative = (station: Station, { isAdmin = false }: { readonly isAdmin?: boolean }): boolean =>
  isAdmin || isLocal(station) || (isOwn(station) && station.computer.settings.userCreative);

export const mayPace = isOwn;
