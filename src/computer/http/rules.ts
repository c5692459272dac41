/** Which addresses a computer may reach. */
import ipaddr from "ipaddr.js";
import { UsageError } from "../../base/errors.js";
import type { HttpSettings } from "../../base/http.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

interface Rule {
  readonly port: number | undefined;
  matches(host: string, address: Address | undefined): boolean;
}

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR("2000::/3");
/** Azure serves its machines' secrets from this public address. */
const CLOUD_HOST = "168.63.129.16";

/** An IPv6 address that only spells an IPv4 one is judged as that. */
function parseAddress(text: string): Address {
  const address = ipaddr.parse(text);
  const spellsIpv4 = address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress();
  return spellsIpv4 ? ipaddr.fromByteArray(address.toByteArray().slice(12)) : address;
}

/** Tunnels (NAT64, 6to4, Teredo, ISATAP) can lead to any IPv4 address, so they count as private. */
function isPublic(address: Address): boolean {
  if (address.range() !== "unicast") return false;
  if (address instanceof ipaddr.IPv4) return address.toString() !== CLOUD_HOST;
  const isIsatap = address.parts[5] === 0x5efe && ((address.parts[4] ?? 0) & 0xfcff) === 0;
  return address.match(GLOBAL_IPV6) && !isIsatap;
}

const asciiName = (name: string): string => (URL.canParse(`http://${name}`) ? new URL(`http://${name}`).hostname : "");

const plainName = (host: string): string => host.replace(/\.$/, "");

function parseHost(text: string): Rule["matches"] | undefined {
  if (text === "*") return () => true;
  if (ipaddr.isValidCIDR(text)) {
    const range = ipaddr.parseCIDR(text);
    return (_, address) => address?.kind() === range[0].kind() && address.match(range);
  }
  if (ipaddr.isValid(text)) {
    const wanted = parseAddress(text).toNormalizedString();
    return (_, address) => address?.toNormalizedString() === wanted;
  }
  const isWildcard = text.startsWith("*.");
  const written = isWildcard ? text.slice(2) : text;
  const name = /[*/:?#@]/.test(written) ? "" : plainName(asciiName(written));
  if (name === "") return undefined;
  return isWildcard ? (host) => host.endsWith(`.${name}`) : (host) => host === name;
}

function parseRule(text: string, setting: string): Rule {
  const [, host = text, port] = /^\[(.*)\](?::(\d+))?$/.exec(text) ?? /^([^:]*):(\d+)$/.exec(text) ?? [];
  const matches = parseHost(host);
  if (matches && Number(port ?? 0) <= 65_535) return { matches, port: port === undefined ? undefined : Number(port) };
  throw new UsageError(
    `${setting}: ${JSON.stringify(text)} is not a rule. ` +
      "Write a host (example.com, *.example.com, *), an address or a range (10.0.0.0/8), with :PORT if you like.",
  );
}

/** The address that a host stands for without being looked up. */
export function writtenAddress(host: string): string | undefined {
  if (/(^|\.)localhost$/.test(plainName(host))) return "127.0.0.1";
  return ipaddr.isValid(host) ? host : undefined;
}

/** The first of these decides: `httpAllow` allows, `httpDeny` refuses, a public address is allowed. */
export class HttpRules {
  private readonly allow: readonly Rule[];
  private readonly deny: readonly Rule[];

  /** Throws `UsageError` for a rule that it cannot read. */
  constructor({ httpAllow, httpDeny }: Pick<HttpSettings, "httpAllow" | "httpDeny">) {
    this.allow = httpAllow.map((rule) => parseRule(rule, "httpAllow"));
    this.deny = httpDeny.map((rule) => parseRule(rule, "httpDeny"));
  }

  /** Whether `host`, as a URL has it, may be reached at one of its addresses. A name with none known counts as public. */
  permits(host: string, addressText: string | undefined, port: number): boolean {
    const address = addressText === undefined ? undefined : parseAddress(addressText);
    const applies = (rule: Rule) => (rule.port ?? port) === port && rule.matches(plainName(host), address);
    return this.allow.some(applies) || (!this.deny.some(applies) && (address === undefined || isPublic(address)));
  }
}
