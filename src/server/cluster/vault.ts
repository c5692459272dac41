import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";
import { type Broker, FORMAT } from "./broker.js";

/** Where the pieces of something are in the stream, and the hash of the whole. */
export interface Stored {
  readonly hash: string;
  readonly sequences: readonly number[];
}

export const STREAM = `${FORMAT}-parts`;

const subjectOf = (user: string, part: string): string =>
  `${FORMAT}.parts.${Buffer.from(user).toString("hex")}.${part}`;

export const hashOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("base64url");

/**
 * The bytes of checkpoints, in a stream. Nothing there is ever overwritten, and it is found by its sequence numbers
 * and not by a name, so a node that writes when it should not can only add what nobody will read.
 */
export class Vault {
  constructor(private readonly broker: Broker) {}

  async create(replicas: number): Promise<void> {
    const { streams } = this.broker.manager;
    const configuration = { name: STREAM, subjects: [`${FORMAT}.parts.>`], num_replicas: replicas };
    await this.broker.attempt(() => streams.info(STREAM).catch(() => streams.add(configuration)));
  }

  async put(user: string, part: string, bytes: Uint8Array): Promise<Stored> {
    const { broker } = this;
    const sequences: number[] = [];
    for (const piece of broker.split(await promisify(gzip)(bytes, { level: constants.Z_BEST_SPEED }))) {
      sequences.push((await broker.attempt(() => broker.client.publish(subjectOf(user, part), piece))).seq);
    }
    return { hash: hashOf(bytes), sequences };
  }

  async get({ hash, sequences }: Stored): Promise<Uint8Array> {
    const { broker } = this;
    const pieces: Uint8Array[] = [];
    for (const seq of sequences) {
      const message = await broker.attempt(() => broker.manager.streams.getMessage(STREAM, { seq }));
      if (!message) throw new Error(`Message ${seq} is missing from the stream ${STREAM}`);
      pieces.push(message.data);
    }
    const bytes = await promisify(gunzip)(Buffer.concat(pieces));
    if (hashOf(bytes) !== hash)
      throw new Error(`Message ${sequences[0]} of the stream ${STREAM} is not what was stored`);
    return bytes;
  }

  /** Removes what was stored of a part before something else. It is safe however late it comes. */
  async dropBefore(user: string, part: string, { sequences: [seq] }: Stored): Promise<void> {
    // A purge up to the very first message is taken for a purge of everything.
    if (seq > 1) await this.purge({ filter: subjectOf(user, part), seq });
  }

  /** Removes what no checkpoint has ever referred to. */
  async discard({ sequences }: Stored): Promise<void> {
    const { broker } = this;
    for (const seq of sequences) await broker.attempt(() => broker.manager.streams.deleteMessage(STREAM, seq, false));
  }

  erase(user: string): Promise<void> {
    return this.purge({ filter: subjectOf(user, "*") });
  }

  private async purge(request: { filter: string; seq?: number }): Promise<void> {
    await this.broker.attempt(() => this.broker.manager.streams.purge(STREAM, request));
  }
}
