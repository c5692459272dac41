/**
 * A modem message on the wire: one MessagePack value. It is nil, a boolean, a 64-bit float, a string as `bin`, or an
 * array of tables with the root first. A table is an array of keys and values in turn, where `[n]` stands for table n.
 *
 * This part of MessagePack is written and read here. The library wants a byte array for each string and builds a tree
 * that then has to be checked, so it is twice as slow to write a rednet message and four times as slow to read one.
 */

import { toLatin1, writeLatin1 } from "../base/bytes.js";
import { type Copied, Parcel, type ParcelItem, TABLE_BYTES, weightOf } from "../lua/index.js";
import { limitRefusal, Refusal } from "./messages.js";

/** The first byte of a value. A small array has its length in the low four bits. */
enum Head {
  SmallArray = 0x90,
  Nil = 0xc0,
  False = 0xc2,
  True = 0xc3,
  Bin8 = 0xc4,
  Bin16,
  Bin32,
  Float32 = 0xca,
  Float64,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Int8,
  Int16,
  Int32,
  Int64,
  Array16 = 0xdc,
  Array32,
}

/** Up to this length, a string that is read is looked for among the recent ones. */
const SHORT_STRING = 24;

/** Numbers pass through here, since a view for each payload would cost more than the copying. */
const number = new DataView(new ArrayBuffer(8));

const arrayHeadSize = (length: number): number => (length < 16 ? 1 : length < 2 ** 16 ? 3 : 5);
const binHeadSize = (length: number): number => (length < 2 ** 8 ? 2 : length < 2 ** 16 ? 3 : 5);

function sizeOf(item: ParcelItem): number {
  if (typeof item === "string") return binHeadSize(item.length) + item.length;
  return typeof item === "number" ? 9 : typeof item === "object" ? 10 : 1;
}

/** Each writer returns the offset after what it wrote. */
function writeLength(target: Uint8Array, offset: number, length: number, width: number): number {
  for (let index = 0; index < width; index++) target[offset + index] = length >>> (8 * (width - 1 - index));
  return offset + width;
}

function writeDouble(target: Uint8Array, offset: number, value: number): number {
  number.setFloat64(0, value);
  for (let index = 0; index < 8; index++) target[offset + index] = number.getUint8(index);
  return offset + 8;
}

function writeArrayHead(target: Uint8Array, offset: number, length: number): number {
  const width = arrayHeadSize(length) - 1;
  target[offset] = width === 0 ? Head.SmallArray | length : width === 2 ? Head.Array16 : Head.Array32;
  return width === 0 ? offset + 1 : writeLength(target, offset + 1, length, width);
}

function writeString(target: Uint8Array, offset: number, text: string): number {
  const width = binHeadSize(text.length) - 1;
  target[offset] = Head.Bin8 + (width >> 1);
  const start = writeLength(target, offset + 1, text.length, width);
  return writeLatin1(target, start, text);
}

function writeItem(target: Uint8Array, offset: number, item: ParcelItem): number {
  if (typeof item === "string") return writeString(target, offset, item);
  if (typeof item === "object") return writeItem(target, writeArrayHead(target, offset, 1), item.table);
  // As an integer, negative zero would lose its sign.
  target[offset] =
    typeof item === "number" ? Head.Float64 : item === undefined ? Head.Nil : item ? Head.True : Head.False;
  return typeof item === "number" ? writeDouble(target, offset + 1, item) : offset + 1;
}

function encodeTables(tables: Parcel["tables"]): Uint8Array {
  let size = arrayHeadSize(tables.length);
  for (const table of tables) {
    size += arrayHeadSize(table.length);
    for (const item of table) size += sizeOf(item);
  }
  const payload = new Uint8Array(size);
  let offset = writeArrayHead(payload, 0, tables.length);
  for (const table of tables) {
    offset = writeArrayHead(payload, offset, table.length);
    for (const item of table) offset = writeItem(payload, offset, item);
  }
  return payload;
}

/** `rednet` transmits each message twice, the second time for repeaters, so the last one is worth remembering. */
let last: { readonly message: Parcel; readonly payload: Uint8Array } | undefined;

export function encodePayload(message: Copied): Uint8Array {
  if (message instanceof Parcel) {
    if (!last?.message.equals(message)) last = { message, payload: encodeTables(message.tables) };
    return last.payload;
  }
  const payload = new Uint8Array(sizeOf(message));
  writeItem(payload, 0, message);
  return payload;
}

const invalid = (reason: string): Refusal => new Refusal("invalid", `The payload is not a Lua value: ${reason}.`);
const tooLarge = (): Refusal => limitRefusal("Message is too large", "modemMessageSize");

/** The short strings last seen, by hash. Most are keys, and one that is used again is already hashed for its table. */
const recent: string[] = new Array(1024).fill("");

/** Nothing is allocated for a length that is only declared, and reading stops as soon as the limit is passed. */
class PayloadReader {
  private offset = 0;
  private weight = 0;

  constructor(
    private readonly source: Uint8Array,
    private readonly limit: number,
  ) {}

  message(): Copied {
    const count = this.arrayLength();
    const message = count < 0 ? this.primitive() : this.parcel(count);
    if (this.offset < this.source.length) throw invalid("it goes on after its value");
    return message;
  }

  private parcel(count: number): Parcel {
    if (count === 0) throw invalid("it has no root table");
    this.weigh(count * TABLE_BYTES);
    const tables: ParcelItem[][] = [];
    while (tables.length < count) {
      const length = this.arrayLength();
      if (length % 2 !== 0) throw invalid("a table is not a list of keys and values");
      const items: ParcelItem[] = [];
      while (items.length < length) {
        const item = this.item(count);
        if (item === undefined || (items.length % 2 === 0 && Number.isNaN(item))) {
          throw invalid("a table has nil, or a NaN key");
        }
        items.push(item);
      }
      tables.push(items);
    }
    return new Parcel(tables, this.weight);
  }

  private item(tables: number): ParcelItem {
    const length = this.arrayLength();
    if (length < 0) return this.primitive();
    // A reference weighs the same as the number in it.
    const table = length === 1 ? this.primitive() : undefined;
    if (typeof table !== "number" || !Number.isInteger(table) || table < 0 || table >= tables) {
      throw invalid("it refers to a table that it does not have");
    }
    return { table };
  }

  /** Gives -1, and reads nothing, if the next value is no array. */
  private arrayLength(): number {
    const head = this.source[this.take(1)];
    if ((head & 0xf0) === Head.SmallArray) return head & 0x0f;
    if (head === Head.Array16 || head === Head.Array32) return this.unsigned(2 << (head - Head.Array16));
    this.offset--;
    return -1;
  }

  private primitive(): Exclude<ParcelItem, object> {
    const value = this.valueFrom(this.source[this.take(1)]);
    this.weigh(weightOf(value));
    return value;
  }

  private valueFrom(head: number): Exclude<ParcelItem, object> {
    if (head >= Head.Bin8 && head <= Head.Bin32) return this.string(this.unsigned(1 << (head - Head.Bin8)));
    if (head === Head.Float64) return this.number(8).getFloat64(0);
    if (head === Head.True || head === Head.False) return head === Head.True;
    if (head === Head.Nil) return undefined;
    // The server writes none of the other forms of a number, but a client may.
    if (head < 0x80 || head >= 0xe0) return (head << 24) >> 24;
    if (head === Head.Float32) return this.number(4).getFloat32(0);
    if (head === Head.Uint64) return Number(this.number(8).getBigUint64(0));
    if (head === Head.Int64) return Number(this.number(8).getBigInt64(0));
    const width = 1 << (head & 3);
    if (head >= Head.Uint8 && head <= Head.Uint32) return this.unsigned(width);
    if (head >= Head.Int8 && head <= Head.Int32) return this.number(width).getInt32(0) >> (32 - 8 * width);
    throw invalid("it holds something other than a boolean, a number, bytes or a table");
  }

  private string(length: number): string {
    const { source } = this;
    const start = this.take(length);
    if (length > SHORT_STRING) return toLatin1(source, start, start + length);
    let hash = 0;
    for (let index = 0; index < length; index++) hash = (hash * 31 + source[start + index]) & (recent.length - 1);
    let isSame = recent[hash].length === length;
    for (let index = 0; isSame && index < length; index++) {
      isSame = recent[hash].charCodeAt(index) === source[start + index];
    }
    if (!isSame) recent[hash] = toLatin1(source, start, start + length);
    return recent[hash];
  }

  private unsigned(width: number): number {
    return this.number(width).getUint32(0) >>> (32 - 8 * width);
  }

  private number(width: number): DataView {
    const start = this.take(width);
    for (let index = 0; index < width; index++) number.setUint8(index, this.source[start + index]);
    return number;
  }

  /** Moves past some bytes, and gives the offset of the first. */
  private take(length: number): number {
    if (this.offset + length > this.source.length) throw invalid("it ends in the middle of a value");
    this.offset += length;
    return this.offset - length;
  }

  private weigh(bytes: number): void {
    this.weight += bytes;
    if (this.weight > this.limit) throw tooLarge();
  }
}

/** Trusts nothing in the payload: it gives a message that a modem could have sent, or throws a `Refusal`. */
export function decodePayload(payload: Uint8Array, modemMessageSize = Infinity): Copied {
  if (payload.length > modemMessageSize) throw tooLarge();
  return new PayloadReader(payload, modemMessageSize).message();
}
