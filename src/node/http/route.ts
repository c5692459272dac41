/** The one way to a connection: every request, redirect and socket gets its addresses here. */
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import { type Context, HttpError } from "../../base/http.js";
import { HttpRules } from "../../computer/http/rules.js";
import { hostOf, portOf } from "../../computer/http/url.js";

type Routing = Pick<Context, "settings"> & Partial<Pick<Context, "resolve" | "signal">>;

const systemResolver = (host: string): Promise<LookupAddress[]> => lookup(host, { all: true });

async function addressesOf(host: string, { resolve = systemResolver }: Routing): Promise<readonly LookupAddress[]> {
  const family = isIP(host);
  const addresses = family === 0 ? await resolve(host).catch(() => []) : [{ address: host, family }];
  if (addresses.length === 0) throw new HttpError("Unknown host");
  return addresses;
}

/**
 * Resolves a URL's host once, and answers a `lookup` that gives only the addresses that the rules permit. A name
 * therefore cannot pass the check with one address and be connected to at another.
 */
export async function route(url: URL, context: Routing): Promise<LookupFunction> {
  const host = hostOf(url);
  const rules = new HttpRules(context.settings);
  const addresses = await addressesOf(host, context);
  context.signal?.throwIfAborted();
  const permitted = addresses.filter(({ address }) => rules.permits(host, address, portOf(url)));
  const [first] = permitted;
  if (!first) throw new HttpError(`Domain not permitted (the httpAllow setting allows it: --http-allow ${host})`);
  return (_, { all }, callback) => {
    // Node attaches a socket's error listener only after this returns, so an immediate failure would go unheard.
    setImmediate(() => (all ? callback(null, permitted) : callback(null, first.address, first.family)));
  };
}
