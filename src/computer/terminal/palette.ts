/** The sixteen colours at start-up, from white (blit digit 0) to black (f). */
export const DEFAULT_COLOURS: readonly number[] = [
  0xf0f0f0, 0xf2b233, 0xe57fd8, 0x99b2f2, 0xdede6c, 0x7fcc19, 0xf2b2cc, 0x4c4c4c, 0x999999, 0x4c99b2, 0xb266e5,
  0x3366cc, 0x7f664c, 0x57a64e, 0xcc4c4c, 0x111111,
];

export const WHITE = 0;
export const RED = 14;
export const BLACK = 15;

/** Red, green and blue, each from 0 to 1. */
export type Channels = readonly [number, number, number];

/** The game divides in single precision, and programs can see the rounding. */
export function channelsOf(rgb: number): Channels {
  const channel = (shift: number): number => Math.fround(((rgb >> shift) & 0xff) / 255);
  return [channel(16), channel(8), channel(0)];
}

const DEFAULT_CHANNELS = DEFAULT_COLOURS.map(channelsOf);

/** What the 240 further colours of graphics mode 2 start as. */
const UNSET: Channels = [0, 0, 0];

const toByte = (channel: number): number => Math.round(Math.min(1, Math.max(0, channel)) * 255);

export class Palette {
  private colours = [...DEFAULT_CHANNELS];

  constructor(private readonly colour: boolean) {}

  get(index: number): Channels {
    return this.colours[index] ?? UNSET;
  }

  /** Answers whether anything changed. Windows set all sixteen colours whenever they redraw. */
  set(index: number, channels: Channels): boolean {
    if (this.get(index).every((channel, position) => channel === channels[position])) return false;
    while (this.colours.length < index) this.colours.push(UNSET);
    this.colours[index] = channels;
    return true;
  }

  reset(): void {
    this.colours = [...DEFAULT_CHANNELS];
  }

  save(): readonly Channels[] {
    return this.colours;
  }

  restore(colours: readonly Channels[]): void {
    this.colours = [...colours];
  }

  /** The colour to draw, as `0xRRGGBB`. A basic screen shows it as grey. */
  rgb(index: number): number {
    const [red, green, blue] = this.get(index);
    if (!this.colour) return toByte((red + green + blue) / 3) * 0x010101;
    return (toByte(red) << 16) | (toByte(green) << 8) | toByte(blue);
  }
}
