/** The fields of packets. Integers are little-endian, and strings are bytes that end in a zero. */

import { concatBytes, fromLatin1, toLatin1 } from "../../base/bytes.js";
import type { Terminal } from "../../computer/terminal/index.js";
import type { HostValue } from "../../lua/index.js";

export const PACKET = {
  screen: 0,
  key: 1,
  mouse: 2,
  event: 3,
  window: 4,
  messageBox: 5,
  features: 6,
  fileRequest: 7,
  fileResponse: 8,
  fileData: 9,
} as const;

const DEEPEST_TABLE = 32;
const LONGEST_RUN = 255;

function integer(value: number, width: number): Uint8Array {
  return new Uint8Array(BigInt64Array.of(BigInt(Math.trunc(value))).buffer, 0, width);
}

export const u16 = (value: number): Uint8Array => integer(value, 2);
export const u32 = (value: number): Uint8Array => integer(value, 4);
export const u64 = (value: number): Uint8Array => integer(value, 8);

/** A number or a boolean is one byte. */
export type Field = number | boolean | string | Uint8Array;

export const pack = (fields: readonly Field[]): Uint8Array =>
  concatBytes(
    fields.map((field) => {
      if (typeof field === "string") return fromLatin1(`${field.replaceAll("\0", "")}\0`);
      return typeof field === "object" ? field : Uint8Array.of(Number(field));
    }),
  );

function runsOf(cells: Uint8Array): Uint8Array {
  const runs: number[] = [];
  for (let start = 0, end = 0; start < cells.length; start = end) {
    while (end < cells.length && end - start < LONGEST_RUN && cells[end] === cells[start]) end++;
    runs.push(cells[start], end - start);
  }
  return new Uint8Array(runs);
}

/** The protocol has no way to send a part of a screen. */
export function screenFields(terminal: Terminal): Field[] {
  const { width, height, cursorX, cursorY, palette, graphicsMode, pixels, colourCount } = terminal;
  const cursorShows = terminal.cursorBlink && cursorX >= 0 && cursorX < width && cursorY >= 0 && cursorY < height;
  const geometry = [width, height, cursorX, cursorY].map(u16);
  const colours = Array.from({ length: colourCount }, (_, index) => integer(palette.rgb(index), 3).reverse());
  // A client that met an index beyond the palette that it was sent would fail.
  const shownPixels = graphicsMode !== 0 && pixels?.bytes.map((index) => index % colourCount);
  const contents = shownPixels ? [shownPixels] : [terminal.text, terminal.colours];
  return [graphicsMode, cursorShows, ...geometry, u32(0), ...contents.map(runsOf), ...colours];
}

/** Reads fields in turn. It throws a `RangeError` if the packet does not have them. */
export class Unpacker {
  private offset = 0;

  constructor(private readonly packet: Uint8Array) {}

  bytes(length: number): Uint8Array {
    if (length < 0 || this.offset + length > this.packet.length) throw new RangeError("The packet is too short");
    this.offset += length;
    return this.packet.subarray(this.offset - length, this.offset);
  }

  private view(length: number): DataView {
    const { buffer, byteOffset } = this.bytes(length);
    return new DataView(buffer, byteOffset, length);
  }

  u8(): number {
    return this.bytes(1)[0];
  }

  u16(): number {
    return this.view(2).getUint16(0, true);
  }

  u32(): number {
    return this.view(4).getUint32(0, true);
  }

  string(): string {
    const text = toLatin1(this.bytes(this.packet.indexOf(0, this.offset) - this.offset));
    this.offset++;
    return text;
  }

  /** An argument of an event, after its tag. */
  value(depth = 0): HostValue {
    switch (this.u8()) {
      case 0:
        return this.u32();
      case 1:
        return this.view(8).getFloat64(0, true);
      case 2:
        return this.u8() !== 0;
      case 3:
        return this.string();
      case 4: {
        if (depth === DEEPEST_TABLE) throw new RangeError("A table is nested too deeply");
        const pairs = Array.from({ length: this.u8() }, () => [this.value(depth + 1), this.value(depth + 1)] as const);
        return new Map(pairs.filter(([key]) => key !== undefined && !Number.isNaN(key)));
      }
      default:
        return undefined;
    }
  }
}
