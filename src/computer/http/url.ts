import { type Address, HttpError } from "../../base/http.js";

/** The game refuses these, where a browser would escape them. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const ILLEGAL = /[\x00-\x20"<>\\^`{|}\x7f]|%(?![\da-f]{2})/i;
const SCHEME = /^([a-z][a-z\d+.-]*):/i;

/** The server, if there is one, then the path and the query. */
const PARTS = /^((?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*)?([^?#]*)([^#]*)/i;

const malformed = (): HttpError => new HttpError("URL malformed");

function isWellFormed(text: string): boolean {
  const [, , path] = PARTS.exec(text) as string[];
  return !ILLEGAL.test(text) && !/[[\]]/.test(path) && text.indexOf("#") === text.lastIndexOf("#");
}

/** Parses bytes, which may be relative to `base`. A user name and password are dropped, as the game ignores them. */
function parse(text: string, base?: Address): Address {
  const ascii = text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (!isWellFormed(text) || !URL.canParse(ascii, base?.url.href)) throw malformed();
  const url = new URL(ascii, base?.url);
  url.username = "";
  url.password = "";
  url.hash = "";
  // Only a relative path has its dot segments worked out.
  const [, , path, query] = PARTS.exec(ascii) as string[];
  return { url, path: (path.startsWith("/") ? path : url.pathname) + (query || url.search) };
}

function checkScheme(address: Address, schemes: readonly string[], complaint: string): Address {
  const scheme = address.url.protocol.slice(0, -1);
  if (!schemes.includes(scheme)) throw new HttpError(`${complaint} '${scheme}'`);
  return address;
}

function parseAbsolute(text: string): Address {
  if (!/^[^/]*:\/\/[^/]/.test(text)) throw malformed();
  return parse(text);
}

const checkHttp = (address: Address): Address => checkScheme(address, ["http", "https"], "Invalid protocol");

export function parseHttpUrl(text: string): Address {
  if (!SCHEME.test(text) && isWellFormed(text)) throw new HttpError("Must specify http or https");
  return checkHttp(parseAbsolute(text));
}

/** Where a `Location` leads. As in the game, one that is not a URL or that leads to itself is no redirect. */
export function parseRedirect(location: string, from: Address): Address | undefined {
  if (!isWellFormed(location)) return undefined;
  const to = checkHttp(parse(location, from));
  return to.url.origin === from.url.origin && to.path === from.path ? undefined : to;
}

export function parseSocketUrl(text: string): Address {
  return checkScheme(parseAbsolute(/^[^/]*:\/\//.test(text) ? text : `ws://${text}`), ["ws", "wss"], "Invalid scheme");
}

export const isSecure = (url: URL): boolean => url.protocol === "https:" || url.protocol === "wss:";

export const portOf = (url: URL): number => Number(url.port || (isSecure(url) ? 443 : 80));

/** The host without the brackets of an IPv6 address. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
