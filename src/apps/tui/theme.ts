import { type Colour, DEFAULT_COLOUR } from "./raw/index.js";

const BAR = 0x262a33;
const TEXT = 0xd8dee9;
const MUTED = 0x8890a0;
const ACCENT = 0x7fb4f5;
const DARK = 0x14171c;

/** The foreground and background of everything around the screens. What is left bare keeps the user's own colours. */
export const THEME = {
  bar: [TEXT, BAR],
  muted: [MUTED, BAR],
  accent: [ACCENT, BAR],
  selected: [DARK, ACCENT],
  warning: [DARK, 0xf2c55c],
  frame: [0x6b7280, DEFAULT_COLOUR],
  focusedFrame: [0x5b9bea, DEFAULT_COLOUR],
} as const satisfies Record<string, readonly [Colour, Colour]>;

export type Style = keyof typeof THEME;
