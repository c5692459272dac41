import { toLatin1, writeLatin1 } from "../../../base/bytes.js";

/** Files are kept in pages, so that no write costs more than its own length, however big the file is. */
export const PAGE_SIZE = 16_384;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Reads from pages that may be short or empty. What they lack reads as zeros. */
export function readPages(position: number, end: number, pageAt: (number: number) => Uint8Array): string {
  const parts: string[] = [];
  while (position < end) {
    const offset = position % PAGE_SIZE;
    const length = Math.min(PAGE_SIZE - offset, end - position);
    const stored = toLatin1(pageAt(Math.floor(position / PAGE_SIZE)), offset, offset + length);
    parts.push(stored.padEnd(length, "\0"));
    position += length;
  }
  return parts.join("");
}

/** Writes into the pages that `pageAt` gives, growing them as needed, and puts each in `changed`. */
export function writePages(
  position: number,
  bytes: string,
  pageAt: (number: number) => Uint8Array,
  changed: Map<number, Uint8Array>,
): void {
  for (let done = 0; done < bytes.length; ) {
    const number = Math.floor((position + done) / PAGE_SIZE);
    const offset = (position + done) % PAGE_SIZE;
    const length = Math.min(PAGE_SIZE - offset, bytes.length - done);
    let page = pageAt(number);
    if (page.length < offset + length) {
      const grown = new Uint8Array(Math.min(Math.max(offset + length, page.length * 2), PAGE_SIZE));
      grown.set(page);
      page = grown;
    }
    writeLatin1(page, offset, bytes.slice(done, done + length));
    changed.set(number, page);
    done += length;
  }
}

/** Gives back the room that a file's last page keeps for growing, which no quota counts. */
export function trimLastPage(size: number, pages: Map<number, Uint8Array>): void {
  const number = Math.floor(size / PAGE_SIZE);
  const length = size % PAGE_SIZE;
  const page = pages.get(number);
  if (!page || page.length <= length) return;
  pages.set(number, new Uint8Array(page.subarray(0, length)));
}
