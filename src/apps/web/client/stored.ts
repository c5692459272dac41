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
