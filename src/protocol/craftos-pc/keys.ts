import { KEYS, type KeyName } from "../../computer/terminal/index.js";

/** The protocol numbers keys as a PC keyboard's scan codes do. Each run of names starts at the code before it. */
const RUNS: readonly (readonly [first: number, names: string])[] = [
  [2, "one two three four five six seven eight nine zero minus equals backspace tab"],
  [16, "q w e r t y u i o p leftBracket rightBracket enter leftCtrl"],
  [30, "a s d f g h j k l semicolon apostrophe grave leftShift backslash"],
  [44, "z x c v b n m comma period slash rightShift numPadMultiply leftAlt space capsLock"],
  [59, "f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 numLock scrollLock"],
  [71, "numPad7 numPad8 numPad9 numPadSubtract numPad4 numPad5 numPad6 numPadAdd"],
  [79, "numPad1 numPad2 numPad3 numPad0 numPadDecimal"],
  [87, "f11 f12"],
  [100, "f13 f14 f15 f16 f17 f18"],
  [141, "numPadEqual"],
  [156, "numPadEnter rightCtrl"],
  [181, "numPadDivide"],
  [183, "printScreen rightAlt"],
  [197, "pause"],
  [199, "home up pageUp"],
  [203, "left"],
  [205, "right"],
  [207, "end down pageDown insert delete"],
  [219, "leftSuper"],
  [221, "menu"],
];

export const KEY_OF_SCAN_CODE: ReadonlyMap<number, number> = new Map(
  RUNS.flatMap(([first, names]) => names.split(" ").map((name, index) => [first + index, KEYS[name as KeyName]])),
);
