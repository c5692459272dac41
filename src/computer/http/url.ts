import { HttpError } from "../../base/http.js";

/** The game refuses these, where a browser would escape them. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const ILLEGAL = /[\x00-\x20"<>\\^`{|}\x7f]|%(?![\da-f]{2})/i;
const SCHEME = /^([a-z][a-z\d+.-]*):/i;

const malformed = (): HttpError => new HttpError("URL malformed");

/** Parses bytes, which may be relative to `base`. A user name and password are dropped, as the game ignores them. */
function parse(text: string, base?: URL): URL {
  const ascii = text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (!URL.canParse(ascii, base?.href)) throw malformed();
  const url = new URL(ascii, base);
  url.username = "";
  url.password = "";
  url.hash = "";
  return url;
}

function checkScheme(url: URL, schemes: readonly string[], complaint: string): URL {
  const scheme = url.protocol.slice(0, -1);
  if (!schemes.includes(scheme)) throw new HttpError(`${complaint} '${scheme}'`);
  return url;
}

function parseAbsolute(text: string): URL {
  if (ILLEGAL.test(text) || !/^[^/]*:\/\/[^/]/.test(text)) throw malformed();
  return parse(text);
}

const checkHttp = (url: URL): URL => checkScheme(url, ["http", "https"], "Invalid protocol");

export function parseHttpUrl(text: string): URL {
  if (!SCHEME.test(text) && !ILLEGAL.test(text)) throw new HttpError("Must specify http or https");
  return checkHttp(parseAbsolute(text));
}

export const parseRedirect = (location: string, from: URL): URL => checkHttp(parse(location, from));

export function parseSocketUrl(text: string): URL {
  return checkScheme(parseAbsolute(/^[^/]*:\/\//.test(text) ? text : `ws://${text}`), ["ws", "wss"], "Invalid scheme");
}

export const isSecure = (url: URL): boolean => url.protocol === "https:" || url.protocol === "wss:";

export const portOf = (url: URL): number => Number(url.port || (isSecure(url) ? 443 : 80));

/** The host without the brackets of an IPv6 address. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
