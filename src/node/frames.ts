/** Values one after another in a file or on a socket: each is a length of four bytes, and V8's serialisation. */
import { deserialize, serialize } from "node:v8";

const LENGTH_BYTES = 4;

export function frameOf(value: unknown): Buffer {
  const body = serialize(value);
  const frame = Buffer.allocUnsafe(LENGTH_BYTES + body.length);
  frame.writeUInt32LE(body.length);
  body.copy(frame, LENGTH_BYTES);
  return frame;
}

export class FrameReader {
  private rest: Buffer = Buffer.alloc(0);

  /** Gives the values that are now whole. Throws if one is damaged. */
  *push(bytes: Buffer): Generator<unknown> {
    this.rest = this.rest.length === 0 ? bytes : Buffer.concat([this.rest, bytes]);
    while (this.rest.length >= LENGTH_BYTES) {
      const end = LENGTH_BYTES + this.rest.readUInt32LE();
      if (this.rest.length < end) return;
      const body = this.rest.subarray(LENGTH_BYTES, end);
      this.rest = this.rest.subarray(end);
      yield deserialize(body);
    }
  }
}
