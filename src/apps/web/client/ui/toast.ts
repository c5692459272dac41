import { messageOf } from "../../../../base/errors.js";
import { box } from "./dom.js";

const SHOWN_MS = { note: 3000, error: 8000 };

/** Shows a message for a while. One that is repeated is shown once. */
export function toast(text: string, kind: keyof typeof SHOWN_MS = "note"): void {
  const shelf = document.getElementById("toasts") as HTMLElement;
  [...shelf.children].find((shown) => shown.textContent === text)?.remove();
  const message = shelf.appendChild(box(`toast ${kind}`, text));
  message.onclick = () => message.remove();
  setTimeout(() => message.remove(), SHOWN_MS[kind]);
}

/** Does what the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(messageOf(error), "error");
  }
}
