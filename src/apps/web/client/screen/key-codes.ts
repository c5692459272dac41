import { KEYS, keyForCharacter } from "../../../../computer/terminal/keys.js";

/** The keys whose `code` in a browser is not just their name in the `keys` API, in another case. */
const RENAMED = {
  Quote: KEYS.apostrophe,
  Backquote: KEYS.grave,
  Equal: KEYS.equals,
  BracketLeft: KEYS.leftBracket,
  BracketRight: KEYS.rightBracket,
  ShiftLeft: KEYS.leftShift,
  ShiftRight: KEYS.rightShift,
  ControlLeft: KEYS.leftCtrl,
  ControlRight: KEYS.rightCtrl,
  AltLeft: KEYS.leftAlt,
  AltRight: KEYS.rightAlt,
  MetaLeft: KEYS.leftSuper,
  ContextMenu: KEYS.menu,
};

const BY_NAME = new Map(Object.entries({ ...KEYS, ...RENAMED }).map(([name, key]) => [name.toLowerCase(), key]));

/** A letter goes by what is printed on its key, and all else by its place. A phone's keys may have no place. */
export function keyCodeOf({ code, key }: KeyboardEvent): number | undefined {
  if (/^[a-z]$/i.test(key)) return keyForCharacter(key);
  const name = (code || key).replace(/^(Key|Digit|Arrow)/, "");
  return BY_NAME.get(name.toLowerCase()) ?? keyForCharacter(name);
}
