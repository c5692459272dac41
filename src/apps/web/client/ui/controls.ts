import { box, element, span } from "./dom.js";
import { type IconName, icon } from "./icons.js";
import { attempt } from "./toast.js";

/** Something that a button or a menu offers. If it throws or rejects, the user is told why. */
export interface Action {
  readonly label: string;
  readonly icon?: IconName;
  readonly run: () => unknown;
}

/** @param className Any of `primary`, `danger`, `quiet` (the icon alone) and `compact` (the icon alone on a phone). */
export function button(action: Action, className = ""): HTMLButtonElement {
  const { label, run } = action;
  return element(
    "button",
    { type: "button", className, title: label, ariaLabel: label, onclick: () => attempt(run) },
    action.icon && icon(action.icon),
    span("label", label),
  );
}

/** A button that opens a menu. Its items are asked for each time, and those that are `false` are left out. */
export function menuButton(
  face: Omit<Action, "run">,
  items: () => (Action | false)[],
  className = "quiet",
): HTMLButtonElement {
  const opener = button({ ...face, run: () => openMenu(opener, items()) }, className);
  opener.ariaHasPopup = "true";
  return opener;
}

function openMenu(opener: HTMLElement, items: (Action | false)[]): void {
  const buttons = items.map((item) => item && button(item));
  const menu = document.body.appendChild(box("menu", ...buttons));
  menu.popover = "auto";
  // Hiding gives the focus back to the opener, where a dialog that the item opens will leave it too.
  menu.addEventListener("click", () => menu.hidePopover(), { capture: true });
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const shown = [...menu.querySelectorAll("button")];
    if (step) shown.at((shown.indexOf(event.target as HTMLButtonElement) + step) % shown.length)?.focus();
    return !step;
  };
  menu.addEventListener("toggle", () => menu.matches(":popover-open") || menu.remove());
  menu.showPopover();
  const { right, top, bottom } = opener.getBoundingClientRect();
  const fitsBelow = bottom + menu.offsetHeight < innerHeight;
  menu.style.left = `${Math.max(8, right - menu.offsetWidth)}px`;
  menu.style.top = `${fitsBelow ? bottom + 4 : Math.max(8, top - menu.offsetHeight - 4)}px`;
  menu.querySelector("button")?.focus();
}

export const field = (label: string, control: HTMLElement): HTMLElement =>
  element("label", { className: "field" }, span("muted", label), control);

/** An input for names and codes, which a phone must not correct. */
export const textInput = (properties: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  element("input", { required: true, autocomplete: "off", autocapitalize: "off", spellcheck: false, ...properties });

export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => unknown): HTMLElement {
  const input = element("input", { type: "checkbox", checked, onchange: () => onChange(input.checked) });
  return element("label", { className: "check" }, input, label);
}

/** A checkbox that puts its label into a set, or takes it out. */
export const membership = (name: string, chosen: Set<string>): HTMLElement =>
  checkbox(name, chosen.has(name), (checked) => (checked ? chosen.add(name) : chosen.delete(name)));

export const numberInput = (value: number, { least = 1, most = Number.MAX_SAFE_INTEGER } = {}): HTMLInputElement =>
  textInput({ type: "number", value: String(value), min: String(least), max: String(most) });

/** A line of fields with the button that acts on them. */
export function actionRow(label: string, run: () => unknown, ...fields: HTMLElement[]): HTMLElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void attempt(run);
  };
  return element("form", { className: "action-row", onsubmit }, ...fields, element("button", {}, label));
}

/** @param choices The text to show for each value. */
export function select<Value extends string>(
  choices: Record<Value, string>,
  chosen?: Value,
): HTMLSelectElement & { value: Value } {
  const options = Object.entries<string>(choices).map(
    ([value, text]) => new Option(text, value, false, value === chosen),
  );
  return element("select", {}, ...options) as HTMLSelectElement & { value: Value };
}
