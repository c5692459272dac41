import { type Colour, DEFAULT_COLOUR } from "./grid.js";

export type ColourDepth = "true" | "256" | "16";

const FORCED_DEPTHS = new Map<string | undefined, ColourDepth>([
  ["1", "16"],
  ["2", "256"],
  ["3", "true"],
]);

/** What the environment says the terminal can show. Node's own guess ignores `COLORTERM` under tmux. */
export function detectColourDepth(environment: NodeJS.ProcessEnv): ColourDepth {
  const { FORCE_COLOR, COLORTERM = "", TERM = "", WT_SESSION } = environment;
  const forced = FORCED_DEPTHS.get(FORCE_COLOR);
  if (forced) return forced;
  if (/^(truecolor|24bit)$/i.test(COLORTERM) || WT_SESSION) return "true";
  if (/direct|truecolor|kitty|ghostty|alacritty|wezterm|foot/.test(TERM)) return "true";
  return TERM.includes("256") ? "256" : "16";
}

const channels = (colour: Colour): number[] => [colour >> 16, (colour >> 8) & 0xff, colour & 0xff];

const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

/** The nearest of xterm's colour cube and grey ramp. The first 16 are left alone, since themes change them. */
function nearestOf256(colour: Colour): number {
  const wanted = channels(colour);
  const distance = (found: number[]): number => found.reduce((sum, level, i) => sum + (level - wanted[i]) ** 2, 0);
  const steps = wanted.map((level) => (level < 48 ? 0 : Math.max(1, Math.round((level - 55) / 40))));
  const grey = Math.max(0, Math.min(23, Math.round(((wanted[0] + wanted[1] + wanted[2]) / 3 - 8) / 10)));
  const greyIsNearer = distance(wanted.map(() => 8 + grey * 10)) < distance(steps.map((step) => CUBE_LEVELS[step]));
  return greyIsNearer ? 232 + grey : 16 + steps[0] * 36 + steps[1] * 6 + steps[2];
}

/** Chooses by hue, because by distance most of ComputerCraft's soft colours are nearest to a grey. */
function nearestOf16(colour: Colour): number {
  const levels = channels(colour);
  const high = Math.max(...levels);
  const low = Math.min(...levels);
  if (high - low < 40) return high < 48 ? 0 : high < 128 ? 8 : high < 208 ? 7 : 15;
  const hue = levels.reduce((bits, level, i) => (level > (high + low) / 2 ? bits | (1 << i) : bits), 0);
  return high + low > 300 ? hue + 8 : hue;
}

/** How each depth numbers a colour, and the parameters that select that number as a foreground (30) or background (40). */
const DEPTHS: Record<ColourDepth, { reduce(colour: Colour): number; select(value: number, base: number): string }> = {
  true: { reduce: (colour) => colour, select: (value, base) => `${base + 8};2;${channels(value).join(";")}` },
  256: { reduce: nearestOf256, select: (value, base) => `${base + 8};5;${value}` },
  16: { reduce: nearestOf16, select: (value, base) => `${value < 8 ? base + value : base + 52 + value}` },
};

/** The sequence that selects a pair of colours. */
export function colourSequence(foreground: Colour, background: Colour, depth: ColourDepth): string {
  const { reduce, select } = DEPTHS[depth];
  const reduced = (colour: Colour): number => (colour === DEFAULT_COLOUR ? colour : reduce(colour));
  const back = reduced(background);
  let fore = reduced(foreground);
  // Text that can be read in true colour must not vanish because both its colours fell on one of the 16.
  if (depth === "16" && fore === back && foreground !== background) fore ^= 8;
  const parameters = (value: number, base: number): string =>
    value === DEFAULT_COLOUR ? `${base + 9}` : select(value, base);
  return `\x1b[${parameters(fore, 30)};${parameters(back, 40)}m`;
}
