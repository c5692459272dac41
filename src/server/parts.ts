/**
 * A site in the form in which it passes from one world file to another.
 *
 * It is cut into parts that change at different rates, so that a checkpoint need send only some: the block world, and
 * each computer's disk, snapshot and code. Their names and contents are a stored format.
 */
import { decode, encode } from "@msgpack/msgpack";
import type { Hibernation } from "../computer/hibernation.js";
import type { DiskChange, DiskImage, WorldFile } from "../node/storage/index.js";
import { Shelves } from "../world/shelves.js";

export type Parts = Map<string, Uint8Array>;

/** What has been saved on disks since their parts were made, in order. */
export type DiskChanges = [computer: number, changes: DiskChange[]][];

const OUTDATED = { refusal: "its node failed, and its disk was newer than its snapshot" };

type Part = [name: string, bytes: Uint8Array];
type ChunkedPart = [name: string, chunks: Uint8Array[]];
type Code = Map<string, Uint8Array>;

const MSGPACK_BIN32 = 0xc6;

export const BLOCKS = "blocks";

export const partNamesOf = (id: number): [disk: string, snapshot: string, code: string] => [
  `${id}-disk`,
  `${id}-snapshot`,
  `${id}-code`,
];

export const blocksPart = (world: WorldFile, site: string): Part => [
  BLOCKS,
  Buffer.from(JSON.stringify(new Shelves(world, site).export())),
];

export const diskPart = (world: WorldFile, id: number): Part => [
  partNamesOf(id)[0],
  encode(world.disks.export("computer", id)),
];

/** The same as `encode(saved)`, in chunks of which the machine is one, so that it need not be copied. */
function encodeSnapshot(saved: Hibernation | undefined): Uint8Array[] {
  if (!saved || "refusal" in saved) return [encode(saved)];
  const { surroundings, machine } = saved;
  const header = Buffer.from([MSGPACK_BIN32, 0, 0, 0, 0]);
  header.writeUInt32BE(machine.length, 1);
  // The nil in the machine's place is the last byte.
  return [encode({ surroundings, machine: null }).subarray(0, -1), header, machine];
}

/** `saved` is nothing for a computer that is off. `images` is the code that it pins. */
export function snapshotParts(id: number, saved: Hibernation | undefined, images: Code): ChunkedPart[] {
  const [, snapshot, code] = partNamesOf(id);
  return [
    [snapshot, encodeSnapshot(saved)],
    [code, [encode([...images].sort(([one], [other]) => (one < other ? -1 : 1)))]],
  ];
}

/** The parts of a computer that is not running. */
export function packComputer(world: WorldFile, id: number): Part[] {
  const code: Code = new Map();
  const chunked = snapshotParts(id, world.snapshots.export(id, code), code);
  return [diskPart(world, id), ...chunked.map(([name, chunks]): Part => [name, Buffer.concat(chunks)])];
}

/** For a computer that has its row in the world, and nothing else yet. */
export function unpackComputer(world: WorldFile, id: number, parts: Parts, since: DiskChanges): void {
  const changes = since.flatMap(([computer, changes]) => (computer === id ? changes : []));
  const [disk, saved, code] = partNamesOf(id).map((name) => {
    const bytes = parts.get(name);
    return bytes && decode(bytes);
  });
  // Writing to a disk spoils its snapshot, so the disk comes first.
  if (disk) world.disks.import("computer", id, disk as DiskImage);
  if (changes.length > 0) world.disks.replay(id, changes);
  if (saved) world.snapshots.put(id, changes.length > 0 ? OUTDATED : (saved as Hibernation), new Map(code as Part[]));
}

export function unpackBlocks(world: WorldFile, site: string, parts: Parts): void {
  const bytes = parts.get(BLOCKS);
  new Shelves(world, site).import(bytes ? JSON.parse(Buffer.from(bytes).toString()) : []);
}
