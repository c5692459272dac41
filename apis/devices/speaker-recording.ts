import { type HostFolders, SAMPLE_RATE } from "../../src/computer/fs/index.js";

/** A doorbell that rings once an hour should not fill its file with silence. */
const LONGEST_REST_SAMPLES = 2 * SAMPLE_RATE;

/** Lays a speaker's sounds out in its WAV file: buffers of audio end to end, and notes in time with what came before. */
export class Recording {
  /** Where the next buffer of audio starts. */
  private next: number;
  /** Where the latest sound starts in the file, and when it starts on the clock. */
  private latest: { readonly offset: number; readonly time: number } | undefined;

  /** @param length How many samples the file has already. */
  constructor(
    private readonly output: HostFolders,
    private readonly file: string,
    public length = 0,
  ) {
    this.next = length;
  }

  addAudio(samples: Int8Array, time: number): void {
    this.add(samples, this.next, time);
    this.next += samples.length;
  }

  addNote(samples: Int8Array, time: number): void {
    const { latest = { offset: this.length, time } } = this;
    const inTime = latest.offset + Math.round(((time - latest.time) * SAMPLE_RATE) / 1000);
    const offset = Math.max(0, Math.min(inTime, this.length + LONGEST_REST_SAMPLES));
    this.add(samples, offset, time);
    this.next = Math.max(this.next, offset);
  }

  private add(samples: Int8Array, offset: number, time: number): void {
    this.length = this.output.mixAudio(this.file, this.length, offset, samples);
    this.latest = { offset, time };
  }
}
