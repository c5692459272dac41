import { messageOf } from "../../../../base/errors.js";
import { button, field, textInput } from "./controls.js";
import { box, type Child, element } from "./dom.js";
import { toast } from "./toast.js";

/** A form that stays as it was filled in when `submit` fails, and says why. */
export function form(submit: () => unknown, fields: Child[], ...buttons: Child[]): HTMLFormElement {
  const problem = element("p", { className: "problem", role: "alert" });
  const contents = element("form", {}, ...fields, problem, box("actions", ...buttons));
  contents.onsubmit = async (event) => {
    event.preventDefault();
    if (contents.ariaBusy) return;
    contents.ariaBusy = "true";
    problem.textContent = "";
    try {
      await submit();
    } catch (error) {
      problem.textContent = messageOf(error);
    }
    contents.ariaBusy = null;
  };
  return contents;
}

export const submitButton = (label: string, className = "primary"): HTMLElement =>
  element("button", { className }, label);

/** Shows a modal dialog, and resolves when it has closed. */
export function showDialog(title: string, contents: (close: () => void) => Child[]): Promise<void> {
  const dialog = element("dialog", { ariaLabel: title }, element("h2", {}, title));
  dialog.append(box("stack", ...contents(() => dialog.close())));
  // What has been sent cannot be called back, so Escape must not seem to.
  dialog.onkeydown = ({ key }) => key !== "Escape" || !dialog.querySelector("form[aria-busy]");
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.remove());
  });
}

export interface Question {
  readonly title: string;
  readonly body: Child[];
  /** The label of the button that goes ahead. */
  readonly confirm: string;
  readonly danger?: boolean;
  readonly submit?: () => unknown;
}

/** Answers whether the user went ahead, and `submit` succeeded. */
export async function ask({ title, body, confirm, danger, submit }: Question): Promise<boolean> {
  let confirmed = false;
  await showDialog(title, (close) => {
    const cancel = button({ label: "Cancel", run: close });
    const goAhead = async (): Promise<void> => {
      cancel.disabled = true;
      try {
        await submit?.();
      } finally {
        cancel.disabled = false;
      }
      confirmed = true;
      close();
    };
    return [form(goAhead, body, cancel, submitButton(confirm, danger ? "danger" : "primary"))];
  });
  return confirmed;
}

/** Asks before something that cannot be undone. */
export const askToRisk = (title: string, consequence: string, confirm: string): Promise<boolean> =>
  ask({ title, body: [element("p", {}, consequence)], confirm, danger: true });

/** Shows a secret for the user to copy. */
export function showSecret(title: string, advice: string, label: string, value: string): Promise<void> {
  const input = textInput({ value, readOnly: true, className: "code", onfocus: () => input.select() });
  return showDialog(title, (close) => [
    element("p", {}, advice),
    field(label, input),
    box(
      "actions",
      button({ label: "Copy", icon: "copy", run: () => copyText(value) }),
      button({ label: "Done", run: close }, "primary"),
    ),
  ]);
}

export async function copyText(text: string): Promise<void> {
  if (!isSecureContext) throw new Error("The browser lets a page copy text only over HTTPS.");
  await navigator.clipboard.writeText(text);
  toast("Copied");
}
