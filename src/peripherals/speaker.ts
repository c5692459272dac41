import type { Settings } from "../base/settings/index.js";
import type { Appointment, Attachment, Clock } from "../computer/index.js";
import { spendFuel } from "../lua/index.js";
import { COSTS } from "./costs.js";
import { Device } from "./device.js";
import { type DeviceOutput, SAMPLE_RATE } from "./output.js";
import { Recording } from "./recording.js";
import { currentTick, nextTick, TICK_MS } from "./ticks.js";
import { synthesise } from "./tone.js";

/** What a front end would have to play. */
export type Sound =
  | { readonly type: "note" | "sound"; readonly name: string; readonly volume: number; readonly pitch: number }
  | { readonly type: "audio"; readonly samples: Int8Array; readonly volume: number }
  | { readonly type: "stop" };

export interface SpeakerOptions {
  readonly clock: Clock;
  readonly settings: Pick<Settings, "speakerNotes">;
  readonly output: DeviceOutput;
  /** The WAV file that receives the audio, if any. */
  readonly file: string | undefined;
}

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

  constructor(private readonly options: SpeakerOptions) {
    super();
    this.recordFrom(0);
  }

  get isFull(): boolean {
    return this.handover !== undefined;
  }

  playNote(name: string, volume: number, pitch: number): boolean {
    const tick = currentTick(this.options.clock);
    if (tick !== this.noteTick) this.notesInTick = 0;
    this.noteTick = tick;
    if (this.notesInTick >= this.options.settings.speakerNotes) return false;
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
    const { clock } = this.options;
    if (this.soundTick === currentTick(clock) || this.audioEnd >= clock.now()) return false;
    this.soundTick = currentTick(clock);
    this.emit({ type: "sound", name, volume, pitch });
    return true;
  }

  /** Takes a buffer, which the caller must not offer while the speaker is full. */
  playAudio(samples: Int8Array, volume: number | undefined): void {
    const { clock } = this.options;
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
    const { output, file } = this.options;
    if (file) this.recording = new Recording(output, file, savedSamples);
  }

  private emit(sound: Sound): void {
    for (const listener of this.listeners) listener(sound);
  }
}
