import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";
import type { StoredMsg } from "@nats-io/jetstream";
import { headers } from "@nats-io/transport-node";
import pLimit from "p-limit";
import { FORMAT, type NatsClient } from "./nats-client.js";

/** Where the pieces of something are in the stream, and the hash of the whole. */
export interface Stored {
  readonly hash: string;
  readonly sequences: readonly number[];
  /** In the stream. Release 0.1.0 did not record it. */
  readonly size?: number;
}

export const STREAM = `${FORMAT}-parts`;

/** The part under which a site's log is kept. */
export const LOG = "log";
/** On each piece of an entry of a log: the checkpoint that it follows, and how many pieces are still to come. */
const LOG_HEADER = "Log";

const DELETES_AT_ONCE = 16;

const subjectOf = (site: string, part: string): string =>
  `${FORMAT}.parts.${Buffer.from(site).toString("hex")}.${part}`;

export const hashOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("base64url");

export const compress = (bytes: Uint8Array): Promise<Uint8Array> =>
  promisify(gzip)(bytes, { level: constants.Z_BEST_SPEED });

const expand = (pieces: Uint8Array[]): Promise<Uint8Array> => promisify(gunzip)(Buffer.concat(pieces));

/**
 * The bytes of checkpoints and logs, in a stream. Nothing there is ever overwritten, and it is found from the sequence
 * numbers of a checkpoint, so a node that writes when it should not can only add what nobody will read.
 */
export class PartStore {
  constructor(private readonly client: NatsClient) {}

  async create(replicas: number): Promise<void> {
    const { streams } = this.client.manager;
    const configuration = { name: STREAM, subjects: [`${FORMAT}.parts.>`], num_replicas: replicas };
    await this.client.attempt(() => streams.info(STREAM).catch(() => streams.add(configuration)));
  }

  /** Each piece's sequence number is added to `written` at once, so that the caller can discard what a failure leaves. */
  async put(site: string, part: string, hash: string, compressed: Uint8Array, written: number[]): Promise<Stored> {
    const { client } = this;
    const start = written.length;
    for (const piece of client.split(compressed)) written.push(await client.publish(subjectOf(site, part), piece));
    return { hash, sequences: written.slice(start), size: compressed.length };
  }

  async get({ hash, sequences }: Stored): Promise<Uint8Array> {
    const { client } = this;
    const pieces: Uint8Array[] = [];
    for (const seq of sequences) {
      const message = await client.attempt(() => client.manager.streams.getMessage(STREAM, { seq }));
      if (!message) throw new Error(`Message ${seq} is missing from the stream ${STREAM}`);
      pieces.push(message.data);
    }
    const bytes = await expand(pieces);
    if (hashOf(bytes) !== hash)
      throw new Error(`Message ${sequences[0]} of the stream ${STREAM} is not what was stored`);
    return bytes;
  }

  /** Adds an entry to the log that follows a checkpoint. `written` is as for `put`. */
  async append(site: string, checkpoint: Stored, compressed: Uint8Array, written: number[]): Promise<void> {
    const pieces = this.client.split(compressed);
    for (const [index, piece] of pieces.entries()) {
      const label = headers();
      label.set(LOG_HEADER, `${checkpoint.sequences[0]} ${pieces.length - index - 1}`);
      written.push(await this.client.publish(subjectOf(site, LOG), piece, label));
    }
  }

  /** The whole entries of the log that follows a checkpoint. Its sequence numbers are added to `found`. */
  async *readLog(site: string, { sequences: [start] }: Stored, found: number[]): AsyncGenerator<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for await (const { seq, header, data } of this.scan(subjectOf(site, LOG), start)) {
      const [follows, remaining] = header.get(LOG_HEADER).split(" ").map(Number);
      found.push(seq);
      if (follows === start && pieces.push(data) && remaining === 0) yield await expand(pieces.splice(0));
    }
  }

  /**
   * Removes messages one by one, passing over any that have gone. A purge would be quicker, but NATS 2.9 goes on
   * counting what that removes against its limit, until the store is full of nothing.
   */
  async discard(sequences: readonly number[]): Promise<void> {
    const { client } = this;
    const remove = (seq: number) => client.attempt(() => client.manager.streams.deleteMessage(STREAM, seq, false));
    await pLimit(DELETES_AT_ONCE).map(sequences, (seq) => remove(seq).catch(() => {}));
  }

  /** Removes what failures have left of a part from before something else. It is safe however late it comes. */
  async dropBefore(site: string, part: string, { sequences: [seq] }: Stored): Promise<void> {
    const { client } = this;
    const request = { filter: subjectOf(site, part), seq };
    // A purge up to the very first message is taken for a purge of everything.
    if (seq > 1) await client.attempt(() => client.manager.streams.purge(STREAM, request));
  }

  erase(site: string, part = "*"): Promise<void> {
    return this.clear(subjectOf(site, part));
  }

  async clear(subject: string, before = Infinity): Promise<void> {
    for await (const { seq } of this.scan(subject, 0)) {
      if (seq >= before) return;
      await this.discard([seq]);
    }
  }

  private async *scan(subject: string, after: number): AsyncGenerator<StoredMsg> {
    const { client } = this;
    for (let seq = after; ; ) {
      const query = { seq: seq + 1, next_by_subj: subject };
      const message = await client.attempt(() => client.manager.streams.getMessage(STREAM, query));
      if (!message) return;
      seq = message.seq;
      yield message;
    }
  }
}
