import { messageOf } from "../../../../base/errors.js";
import { box, element } from "./dom.js";

const SHOWN_MS = { note: 3000, error: 8000 };

const shelf = (): HTMLElement => document.getElementById("toasts") as HTMLElement;

/** Shows a message for a while. One that is repeated is shown once. */
export function toast(text: string, kind: keyof typeof SHOWN_MS = "note"): void {
  [...shelf().children].find((shown) => shown.textContent === text)?.remove();
  const message = shelf().appendChild(box(`toast ${kind}`, text));
  message.onclick = () => message.remove();
  setTimeout(() => message.remove(), SHOWN_MS[kind]);
}

/** Shows a bar for as long as `work` takes, which says how much of `total` it has just done. */
export async function withProgress<Result>(
  text: string,
  total: number,
  work: (advance: (amount: number) => void) => Promise<Result>,
): Promise<Result> {
  const bar = element("progress", { max: total, value: 0, ariaLabel: text });
  const message = shelf().appendChild(box("toast row", text, bar));
  try {
    return await work((amount) => {
      bar.value += amount;
    });
  } finally {
    message.remove();
  }
}

/** Does what the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(messageOf(error), "error");
  }
}
