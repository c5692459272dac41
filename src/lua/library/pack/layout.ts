/** Reads the format of `string.pack`, `string.unpack` and `string.packsize`, one option at a time. */
import { LuaError } from "../../errors.js";
import { spend } from "../../runtime/vm.js";

export enum Field {
  Signed,
  Unsigned,
  Float,
  /** A string of a fixed size. */
  Fixed,
  /** A string after its length. */
  Counted,
  /** A string and a zero byte. */
  Terminated,
  Padding,
  /** An option that takes no room. */
  Nothing,
}

/** The options that one share of a job reads. */
export const OPTIONS_PER_SHARE = 512;

export const MAX_PACKED_SIZE = 2 ** 31 - 1;

/** A place in a format, with the settings so far and the option that was read last. */
export interface Layout {
  readonly format: string;
  at: number;
  isLittleEndian: boolean;
  maxAlignment: number;
  field: Field;
  size: number;
  /** Bytes that go before the field, to align it. */
  gap: number;
}

export function newLayout(format: string): Layout {
  return { format, at: 0, isLittleEndian: true, maxAlignment: 1, field: Field.Nothing, size: 0, gap: 0 };
}

export const isAtEnd = (layout: Layout): boolean => layout.at >= layout.format.length;

/** Reads the next option, for a field that would otherwise start at `offset`. */
export function readOption(layout: Layout, offset: number): void {
  spend(24);
  const isAlignment = layout.format[layout.at] === "X";
  if (isAlignment) layout.at++;
  if (isAtEnd(layout)) setField(layout, Field.Nothing, 0);
  else readField(layout);
  const alignment = layout.field === Field.Fixed ? 1 : Math.min(layout.size, layout.maxAlignment);
  if (isAlignment) {
    if (layout.field === Field.Fixed || layout.size === 0) throw new LuaError("invalid next option for option 'X'");
    setField(layout, Field.Nothing, 0);
  }
  if ((alignment & (alignment - 1)) !== 0)
    throw new LuaError("bad argument #1 to 'pack' (format asks for alignment not power of 2)");
  layout.gap = alignment > 1 ? -offset & (alignment - 1) : 0;
}

function setField(layout: Layout, field: Field, size: number): void {
  layout.field = field;
  layout.size = size;
}

/** The options that take no size of their own, by their byte. */
const SIMPLE: ({ field: Field; size: number } | undefined)[] = Array.from({ length: 256 });
for (const [letters, field, size] of [
  ["b", Field.Signed, 1],
  ["B", Field.Unsigned, 1],
  ["h", Field.Signed, 2],
  ["H", Field.Unsigned, 2],
  ["lj", Field.Signed, 8],
  ["LJ", Field.Unsigned, 8],
  ["T", Field.Unsigned, 4],
  ["f", Field.Float, 4],
  ["dn", Field.Float, 8],
  ["z", Field.Terminated, 0],
  ["x", Field.Padding, 1],
  [" X", Field.Nothing, 0],
] as const) {
  for (const letter of letters) SIMPLE[letter.charCodeAt(0)] = { field, size };
}

function readField(layout: Layout): void {
  const letter = layout.format[layout.at++];
  const simple = SIMPLE[letter.charCodeAt(0)];
  if (simple !== undefined) setField(layout, simple.field, simple.size);
  else if (letter === "I") setField(layout, Field.Unsigned, readIntegerSize(layout, 4));
  else if (letter === "i") setField(layout, Field.Signed, readIntegerSize(layout, 4));
  else if (letter === "s") setField(layout, Field.Counted, readIntegerSize(layout, 4));
  else if (letter === "c") setField(layout, Field.Fixed, readFixedSize(layout));
  else readSetting(layout, letter);
}

function readSetting(layout: Layout, letter: string): void {
  if (letter === "<" || letter === "=" || letter === ">") layout.isLittleEndian = letter !== ">";
  else if (letter === "!") layout.maxAlignment = readIntegerSize(layout, 8);
  else throw new LuaError(`invalid format option '${letter}'`);
  setField(layout, Field.Nothing, 0);
}

function readIntegerSize(layout: Layout, fallback: number): number {
  const size = readNumber(layout, fallback);
  if (size < 1 || size > 16) throw new LuaError(`integral size (${size}) out of limits [1,16]`);
  return size;
}

function readFixedSize(layout: Layout): number {
  const size = readNumber(layout, -1);
  if (size < 0) throw new LuaError("missing size for format option 'c'");
  return size;
}

/** Stops before the number could overflow, and after any sensible run of leading zeros. The next digit is an error. */
function readNumber(layout: Layout, fallback: number): number {
  const { format, at: start } = layout;
  const stop = Math.min(format.length, start + 64);
  let number = 0;
  for (; layout.at < stop && number <= (MAX_PACKED_SIZE - 9) / 10; layout.at++) {
    const digit = format.charCodeAt(layout.at) - 0x30;
    if (digit < 0 || digit > 9) break;
    number = number * 10 + digit;
  }
  return layout.at === start ? fallback : number;
}
