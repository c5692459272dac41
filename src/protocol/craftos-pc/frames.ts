/** The frames of CraftOS-PC's raw protocol: a mark, a length, a packet in Base64, a checksum and a line end. */
import CRC32 from "crc-32";
import { concatBytes, fromLatin1, toLatin1 } from "../../base/bytes.js";
import { overLimit } from "../../base/settings/index.js";

const HEADER = /!CP(?:C([\da-fA-F]{4})|D([\da-fA-F]{12}))/;
const LONGEST_HEADER = 16;
const CHECKSUM_DIGITS = 8;
/** The most characters of Base64 in a frame, until both sides have said that they know of longer ones. */
export const SHORT_FRAME = 0xffff;

/** The VS Code extension reads a pipe in pieces of this size, and loses a frame that one cuts this near to its end. */
const PIPE_READ = 65_536;
const BLIND_SPOT = 36;

const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

const crc32 = (bytes: string): number => CRC32.bstr(bytes) >>> 0;

const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, "0");

export function encodeFrame(packet: Uint8Array, checksumOf: "packet" | "text"): string {
  const bytes = toLatin1(packet);
  const text = btoa(bytes);
  const header = text.length > SHORT_FRAME ? `!CPD${hex(text.length, 12)}` : `!CPC${hex(text.length, 4)}`;
  const frame = `${header}${text}${hex(crc32(checksumOf === "packet" ? bytes : text), CHECKSUM_DIGITS)}\n`;
  const overhang = frame.length % PIPE_READ;
  if (frame.length < PIPE_READ || overhang === 0 || overhang > BLIND_SPOT) return frame;
  // Readers ignore what follows a packet's last field.
  return encodeFrame(concatBytes([packet, new Uint8Array(BLIND_SPOT)]), checksumOf);
}

/** Finds the packets in a stream, however it is cut up. It skips whatever is not a sound frame. */
export class FrameReader {
  private text = "";
  /** The length of the Base64 that `text` starts with, once its header has been read. */
  private length: number | undefined;

  constructor(private readonly rawPacketSize: number) {}

  /** Throws as soon as a header announces too much. */
  *read(chunk: string): Generator<Uint8Array> {
    this.text += chunk;
    for (;;) {
      this.length ??= this.readHeader();
      if (this.length === undefined || this.text.length < this.length + CHECKSUM_DIGITS) return;
      const body = this.text.slice(0, this.length);
      const checksum = Number.parseInt(this.text.slice(this.length, this.length + CHECKSUM_DIGITS), 16);
      this.text = this.text.slice(this.length + CHECKSUM_DIGITS);
      this.length = undefined;
      const packet = BASE64.test(body) && body.length % 4 === 0 ? atob(body) : "";
      // A client goes on summing the text until it has read the server's answer, so either sum will do.
      if (packet.length >= 2 && (checksum === crc32(packet) || checksum === crc32(body))) yield fromLatin1(packet);
    }
  }

  private readHeader(): number | undefined {
    const match = HEADER.exec(this.text);
    this.text = this.text.slice(match ? match.index + match[0].length : -LONGEST_HEADER);
    if (!match) return undefined;
    const length = Number.parseInt(match[1] ?? match[2], 16);
    if (length * 0.75 > this.rawPacketSize) throw new Error(overLimit("A packet is too large", "rawPacketSize"));
    return length;
  }
}
