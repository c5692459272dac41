import { overLimit } from "../../src/base/settings/index.js";
import { arg, defineApi, LuaError, type LuaTable, luaMethod, spendFuel } from "../../src/lua/index.js";
import { COSTS } from "../../src/peripherals/costs.js";
import type { Access } from "../../src/peripherals/device.js";
import type { Speaker } from "../../src/peripherals/speaker.js";
import { isValidName, qualify } from "../../src/world/items.js";

const INSTRUMENTS = new Set(
  `harp basedrum snare hat bass flute bell guitar chime xylophone iron_xylophone cow_bell didgeridoo bit banjo pling
  zombie skeleton creeper dragon wither_skeleton piglin custom_head`.split(/\s+/),
);

/** No name is this long, and the rest of a huge string is not worth reading or quoting. */
const NAME_LENGTH = 256;

const optionalNumber = arg.optional(arg.finite);

const clampVolume = (volume: number): number => Math.min(3, Math.max(0, volume));

function readSamples(audio: LuaTable, length: number): Int8Array {
  spendFuel(length * COSTS.sample);
  const samples = new Int8Array(length);
  for (let index = 1; index <= length; index++) {
    const value = audio.get(index);
    if (typeof value !== "number") {
      const type = typeof value === "object" ? value.type : typeof value;
      throw new LuaError(`table item #${index} is not a number (got ${type})`);
    }
    if (!(value > -129 && value < 128)) throw new LuaError(`table item #${index} must be between -128 and 127`);
    samples[index - 1] = value;
  }
  return samples;
}

export const speakerApi = defineApi<Access<Speaker>>("speaker", {
  "playNote(name, volume, pitch): boolean":
    "Plays a note at a volume from 0 to 3, and a pitch in semitones. Answers false after eight in one tick.",
  playNote: luaMethod([arg.string, optionalNumber, optionalNumber], ({ model }, name, volume = 1, pitch = 1) => {
    const instrument = name.slice(0, NAME_LENGTH).toLowerCase();
    if (!INSTRUMENTS.has(instrument)) throw new LuaError(`Invalid instrument, "${instrument}"!`);
    return model.playNote(instrument, clampVolume(volume), pitch);
  }),

  "playSound(name, volume, pitch): boolean":
    "Plays one of the game's sounds. Answers false if another started in this tick, or audio is playing.",
  playSound: luaMethod([arg.string, optionalNumber, optionalNumber], ({ model }, name, volume = 1, pitch = 1) => {
    if (!isValidName(name)) throw new LuaError(`Malformed sound name '${name.slice(0, NAME_LENGTH)}' `);
    const sound = qualify(name);
    return !sound.startsWith("minecraft:music_disc.") && model.playSound(sound, clampVolume(volume), pitch);
  }),

  "playAudio(audio, volume): boolean":
    "Queues samples from -128 to 127, which play at 48 kHz. Answers false if a buffer is waiting already: wait for " +
    "`speaker_audio_empty`, then offer the same samples again.",
  playAudio: luaMethod([arg.view, optionalNumber], ({ model, attachment }, audio, volume) => {
    const length = audio.length();
    if (length === 0) throw new LuaError("Cannot play empty audio");
    if (length > attachment.computer.settings.speakerSamples) {
      throw new LuaError(overLimit("Audio data is too large", "speakerSamples"));
    }
    if (model.isFull) return false;
    model.playAudio(readSamples(audio, length), volume && clampVolume(volume));
    return true;
  }),

  "stop()": "Stops what is playing, and forgets the buffer that is waiting.",
  stop: luaMethod([], ({ model }) => model.stop()),
});
