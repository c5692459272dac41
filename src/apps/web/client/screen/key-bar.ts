import { KEYS } from "../../../../computer/terminal/keys.js";
import { button } from "../ui/controls.js";
import { box } from "../ui/dom.js";
import type { Keyboard } from "./keyboard.js";

const MODIFIERS = { Ctrl: KEYS.leftCtrl, Alt: KEYS.leftAlt, Shift: KEYS.leftShift };

// biome-ignore format: these are the rows on the screen
const PLAIN_KEYS = {
  Home: KEYS.home, "↑": KEYS.up, End: KEYS.end,
  Tab: KEYS.tab, PgUp: KEYS.pageUp, PgDn: KEYS.pageDown, Enter: KEYS.enter, "←": KEYS.left, "↓": KEYS.down, "→": KEYS.right,
};

/** The keys that a phone's keyboard lacks, and a button that brings that keyboard up. */
export function keyBar(keyboard: Keyboard): HTMLElement {
  const { field } = keyboard;
  const toggleKeyboard = (): void => (document.activeElement === field ? field.blur() : field.focus());
  const modifiers = Object.entries(MODIFIERS).map(([label, key]) => ({
    key,
    control: button({ label, run: () => keyboard.toggleLatch(key) }),
  }));
  keyboard.onChange = () => {
    for (const { key, control } of modifiers) control.ariaPressed = String(keyboard.latched.has(key));
  };
  const bar = box(
    "key-bar",
    button({ label: "Keyboard", icon: "keyboard", run: toggleKeyboard }, "quiet"),
    ...modifiers.map(({ control }) => control),
    ...Object.entries(PLAIN_KEYS).map(([label, key]) => button({ label, run: () => keyboard.tap(key) })),
  );
  // A button that took the focus would put the phone's keyboard away.
  bar.onmousedown = (event) => event.preventDefault();
  return bar;
}
