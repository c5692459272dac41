import type { Sound } from "../../../../protocol/index.js";
import { instrumentNamed } from "./instruments.js";

const SAMPLE_RATE = 48_000;

/** F sharp, the middle of a note block's two octaves. */
const MIDDLE_HZ = 370;

/** Eight notes may sound at once, and must not clip. */
const NOTE_GAIN = 0.12;

const NOTE_BLOCK = "minecraft:block.note_block.";

let context: AudioContext | undefined;

/** A browser plays nothing until the user has touched the page. What comes before then is dropped, not saved up. */
function audio(): AudioContext | undefined {
  if (navigator.userActivation.hasBeenActive) context ??= new AudioContext();
  if (context?.state === "suspended") context.resume();
  return context;
}

/** Plays what one speaker peripheral emits. */
export class Speaker {
  private readonly playing = new Set<AudioScheduledSourceNode>();
  /** When the samples that are queued will have been played, by the context's clock. */
  private queueEnd = 0;

  play(sound: Sound): void {
    const output = audio();
    if (!output) return;
    if (sound.type === "stop") this.stop();
    else if (sound.type === "audio") this.queue(output, sound.samples, sound.volume);
    else if (sound.type === "note") this.strike(output, sound.name, 2 ** (sound.pitch / 12 - 1), sound.volume);
    else this.strike(output, sound.name.replace(NOTE_BLOCK, ""), sound.pitch, sound.volume);
  }

  stop(): void {
    for (const source of this.playing) source.stop();
    this.queueEnd = 0;
  }

  private queue(output: AudioContext, samples: Uint8Array, volume: number): void {
    const source = bufferSource(
      output,
      Float32Array.from(new Int8Array(samples), (sample) => sample / 128),
    );
    const start = Math.max(output.currentTime, this.queueEnd);
    this.queueEnd = start + samples.length / SAMPLE_RATE;
    source.connect(new GainNode(output, { gain: Math.min(1, volume) })).connect(output.destination);
    this.schedule(source, start, this.queueEnd);
  }

  /** @param speed As in the game, 1 is the middle of the range, which goes an octave each way. */
  private strike(output: AudioContext, name: string, speed: number, volume: number): void {
    const [wave, octaves, seconds] = instrumentNamed(name);
    const frequency = MIDDLE_HZ * 2 ** octaves * Math.min(2, Math.max(0.5, speed));
    const now = output.currentTime;
    const envelope = new GainNode(output, { gain: Math.min(1, volume) * NOTE_GAIN });
    envelope.gain.setTargetAtTime(0, now, seconds / 5);
    envelope.connect(output.destination);
    if (wave === "noise") {
      const hiss = bufferSource(
        output,
        Float32Array.from({ length: seconds * SAMPLE_RATE }, () => Math.random() * 4 - 2),
      );
      hiss.connect(new BiquadFilterNode(output, { type: "bandpass", frequency })).connect(envelope);
      this.schedule(hiss, now, now + seconds);
    } else {
      const tone = new OscillatorNode(output, { type: wave, frequency });
      tone.connect(envelope);
      this.schedule(tone, now, now + seconds);
    }
  }

  private schedule(source: AudioScheduledSourceNode, start: number, end: number): void {
    this.playing.add(source);
    source.onended = () => this.playing.delete(source);
    source.start(start);
    source.stop(end);
  }
}

function bufferSource(output: AudioContext, samples: Float32Array<ArrayBuffer>): AudioBufferSourceNode {
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
  buffer.copyToChannel(samples, 0);
  return new AudioBufferSourceNode(output, { buffer });
}
