/** Stand-ins for the sounds of a note block: a fading tone at the right pitch, or a tap of noise. */

import { SAMPLE_RATE } from "../../src/computer/fs/index.js";
import { portableMath } from "../../src/lua/index.js";

/** The lowest note of a harp is the F sharp below middle C. */
const LOWEST_HERTZ = 185;
const HIGHEST_PITCH = 24;

/** How many octaves above the harp each instrument with a pitch is. */
const OCTAVES = new Map(
  Object.entries({
    bass: -2,
    didgeridoo: -2,
    guitar: -1,
    harp: 0,
    iron_xylophone: 0,
    bit: 0,
    banjo: 0,
    pling: 0,
    flute: 1,
    cow_bell: 1,
    bell: 2,
    chime: 2,
    xylophone: 2,
  }),
);

const TONE_SAMPLES = 0.4 * SAMPLE_RATE;
const TAP_SAMPLES = 0.05 * SAMPLE_RATE;

/** A chord of four notes fits in a sample without clipping. */
const AMPLITUDE = 31;

/** As in the game, a volume above 1 carries further but is no louder. */
export function synthesise(instrument: string, volume: number, pitch: number): Int8Array {
  const octaves = OCTAVES.get(instrument);
  const semitones = Math.min(HIGHEST_PITCH, Math.max(0, pitch));
  const step = (2 * Math.PI * LOWEST_HERTZ * portableMath.pow(2, (octaves ?? 0) + semitones / 12)) / SAMPLE_RATE;
  const samples = new Int8Array(octaves === undefined ? TAP_SAMPLES : TONE_SAMPLES);
  for (let index = 0; index < samples.length; index++) {
    // A phase that grows with the square of the time sounds like noise, and is the same in every run.
    const phase = octaves === undefined ? index * index : index * step;
    const fade = 1 - index / samples.length;
    samples[index] = Math.round(AMPLITUDE * Math.min(1, volume) * fade * fade * portableMath.sin(phase));
  }
  return samples;
}
