/** What terminals call keys, in the names of ComputerCraft's `keys` API. */
import { KEYS, type KeyName, keyForCharacter } from "../../../computer/terminal/index.js";

/** The game keeps Escape for itself, so `keys` has no name for it. */
export type TerminalKey = KeyName | "escape";

const NAMES = new Map<number | undefined, KeyName>(Object.entries(KEYS).map(([name, code]) => [code, name as KeyName]));

/** The key that types a character, if a US keyboard has one. A terminal says only what was typed. */
export function keyThatTypes(character: string): { name?: KeyName; shift: boolean } {
  return { name: NAMES.get(keyForCharacter(character)), shift: /^[A-Z~!@#$%^&*()_+{}|:"<>?]$/.test(character) };
}

const numbered = (first: number, names: KeyName[]): [number, KeyName][] => names.map((name, i) => [first + i, name]);
/** The keys from one to another, in the order of their codes. */
const range = (first: KeyName, last: KeyName): KeyName[] =>
  [...NAMES.values()].filter((name) => KEYS[name] >= KEYS[first] && KEYS[name] <= KEYS[last]);

/** Keys sent as `CSI letter` or `SS3 letter`. */
// biome-ignore format: a table reads best in rows
export const LETTER_KEYS: Readonly<Record<string, KeyName | undefined>> = {
  A: "up", B: "down", C: "right", D: "left", F: "end", H: "home",
  M: "numPadEnter", P: "f1", Q: "f2", R: "f3", S: "f4", Z: "tab",
};

/** Keys sent as `CSI number ~`. */
export const TILDE_KEYS: ReadonlyMap<number, KeyName> = new Map([
  ...numbered(1, ["home", "insert", "delete", "end", "pageUp", "pageDown", "home", "end"]),
  ...numbered(11, range("f1", "f5")),
  ...numbered(17, range("f6", "f10")),
  ...numbered(23, range("f11", "f14")),
  ...numbered(28, range("f15", "f16")),
  ...numbered(31, range("f17", "f20")),
]);

/** Keys that type nothing, by their control code or their number in the kitty keyboard protocol. */
export const CODE_KEYS: ReadonlyMap<number, TerminalKey> = new Map<number, TerminalKey>([
  ...numbered(8, ["backspace", "tab", "enter"]),
  [13, "enter"],
  [27, "escape"],
  [127, "backspace"],
  ...numbered(57358, [...range("capsLock", "pause"), "menu"]),
  ...numbered(57376, range("f13", "f25")),
  ...numbered(57399, range("numPad0", "numPadEqual")),
  ...numbered(57417, ["left", "right", "up", "down", "pageUp", "pageDown", "home", "end", "insert", "delete"]),
  ...numbered(57441, range("leftShift", "leftSuper")),
  ...numbered(57447, range("rightShift", "rightAlt")),
]);
