import { hostOf, isSecure, portOf } from "../http/url.js";
import { CODE, RouterError } from "./wire.js";

export function parseAddress(address: string): URL {
  if (/^(http|ws)s?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  throw new RouterError(CODE.malformed, `'${address}' is not a relay's address. Write it like http://127.0.0.1:8000`);
}

const placeOf = (url: URL): string =>
  `${isSecure(url)} ${hostOf(url).replace(/^localhost$/, "127.0.0.1")} ${portOf(url)}`;

/** `http` and `ws` are the same to a relay, as are `localhost` and its address. */
export const isSameRelay = (one: URL, other: URL): boolean => placeOf(one) === placeOf(other);
