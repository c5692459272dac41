import { randomInt } from "node:crypto";
import type { Copied } from "../lua/index.js";
import { decodePayload, encodePayload } from "../protocol/payload.js";
import type { Packet } from "../world/medium.js";

/** A packet as plain data, for another process. */
export interface PacketData extends Pick<Packet, "network" | "channel" | "replyChannel" | "range" | "id"> {
  readonly user: string;
  readonly payload: Uint8Array;
}

/** What a waiting packet holds, apart from its payload. */
const PACKET_BYTES = 256;

export const weigh = ({ payload }: PacketData): number => PACKET_BYTES + payload.length;

/** Each process counts from a place of its own. */
let nextId = randomInt(2 ** 48 - 1) * 16;

/** A packet from another process. Its message is decoded only if a modem here wants it, and then only once. */
export class ForeignPacket implements Packet {
  readonly network: string;
  readonly channel: number;
  readonly replyChannel: number;
  readonly range: number;
  readonly user: string;
  private decoded: Copied;

  constructor(readonly data: PacketData) {
    this.network = data.network;
    this.channel = data.channel;
    this.replyChannel = data.replyChannel;
    this.range = data.range;
    this.user = data.user;
  }

  get message(): Copied {
    this.decoded ??= decodePayload(this.data.payload);
    return this.decoded;
  }
}

export function dataOf(packet: Packet): PacketData {
  const identified = packet instanceof ForeignPacket ? packet.data : packet;
  identified.id ??= nextId++;
  if (packet instanceof ForeignPacket) return packet.data;
  const { id, network, channel, replyChannel, range, user = "", message } = packet;
  return { id, network, channel, replyChannel, range, user, payload: encodePayload(message) };
}

/** For a worker's pipe, where Node takes several times as long over an object or a byte array as over a string. */
export type FlatPacket = readonly [
  payload: string,
  network: string,
  channel: number,
  replyChannel: number,
  range: number,
  user: string,
  id: number | undefined,
];

export function flatten({ payload, network, channel, replyChannel, range, user, id }: PacketData): FlatPacket {
  const bytes = payload instanceof Buffer ? payload : Buffer.from(payload);
  return [bytes.toString("latin1"), network, channel, replyChannel, range, user, id];
}

export function unflatten([payload, network, channel, replyChannel, range, user, id]: FlatPacket): PacketData {
  return { network, channel, replyChannel, range, user, id, payload: Buffer.from(payload, "latin1") };
}
