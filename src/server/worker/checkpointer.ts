import { overLimit } from "../../base/settings/index.js";
import { Chores, type Computer, type Hibernation } from "../../computer/index.js";
import { asLocal, type Sliced } from "../../lua/index.js";
import { blocksPart, type DiskChanges, diskPart, snapshotParts } from "../parts.js";
import type { Hosted } from "./hosted.js";
import type { RunningSite } from "./running-site.js";

/** Two of these are equal only if nothing has happened in between but for time passing. */
interface Version {
  readonly disk: number;
  readonly machine: string;
}

type Lengths = Map<string, number>;
type Code = Map<string, Uint8Array>;

/** A copy whose slow part has been made. */
interface Draft {
  readonly code: Code;
  complete(): Hibernation | undefined;
}

/** The most that goes to the server in one message. */
const PIECE_BYTES = 2 ** 18;

const TOO_LARGE = overLimit("its node failed, and it was too large to be copied as it ran", "checkpointMemory");

/**
 * Copies a running site for a checkpoint, in slices of its owner's share of the CPU.
 *
 * The copy is of one moment. Its computers stand still while their machines are saved, and all the rest is copied in
 * the last slice, together with the block world.
 */
export class Checkpointer extends Chores {
  private readonly copied = new WeakMap<Computer, Version>();
  private readonly refused = new WeakSet<Computer>();
  private copiedBlocks: number | undefined;
  /** Kept until they are handed over, so that a capture that fails loses none. */
  private readonly parts = new Map<string, Uint8Array[]>();
  private unread: Uint8Array[] = [];
  private readonly drafts = new Map<Computer, Draft | undefined>();

  constructor(private readonly running: RunningSite) {
    super(running.worker.scheduler, running.owner);
  }

  /** Whether a computer would restart from its last copy. */
  get hasRefusals(): boolean {
    return [...this.running.computers].some(({ computer }) => this.refused.has(computer));
  }

  /** Copies the parts that have changed since its last answer, for `read`. One capture must end before the next starts. */
  capture(): Promise<Lengths> {
    return this.add(this.copyAll());
  }

  /** What has been saved on the disks since the last capture or call, or nothing if that is not known of them all. */
  takeChanges(): DiskChanges | undefined {
    const { site, worker } = this.running;
    const logs = site.stations.map(({ computer: { id } }) => [id, worker.world.disks.takeLog(id)] as const);
    if (logs.some(([, changes]) => !changes)) return undefined;
    return logs.flatMap(([id, changes = []]): DiskChanges => (changes.length > 0 ? [[id, changes]] : []));
  }

  /** The next bytes of the last capture, if there are any. */
  read(): Uint8Array | undefined {
    const taken: Uint8Array[] = [];
    for (let room = PIECE_BYTES; room > 0 && this.unread.length > 0; ) {
      const chunk = this.unread.shift() as Uint8Array;
      taken.push(chunk.subarray(0, room));
      if (chunk.length > room) this.unread.unshift(chunk.subarray(room));
      room -= chunk.length;
    }
    return taken.length > 0 ? Buffer.concat(taken) : undefined;
  }

  isCopying(computer: Computer): boolean {
    return this.drafts.has(computer);
  }

  private *copyAll(): Sliced<Lengths> {
    const { drafts, running } = this;
    const computers = (): Computer[] => running.site.stations.map(({ computer }) => computer);
    const nextToDraft = (): Computer | undefined =>
      computers().find((each) => !drafts.has(each) && this.hasChanged(each));
    const resumes = computers().map((computer) => computer.pause());
    try {
      for (let computer = nextToDraft(); computer; computer = nextToDraft()) {
        drafts.set(computer, undefined);
        drafts.set(computer, yield* this.draft(computer));
      }
      for (const computer of computers()) this.copy(computer, drafts.get(computer));
      return this.takeParts();
    } finally {
      drafts.clear();
      for (const resume of resumes) resume();
    }
  }

  private takeParts(): Lengths {
    const { site, worker, id } = this.running;
    site.shelves.flush();
    if (this.copiedBlocks !== site.shelves.revision) this.keep(...blocksPart(worker.world, id));
    this.copiedBlocks = site.shelves.revision;
    for (const { computer } of site.stations) worker.world.disks.startLog(computer.id);
    const lengthOf = (chunks: Uint8Array[]): number => chunks.reduce((sum, { length }) => sum + length, 0);
    const lengths = new Map([...this.parts].map(([name, chunks]) => [name, lengthOf(chunks)]));
    this.unread = [...this.parts.values()].flat();
    this.parts.clear();
    return lengths;
  }

  private keep(name: string, ...chunks: Uint8Array[]): void {
    this.parts.set(name, chunks);
  }

  private *draft(computer: Computer): Sliced<Draft> {
    const { world, setup, idleSaver, hosted } = this.running.worker;
    const code: Code = new Map();
    idleSaver.spare(hosted.get(computer.id) as Hosted);
    if (!computer.isOn) return { code, complete: () => computer.hibernator.save(code) };
    if (computer.isAsleep) {
      const stored = yield* world.snapshots.exportSliced(computer.id, code);
      const complete = (): Hibernation | undefined => {
        if (!computer.isAsleep) return computer.hibernator.save(code);
        return stored && "machine" in stored
          ? { ...computer.hibernator.saveAsleep(), machine: stored.machine }
          : stored;
      };
      return { code, complete };
    }
    const isTooLarge = computer.stats.memoryBytes > setup.settings.checkpointMemory * 2 ** 20;
    return {
      code,
      ...(isTooLarge
        ? { complete: () => ({ refusal: TOO_LARGE }) }
        : yield* computer.hibernator.saveMachine(asLocal(code))),
    };
  }

  private copy(computer: Computer, draft: Draft | undefined): void {
    if (!draft) return;
    const saved = computer.isOn ? draft.complete() : undefined;
    if (saved && "refusal" in saved && saved.refusal !== TOO_LARGE) this.refused.add(computer);
    else this.refused.delete(computer);
    const parts = snapshotParts(computer.id, saved, draft.code);
    const version = this.versionOf(computer);
    if (version.disk !== this.copied.get(computer)?.disk)
      this.keep(...diskPart(this.running.worker.world, computer.id));
    for (const [name, chunks] of parts) this.keep(name, ...chunks);
    this.copied.set(computer, version);
  }

  private hasChanged(computer: Computer): boolean {
    const [before, now] = [this.copied.get(computer), this.versionOf(computer)];
    return before?.disk !== now.disk || before.machine !== now.machine;
  }

  private versionOf({ id, isOn, stats }: Computer): Version {
    const disk = this.running.worker.world.disks.revision("computer", id);
    return { disk, machine: `${isOn} ${stats.fuel} ${stats.queuedEvents}` };
  }
}
