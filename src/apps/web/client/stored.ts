/** What the browser remembers. Storage may be full or switched off, and then it lasts only as long as the page. */

/** The number is the version of the stored format. */
const PREFIX = "moonrack.1.";

const unwritten = new Map<string, string>();

function storage(): Storage | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

export const recall = (key: string): string | undefined =>
  unwritten.get(key) ?? storage()?.getItem(PREFIX + key) ?? undefined;

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(PREFIX + key, value);
    unwritten.delete(key);
  } catch {
    unwritten.set(key, value);
  }
}

export function forget(key: string): void {
  unwritten.delete(key);
  storage()?.removeItem(PREFIX + key);
}

export function keysUnder(start: string): string[] {
  const written = Object.keys(storage() ?? {}).flatMap((key) =>
    key.startsWith(PREFIX) ? key.slice(PREFIX.length) : [],
  );
  return [...new Set([...written, ...unwritten.keys()])].filter((key) => key.startsWith(start));
}

addEventListener("beforeunload", (event) => {
  if (unwritten.size > 0) event.preventDefault();
});

/** Calls `listener` when another tab changes what is stored under a key. */
export function onChangeElsewhere(key: string, listener: () => void, signal: AbortSignal): void {
  addEventListener("storage", (event) => (event.key === null || event.key === PREFIX + key) && listener(), { signal });
}

/** What only this tab remembers, through a reload. None of it is work, so it may be lost. */
export const tabMemory = {
  get<Value>(key: string): Value | undefined {
    return storage() && (JSON.parse(sessionStorage.getItem(PREFIX + key) ?? "null") ?? undefined);
  },
  set(key: string, value: unknown): void {
    if (storage()) sessionStorage.setItem(PREFIX + key, JSON.stringify(value));
  },
  clear(): void {
    if (storage()) sessionStorage.clear();
  },
};
