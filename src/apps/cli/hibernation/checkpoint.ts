/** A session that has no world, in one file: its computers, the disks that they have in memory, and its blocks. */
import { randomBytes } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { messageOf, UsageError } from "../../../base/errors.js";
import { MemoryMount, type SavedMemoryMount } from "../../../computer/fs/index.js";
import type { Computer, Hibernation } from "../../../computer/index.js";
import { restoreData, SnapshotError, setDumpKey, snapshotData } from "../../../lua/index.js";
import { withhold } from "../../../node/host-paths.js";
import type { SavedSite, Site } from "../../../site/index.js";
import { readNamedFile } from "../files.js";
import type { Keeper } from "./keeper.js";

const SIGNATURE = Buffer.from("Moonrack checkpoint\n");
const DUMP_KEY_BYTES = 32;

interface SavedComputer {
  readonly label: string | undefined;
  /** Absent from the earliest checkpoints. */
  readonly networkId?: number;
  /** By where they are mounted. */
  readonly disks: ReadonlyMap<string, SavedMemoryMount>;
  /** Absent if it was off. */
  readonly hibernation: Hibernation | undefined;
}

interface Contents {
  readonly subject: string;
  readonly description: string;
  readonly dumpKey: Uint8Array;
  readonly now: number;
  readonly rack: SavedSite;
  readonly computers: ReadonlyMap<number, SavedComputer>;
  readonly code: Map<string, Uint8Array>;
}

export class Checkpoint implements Keeper {
  private contents: Contents | undefined;
  /** Why there are no contents, though there was a file. */
  private refusal: string | undefined;
  private readonly dumpKey: Uint8Array;
  /** They outlive `abandon`, since a computer that boots is still the same one to its peers. */
  private readonly networkIds = new Map<number, number | undefined>();
  private readonly disks = new Map<Computer, (readonly [location: string, mount: MemoryMount])[]>();

  /** @param subjectNow Says what the session is of, such as a program's name. It is stored as `subject`. */
  constructor(
    readonly file: string,
    private readonly description: string,
    private readonly subjectNow: () => string,
  ) {
    withhold(file);
    try {
      this.contents = read(file);
    } catch (error) {
      if (!(error instanceof SnapshotError)) throw error;
      this.refusal = error.message;
    }
    for (const [id, { networkId }] of this.contents?.computers ?? []) this.networkIds.set(id, networkId);
    this.dumpKey = this.contents?.dumpKey ?? randomBytes(DUMP_KEY_BYTES);
    setDumpKey(this.dumpKey);
  }

  get subject(): string | undefined {
    return this.contents?.subject;
  }

  get now(): number {
    return this.contents?.now ?? 0;
  }

  get site(): SavedSite | undefined {
    return this.contents?.rack;
  }

  /** Makes no use of what was read. Given a reason, computers say that they restarted because of it. */
  abandon(refusal?: string): void {
    if (this.contents) this.refusal = refusal;
    this.contents = undefined;
  }

  remove(): void {
    if (existsSync(this.file)) rmSync(this.file);
  }

  adopt(computer: Computer): void {
    const saved = this.contents?.computers.get(computer.id);
    const disks = computer.fileSystem.mounts.flatMap(({ location, mount }) =>
      mount instanceof MemoryMount ? [[location, mount] as const] : [],
    );
    this.disks.set(computer, disks);
    if (!saved) return;
    computer.setLabel(saved.label);
    for (const [location, mount] of disks) {
      const files = saved.disks.get(location);
      if (files) mount.restore(files);
    }
  }

  isUnchanged(): boolean {
    return this.contents?.description === this.description;
  }

  networkIdOf(id: number): number | undefined {
    return this.networkIds.get(id);
  }

  resume(computer: Computer): string | undefined {
    const { contents, refusal } = this;
    const saved = refusal === undefined ? contents?.computers.get(computer.id)?.hibernation : { refusal };
    return saved && computer.resume(saved, contents?.code);
  }

  save(rack: Site, running: readonly Computer[]): string[] {
    const code = new Map<string, Uint8Array>();
    const computers = new Map<number, SavedComputer>();
    const refusals: string[] = [];
    for (const { computer } of rack.stations) {
      const hibernation = running.includes(computer) ? computer.save(code) : undefined;
      const disks = new Map(this.disks.get(computer)?.map(([location, mount]) => [location, mount.save()]));
      computers.set(computer.id, { label: computer.label, networkId: computer.networkId, disks, hibernation });
      if (hibernation && "refusal" in hibernation) refusals.push(hibernation.refusal);
    }
    const { description, dumpKey } = this;
    const subject = this.subjectNow();
    write(this.file, { subject, description, dumpKey, now: rack.clock.now(), rack: rack.save(), computers, code });
    return refusals;
  }
}

/** Refuses a file that could not be written when the time came, or that is something else and would be replaced. */
export function checkCheckpointFile(file: string): void {
  try {
    accessSync(`${dirname(file)}/`, constants.W_OK);
  } catch {
    throw new UsageError(`Cannot keep a checkpoint in ${dirname(file)}: it is not a folder that can be written to.`);
  }
  const stats = statSync(file, { throwIfNoEntry: false });
  const start = stats?.isFile() ? readNamedFile(file).subarray(0, SIGNATURE.length) : undefined;
  if (stats && !start?.equals(SIGNATURE.subarray(0, start.length))) {
    throw new UsageError(
      `${file} is not a Moonrack checkpoint, and has been left as it is. Name another file, or remove it.`,
    );
  }
}

/** An empty file, as `mktemp` makes, is no checkpoint yet. */
function read(file: string): Contents | undefined {
  const bytes = existsSync(file) ? readNamedFile(file) : undefined;
  return bytes?.length ? (restoreData(bytes.subarray(SIGNATURE.length)) as Contents) : undefined;
}

/** Whenever the process or the power stops, the file is either the old checkpoint or the new one. */
function write(file: string, contents: Contents): void {
  const draft = `${file}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    const descriptor = openSync(draft, "wx", 0o600);
    try {
      writeFileSync(descriptor, Buffer.concat([SIGNATURE, snapshotData(contents)]));
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Error(`Cannot write the checkpoint ${file}: ${messageOf(error)}`);
  }
}
