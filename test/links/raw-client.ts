import { crc32 } from "node:zlib";
import { vi } from "vitest";

export const text = (string) => Buffer.from(`${string}\0`, "latin1");

function expandRuns(packet, offset, count) {
  const cells = [];
  for (; cells.length < count; offset += 2) cells.push(...Array(packet[offset + 1]).fill(packet[offset]));
  return { cells: Buffer.from(cells), end: offset };
}

/** A client of the raw protocol that shares no code with the server's side, and throws at any stray byte. */
export class RawClient {
  packets = [];
  windows = new Map();
  #rest = "";
  #sumsPackets = false;
  #request = 0;

  constructor(write) {
    this.write = write;
  }

  receive(chunk) {
    const lines = (this.#rest + chunk).split("\n");
    this.#rest = lines.pop();
    for (const line of lines) {
      const [, short, long, body, sum] = /^!CP(?:C(.{4})|D(.{12}))(.*)(.{8})$/.exec(line);
      const packet = Buffer.from(body, "base64");
      const expected = crc32(this.#sumsPackets && packet[0] !== 6 ? packet : body);
      if (Number.parseInt(short ?? long, 16) !== body.length || Number.parseInt(sum, 16) !== expected) {
        throw new Error(`Bad frame: ${line}`);
      }
      this.#take(packet);
    }
  }

  #take(packet) {
    const [type, id] = packet;
    if (type === 6) this.#sumsPackets = (packet[2] & 1) === 1;
    if (type === 4 && packet[2] === 0) {
      this.windows.set(id, { ...this.windows.get(id), title: packet.toString("latin1", 8, packet.length - 1) });
    }
    if (type === 4 && packet[2] === 1) this.windows.delete(id);
    if (type !== 0) return void this.packets.push(packet);
    const [width, height] = [packet.readUInt16LE(4), packet.readUInt16LE(6)];
    if (packet[2] !== 0) {
      const { cells, end } = expandRuns(packet, 16, width * 6 * height * 9);
      return void Object.assign(this.windows.get(id), { pixels: cells, palette: packet.subarray(end) });
    }
    const characters = expandRuns(packet, 16, width * height);
    const colours = expandRuns(packet, characters.end, width * height);
    Object.assign(this.windows.get(id), {
      width,
      text: characters.cells.toString("latin1"),
      colours: colours.cells,
      palette: packet.subarray(colours.end),
    });
  }

  /** Each part is a byte, or some bytes. */
  send(...parts) {
    const packet = Buffer.concat(parts.map((part) => (typeof part === "number" ? Buffer.of(part) : part)));
    const body = packet.toString("base64");
    const hex = (value, digits) => value.toString(16).padStart(digits, "0");
    const header = body.length > 65_535 ? `!CPD${hex(body.length, 12)}` : `!CPC${hex(body.length, 4)}`;
    this.write(`${header}${body}${hex(crc32(this.#sumsPackets ? packet : body), 8)}\n`);
  }

  until(check) {
    return vi.waitUntil(check, { timeout: 30_000, interval: 10 });
  }

  async next(wanted) {
    const packet = await this.until(() => this.packets.find(wanted));
    return this.packets.splice(this.packets.indexOf(packet), 1)[0];
  }

  see(words, window = 0) {
    return this.until(() => this.windows.get(window)?.text?.includes(words));
  }

  /** Pastes a line, and presses Enter. */
  enter(line, window = 0) {
    this.send(3, window, 1, text("paste"), 3, text(line));
    this.send(1, window, 28, 0);
    this.send(1, window, 28, 1);
  }

  /** Makes a file request, and gives the answer from its fifth byte on. `extra` is a destination, or contents. */
  async file(operation, path, extra) {
    const request = this.#request++ & 255;
    this.send(7, 0, operation, request, text(path), ...(typeof extra === "string" ? [text(extra)] : []));
    if (Buffer.isBuffer(extra)) this.send(9, 0, 0, request, Buffer.from(Uint32Array.of(extra.length).buffer), extra);
    return (await this.next((packet) => packet[0] >= 8 && packet[3] === request)).subarray(4);
  }
}
