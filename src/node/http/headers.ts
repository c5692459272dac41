import type { HeaderList } from "../../base/http.js";

/** Headers for Node. Names that differ only in case are all sent, and `defaults` only where there is none. */
export function headerRecord(headers: HeaderList, defaults: HeaderList = []): Record<string, string[]> {
  const byName = new Map<string, [name: string, values: string[]]>();
  for (const [name, value] of headers) {
    const entry = byName.get(name.toLowerCase()) ?? [name, []];
    entry[1].push(value);
    byName.set(name.toLowerCase(), entry);
  }
  for (const [name, value] of defaults) if (!byName.has(name.toLowerCase())) byName.set(name, [name, [value]]);
  return Object.fromEntries(byName.values());
}

/** Takes names and values in turn. Names keep the server's spelling, and repeated ones are joined with commas. */
export function headerMap(raw: readonly string[]): Map<string, string> {
  const headers = new Map<string, string>();
  for (let index = 0; index < raw.length; index += 2) {
    const [name, value] = raw.slice(index, index + 2);
    headers.set(name, headers.has(name) ? `${headers.get(name)},${value}` : value);
  }
  return headers;
}
