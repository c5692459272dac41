/** Lists the events that a site's computers take, and the rednet messages that they send, a line for each. */
import type { Computer } from "../computer/index.js";
import { type HostValue, isName } from "../lua/index.js";
import type { Packet } from "../world/medium.js";
import { describeData, entriesOfData } from "./plain-data.js";
import type { Site } from "./site.js";

/** `rednet` sends a second copy of each message here, for repeaters. */
const REPEAT_CHANNEL = 65_533;
const BROADCAST = 65_535;

const LONGEST_CONTENTS = 1000;

const contentsOf = (value: HostValue): string => describeData(value, LONGEST_CONTENTS);

const rednetParts = (party: string, protocol: HostValue, message: HostValue): string =>
  `${party}${protocol === undefined ? "" : ` protocol ${contentsOf(protocol)}`} ${contentsOf(message)}`;

function describeEvent([name, ...args]: readonly HostValue[]): string {
  if (name === "rednet_message") return `${name} ${rednetParts(`from #${contentsOf(args[0])}`, args[2], args[1])}`;
  return `${isName(name) ? name : contentsOf(name)} ${args.map(contentsOf).join(", ")}`.trimEnd();
}

/**
 * A line passes if it has every word, and none of those that start with `-`, in any letter case. Commas separate
 * alternatives.
 */
export function filterOf(text: string): (line: string) => boolean {
  const alternatives = text
    .toLowerCase()
    .split(",")
    .map((part) => part.match(/\S+/g) ?? []);
  const given = alternatives.filter((words) => words.length > 0);
  const has = (line: string, word: string): boolean =>
    word.length > 1 && word.startsWith("-") ? !line.includes(word.slice(1)) : line.includes(word);
  return (line) => given.length === 0 || given.some((words) => words.every((word) => has(line.toLowerCase(), word)));
}

/** Calls back until the returned function is called. No line has a control character. */
export function listenToTraffic(site: Site, onLine: (line: string) => void): () => void {
  const listeners = new Map<Computer, (values: readonly HostValue[]) => void>();
  const note = (computer: HostValue, text: string): void =>
    onLine(`${(site.clock.now() / 1000).toFixed(3).padStart(8)} #${contentsOf(computer)} ${text}`);

  function attach(): void {
    for (const { computer } of site.stations) {
      if (listeners.has(computer)) continue;
      const listener = (values: readonly HostValue[]): void => note(computer.networkId, describeEvent(values));
      listeners.set(computer, listener);
      computer.on("event", listener);
    }
  }

  function receive({ channel, message }: Packet): void {
    const { nSender, nRecipient, sProtocol, message: contents } = Object.fromEntries(entriesOfData(message));
    if (channel === REPEAT_CHANNEL || nSender === undefined) return;
    const party = nRecipient === BROADCAST ? "to all" : `to #${contentsOf(nRecipient)}`;
    note(nSender, `rednet.send ${rednetParts(party, sProtocol, contents)}`);
  }

  attach();
  site.on("computer", attach);
  site.medium.uplink = { receive };
  return () => {
    site.medium.uplink = undefined;
    site.off("computer", attach);
    for (const [computer, listener] of listeners) computer.off("event", listener);
  };
}
