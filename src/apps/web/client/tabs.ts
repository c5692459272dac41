/**
 * Tells the browser's tabs apart, and which are still open. Web Locks would, but a page that came over plain HTTP has
 * none. So an open tab leaves a mark, and since a crash leaves the mark too, a marked tab must also answer a call.
 */
import { forget, recall, remember, tabMemory } from "./stored.js";

const ANSWER_MS = 3000;

const channel = new BroadcastChannel("tabs");
const markOf = (tab: string): string => `tab/${tab}`;

export async function isOpen(tab: string): Promise<boolean> {
  if (recall(markOf(tab)) === undefined) return false;
  const signal = AbortSignal.timeout(ANSWER_MS);
  channel.postMessage({ called: tab });
  return new Promise((resolve) => {
    channel.addEventListener("message", ({ data }) => data.answered === tab && resolve(true), { signal });
    signal.onabort = () => resolve(false);
  });
}

/** A tab that was duplicated finds its original's id, which is in use. */
const earlier = tabMemory.get<string>("tab");

/** It stays the same through a reload. */
export const THIS_TAB = earlier && !(await isOpen(earlier)) ? earlier : Math.random().toString(36).slice(2);

const mark = (): void => remember(markOf(THIS_TAB), "");

tabMemory.set("tab", THIS_TAB);
mark();
addEventListener("pageshow", mark);
addEventListener("pagehide", () => forget(markOf(THIS_TAB)));
channel.addEventListener(
  "message",
  ({ data }) => data.called === THIS_TAB && channel.postMessage({ answered: THIS_TAB }),
);
