import { overLimit } from "../../src/base/settings/index.js";
import { COSTS } from "../../src/computer/costs.js";
import { type Access, Device, peripheralOf } from "../../src/computer/device.js";
import { SAMPLE_RATE } from "../../src/computer/fs/index.js";
import type { Appointment, Attachment } from "../../src/computer/index.js";
import { currentTick, nextTick, TICK_MS } from "../../src/computer/ticks.js";
import { arg, defineApi, LuaError, type LuaTable, luaMethod, spendFuel } from "../../src/lua/index.js";
import { isValidName, qualify } from "../../src/world/items.js";
import { type DeviceSite, defineDevice } from "./define.js";
import { Recording } from "./speaker-recording.js";
import { synthesise } from "./speaker-tones.js";

/** What a front end would have to play. */
export type Sound<Samples = Int8Array> =
  | { readonly type: "note" | "sound"; readonly name: string; readonly volume: number; readonly pitch: number }
  /** Signed 8-bit samples at 48 kHz. */
  | { readonly type: "audio"; readonly samples: Samples; readonly volume: number }
  | { readonly type: "stop" };

interface SavedSpeaker {
  readonly isFull: boolean;
  readonly savedSamples: number;
}

/** A speaker asks for its next buffer when this much of the last one is left to play. */
const LEAD_MS = 500;

export class Speaker extends Device {
  readonly listeners = new Set<(sound: Sound) => void>();
  private noteTick = -1;
  private notesInTick = 0;
  private soundTick = -1;
  /** When the audio that it has accepted will have been played. */
  private audioEnd = -1;
  private audioVolume = 1;
  /** Present while a buffer waits for its turn. */
  private handover: Appointment | undefined;
  private recording: Recording | undefined;

  /** @param file The WAV file that receives the audio, if any. */
  constructor(
    private readonly site: DeviceSite,
    private readonly file: string | undefined,
  ) {
    super();
    this.recordFrom(0);
  }

  get isFull(): boolean {
    return this.handover !== undefined;
  }

  playNote(name: string, volume: number, pitch: number): boolean {
    const tick = currentTick(this.site.clock);
    if (tick !== this.noteTick) this.notesInTick = 0;
    this.noteTick = tick;
    if (this.notesInTick >= this.site.settings.speakerNotes) return false;
    this.notesInTick++;
    if (this.recording) {
      const samples = synthesise(name, volume, pitch);
      spendFuel(samples.length * COSTS.sample);
      this.recording.addNote(samples, tick * TICK_MS);
    }
    this.emit({ type: "note", name, volume, pitch });
    return true;
  }

  playSound(name: string, volume: number, pitch: number): boolean {
    const { clock } = this.site;
    if (this.soundTick === currentTick(clock) || this.audioEnd >= clock.now()) return false;
    this.soundTick = currentTick(clock);
    this.emit({ type: "sound", name, volume, pitch });
    return true;
  }

  /** Takes a buffer, which the caller must not offer while the speaker is full. */
  playAudio(samples: Int8Array, volume: number | undefined): void {
    const { clock } = this.site;
    const turn = Math.max(nextTick(clock), Math.ceil((this.audioEnd - LEAD_MS) / TICK_MS) * TICK_MS);
    const start = Math.max(turn, this.audioEnd);
    this.recording?.addAudio(samples, start);
    this.audioVolume = volume ?? (this.audioEnd >= clock.now() ? this.audioVolume : 1);
    this.audioEnd = start + (samples.length * 1000) / SAMPLE_RATE;
    this.handover = clock.at(turn, () => {
      this.handover = undefined;
      this.emit({ type: "audio", samples, volume: this.audioVolume });
      this.announce("speaker_audio_empty");
    });
  }

  stop(): void {
    this.handover?.cancel();
    this.handover = undefined;
    this.audioEnd = -1;
    this.emit({ type: "stop" });
  }

  override save(): SavedSpeaker {
    return { isFull: this.isFull, savedSamples: this.recording?.length ?? 0 };
  }

  /** The sound that was playing is lost, and a program that was waiting to send more is asked for it. */
  override restore({ computer, name }: Attachment, { isFull, savedSamples }: SavedSpeaker): void {
    this.recordFrom(savedSamples);
    if (isFull) computer.queueEvent("speaker_audio_empty", name);
  }

  override close(): void {
    this.stop();
  }

  private recordFrom(savedSamples: number): void {
    if (this.file) this.recording = new Recording(this.site.folders, this.file, savedSamples);
  }

  private emit(sound: Sound): void {
    for (const listener of this.listeners) listener(sound);
  }
}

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

const speakerApi = defineApi<Access<Speaker>>("speaker", {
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

  "stopSounds()": "CraftOS-PC's name for `stop`.",
  stopSounds: luaMethod([], ({ model }) => model.stop()),

  "listSounds(): table": "The game's sounds that can be heard, of which there are none.",
  listSounds: luaMethod([], () => []),

  "setPosition(x, y, z)": "Places it round the listener. Sound here has one channel, so nothing changes.",
  setPosition: luaMethod([arg.finite, arg.finite, arg.finite], () => undefined),
});

export const speakerDevice = defineDevice({
  type: "speaker",
  doc: "A speaker, which is heard in a browser or recorded to a file.",
  api: speakerApi,
  options: ({ path }) => ({
    output: path.endsWith(".wav", 'must end in ".wav"').optional().describe("The file that receives its audio."),
  }),
  pathOption: "output",
  detail: { example: "song.wav", read: (output) => ({ output }) },
  remote: {},
  build: ({ output }, { site }) => peripheralOf(["speaker"], new Speaker(site, output), speakerApi),
});
