import {
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname, join, parse } from "node:path";
import { overLimit, type Settings } from "../base/settings/index.js";
import { COSTS } from "../computer/costs.js";
import { type HostFolders, type Mount, SAMPLE_RATE, type Space } from "../computer/fs/index.js";
import type { Quota } from "../computer/fs/quota.js";
import { LuaError, spendFuel } from "../lua/index.js";
import { FolderMount } from "./folder-mount.js";
import { allowedPath } from "./host-paths.js";

const WAV_HEADER_BYTES = 44;
const WAV_MOST_SAMPLES = 2 ** 32 - 1 - WAV_HEADER_BYTES;
const WAV_SILENCE = 128;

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

/** The host's files, for one site. What its printers and speakers write there shares one allowance. */
export class NodeFolders implements HostFolders {
  private allowance: number;

  /** @param allowedFolders Those that scripts may name, with all that is inside them. */
  constructor(
    { deviceOutput }: Settings,
    private readonly allowedFolders: readonly string[] = [],
  ) {
    this.allowance = deviceOutput;
  }

  mount(folder: string, space?: Space | Quota): Mount {
    return new FolderMount(folder, space);
  }

  allowed(path: string): string | undefined {
    return allowedPath(path, this.allowedFolders);
  }

  titleOf(path: string): string | undefined {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? parse(path).name : undefined;
  }

  savePage(folder: string, title: string, text: string): void {
    this.write(Math.max(SMALLEST_FILE_BYTES, Buffer.byteLength(text)), "page", () => {
      mkdirSync(folder, { recursive: true });
      const last = readdirSync(folder).reduce((most, name) => Math.max(most, Number(/^\d{4,9}/.exec(name))), 0);
      const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? [];
      const name = [String(last + 1).padStart(4, "0"), ...words].join("-");
      writeFileSync(join(folder, `${name}.txt`), text, { flag: "wx" });
    });
  }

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

/** What `#folders` gives the library under Node. */
export const openFolders = (settings: Settings): HostFolders => new NodeFolders(settings);
