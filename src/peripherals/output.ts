import { closeSync, constants, mkdirSync, openSync, readdirSync, readSync, writeFileSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { overLimit } from "../base/settings/index.js";
import { LuaError, spendFuel } from "../lua/index.js";
import { COSTS } from "./costs.js";

const WAV_HEADER_BYTES = 44;
const WAV_MOST_SAMPLES = 2 ** 32 - 1 - WAV_HEADER_BYTES;
const WAV_SILENCE = 128;
export const SAMPLE_RATE = 48_000;

/** A file costs its disk a block, however short it is. */
const SMALLEST_FILE_BYTES = 4096;

/** The header of mono audio with one unsigned byte a sample. */
function wavHeader(samples: number): Buffer {
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  header.write("RIFF", 0);
  header.writeUInt32LE(WAV_HEADER_BYTES - 8 + samples, 4);
  header.write("WAVEfmt ", 8);
  header.writeUInt32LE(16, 16); // The length of the format chunk.
  header.writeUInt16LE(1, 20); // Uncompressed.
  header.writeUInt16LE(1, 22); // Channels.
  header.writeUInt32LE(SAMPLE_RATE, 24);
  header.writeUInt32LE(SAMPLE_RATE, 28); // Bytes a second.
  header.writeUInt16LE(1, 32); // Bytes a sample.
  header.writeUInt16LE(8, 34); // Bits a sample.
  header.write("data", 36);
  header.writeUInt32LE(samples, 40);
  return header;
}

/** Writes what printers and speakers make to host files, up to one allowance for all of them. */
export class DeviceOutput {
  constructor(private allowance: number) {}

  /** Saves a page under the next free number. It never replaces a file. */
  savePage(folder: string, title: string, text: string): void {
    this.write(Math.max(SMALLEST_FILE_BYTES, Buffer.byteLength(text)), "page", () => {
      mkdirSync(folder, { recursive: true });
      const last = readdirSync(folder).reduce((most, name) => Math.max(most, Number(/^\d{4,9}/.exec(name))), 0);
      const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? [];
      const name = [String(last + 1).padStart(4, "0"), ...words].join("-");
      writeFileSync(join(folder, `${name}.txt`), text, { flag: "wx" });
    });
  }

  /**
   * Mixes samples in at an offset of a WAV file that has `saved` samples so far, and answers how many it then has. With
   * none saved, the file starts afresh. It is valid after every call.
   */
  mixAudio(file: string, saved: number, offset: number, samples: Int8Array): number {
    const start = Math.min(saved, offset);
    const end = offset + samples.length;
    const total = Math.max(saved, end);
    this.write(total > WAV_MOST_SAMPLES ? Infinity : total - saved, "audio", () => {
      if (saved === 0) mkdirSync(dirname(file), { recursive: true });
      const { O_RDWR, O_CREAT, O_TRUNC, O_NOFOLLOW } = constants;
      const descriptor = openSync(file, O_RDWR | O_CREAT | O_NOFOLLOW | (saved === 0 ? O_TRUNC : 0));
      try {
        const bytes = new Uint8ClampedArray(end - start).fill(WAV_SILENCE);
        readSync(descriptor, bytes, 0, Math.min(saved, end) - start, WAV_HEADER_BYTES + start);
        for (let index = 0; index < samples.length; index++) bytes[offset - start + index] += samples[index];
        writeSync(descriptor, bytes, 0, bytes.length, WAV_HEADER_BYTES + start);
        writeSync(descriptor, wavHeader(total), 0, WAV_HEADER_BYTES, 0);
      } finally {
        closeSync(descriptor);
      }
    });
    return total;
  }

  private write(bytes: number, what: string, action: () => void): void {
    if (bytes > this.allowance) throw new LuaError(overLimit(`No room to save the ${what}`, "deviceOutput"));
    this.allowance -= bytes;
    spendFuel(COSTS.device);
    try {
      action();
    } catch (error) {
      // The error's own message has a host path in it.
      throw new LuaError(`Cannot save the ${what} (${(error as NodeJS.ErrnoException).code})`);
    }
  }
}
