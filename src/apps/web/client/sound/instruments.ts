/** Synthesised likenesses of the game's instruments, whose recordings are not ours to ship. */

/** `octaves` is from the harp's range. */
type Instrument = readonly [wave: Exclude<OscillatorType, "custom"> | "noise", octaves: number, seconds: number];

const TABLE: Record<string, Instrument> = {
  harp: ["triangle", 0, 0.8],
  bass: ["triangle", -2, 0.5],
  basedrum: ["sine", -2.5, 0.15],
  snare: ["noise", 2, 0.15],
  hat: ["noise", 4, 0.05],
  flute: ["sine", 1, 0.6],
  bell: ["sine", 2, 1.2],
  guitar: ["sawtooth", -1, 0.5],
  chime: ["triangle", 2, 1.5],
  xylophone: ["sine", 2, 0.2],
  iron_xylophone: ["sine", 0, 0.7],
  cow_bell: ["square", 1, 0.15],
  didgeridoo: ["sawtooth", -2, 0.6],
  bit: ["square", 0, 0.35],
  banjo: ["sawtooth", 0, 0.3],
  pling: ["triangle", 0, 1.3],
};

/** What is no instrument, such as a creature's call, is a soft knock. */
export const instrumentNamed = (name: string): Instrument =>
  Object.hasOwn(TABLE, name) ? TABLE[name] : ["noise", 0, 0.1];
