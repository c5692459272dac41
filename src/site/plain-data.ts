/** Shows values that the host holds for a computer, such as the arguments of an event. */
import { BoundApi, type HostValue, Parcel, type ParcelItem, showKey, showValue, type Value } from "../lua/index.js";

const LONGEST = 200;

/** Its tables are shared, as they are in the parcel. */
function unpack({ tables }: Parcel): HostValue {
  const maps = tables.map(() => new Map<HostValue, HostValue>());
  const valueIn = (item: ParcelItem): HostValue => (typeof item === "object" ? maps[item.table] : item);
  for (const [index, items] of tables.entries()) {
    for (let at = 0; at < items.length; at += 2) maps[index].set(valueIn(items[at]), valueIn(items[at + 1]));
  }
  return maps[0];
}

function pairsOf(data: HostValue): [key: HostValue, value: HostValue][] | undefined {
  if (data instanceof Parcel) return pairsOf(unpack(data));
  if (data instanceof Map) return [...data];
  if (Array.isArray(data)) return data.map((value, index) => [index + 1, value]);
  return data?.constructor === Object ? Object.entries(data) : undefined;
}

const nameOf = (key: HostValue): string => (typeof key === "object" ? "[{…}]" : showKey(key));

export const entriesOfData = (data: HostValue): [name: string, value: HostValue][] =>
  pairsOf(data)?.map(([key, value]) => [nameOf(key), value]) ?? [];

/** One line, as Lua would write it. */
export function describeData(data: HostValue, room = LONGEST): string {
  const pairs = pairsOf(data);
  if (!pairs)
    return data instanceof BoundApi
      ? data.api.name
      : typeof data === "object" && data
        ? "object"
        : showValue((data ?? undefined) as Value, room < LONGEST);
  let text = "";
  for (const [index, [key, value]] of pairs.entries()) {
    const separator = index === 0 ? "" : ", ";
    if (text.length >= room - 2) return `{${text}${separator}…}`;
    text += separator + (key === index + 1 ? "" : `${nameOf(key)} = `);
    text += describeData(value, room - text.length - 2);
  }
  return `{${text}}`;
}
