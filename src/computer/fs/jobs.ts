/**
 * Work on files whose length a script chooses. It is done in short steps, so that the caller can give way between
 * them. A job holds nothing open from one step to the next, so it may be abandoned.
 */
import { defineSavedFields } from "../../lua/index.js";
import { FileSystemError } from "./errors.js";
import type { FileSystem } from "./file-system.js";
import { isAboveRoot, joinPath, matchesWildcard, nameOf, splitPath } from "./paths.js";

export interface Job<Result = void> {
  readonly done: boolean;
  readonly result: Result;
  /** Does a little of the work, and answers what that cost in fuel. */
  step(): number;
}

/** The most bytes that one step reads or writes. */
export const STEP_BYTES = 65_536;
/** Fuel for one call on a mount, and for each name that it lists. */
export const CALL_FUEL = 500;
export const NAME_FUEL = 50;

export const fuelForBytes = (count: number): number => 100 + Math.ceil(count / 4);

/** Does a whole job at once, for a caller that has no neighbours or knows that it is small. */
export function finish<Result>(job: Job<Result>): Result {
  while (!job.done) job.step();
  return job.result;
}

/** Visits paths depth first. */
abstract class TreeJob<Item> {
  constructor(
    protected readonly files: FileSystem,
    protected readonly pending: Item[],
  ) {}

  get done(): boolean {
    return this.pending.length === 0;
  }

  step(): number {
    const item = this.pending.pop();
    return item === undefined ? 0 : 4 * CALL_FUEL + this.visit(item);
  }

  protected abstract visit(item: Item): number;

  /** Queues an item for each name, so that they are visited in order. */
  protected queue(names: string[], itemFor: (name: string) => Item): number {
    for (const name of names.reverse()) this.pending.push(itemFor(name));
    return names.length * NAME_FUEL;
  }
}

export class DeleteJob extends TreeJob<{ path: string; emptied?: boolean }> implements Job {
  readonly result = undefined;
  private hoisted = 0;

  constructor(
    files: FileSystem,
    private readonly root: string,
  ) {
    super(files, [{ path: root }]);
  }

  protected visit({ path, emptied }: { path: string; emptied?: boolean }): number {
    const place = this.files.locate(path);
    const entry = place.stat();
    if (!entry) return 0;
    if (!entry.isDirectory || entry.isLink || emptied) {
      place.remove();
      this.files.noteMove(place);
      return 0;
    }
    if (path.length > this.root.length + this.files.limits.pathLength) return this.hoist(path);
    this.pending.push({ path, emptied: true });
    // What is mounted inside the directory is not part of it.
    const names = place.list().filter((name) => this.files.locate(joinPath(path, name)).mounted === place.mounted);
    return this.queue(names, (name) => ({ path: joinPath(path, name) }));
  }

  /** Moves can nest directories without end. Lifting the deep ones to the top keeps each step short. */
  private hoist(path: string): number {
    const top = this.files.locate(joinPath(this.root, `deleting-${this.hoisted++}`));
    if (top.stat()) {
      this.pending.push({ path });
    } else {
      this.files.locate(path).rename(top);
      this.pending.push({ path: top.path });
    }
    return 0;
  }
}

interface Copy {
  readonly from: string;
  readonly to: string;
  readonly depth: number;
  /** How much of a file has been copied. */
  readonly offset: number;
}

/** CC:Tweaked's bound, which also ends a copy that follows a link in a circle. */
const DEEPEST_COPY = 128;

export class CopyJob extends TreeJob<Copy> implements Job {
  readonly result = undefined;

  constructor(files: FileSystem, from: string, to: string) {
    super(files, [{ from, to, depth: 0, offset: 0 }]);
  }

  protected visit(copy: Copy): number {
    const { from, to, depth, offset } = copy;
    const source = this.files.locate(from);
    const entry = this.files.entryAt(source);
    if (!entry) return 0;
    if (depth >= DEEPEST_COPY) throw new FileSystemError("Too many directories to copy");
    const target = this.files.locate(to);
    if (entry.isDirectory) {
      target.makeDirectory();
      const child = (name: string) => ({
        from: joinPath(from, name),
        to: joinPath(to, name),
        depth: depth + 1,
        offset,
      });
      return this.queue(this.files.namesAt(source), child);
    }
    const bytes = source.withFile("r", (file) => file.read(offset, STEP_BYTES));
    target.withFile("a", (file) => file.write(offset, bytes));
    if (offset + STEP_BYTES < entry.size) this.pending.push({ ...copy, offset: offset + STEP_BYTES });
    return 2 * fuelForBytes(bytes.length);
  }
}

/** Jobs to do in turn. */
export class Sequence implements Job {
  readonly result = undefined;

  constructor(private readonly jobs: readonly Job[]) {}

  get done(): boolean {
    return this.jobs.every((job) => job.done);
  }

  step(): number {
    return this.jobs.find((job) => !job.done)?.step() ?? 0;
  }
}

/** A path that has been reached after `matched` names of a pattern. The last of them has yet to be checked. */
interface Candidate {
  readonly path: string;
  readonly matched: number;
}

export class FindJob extends TreeJob<Candidate> implements Job<string[]> {
  readonly result: string[] = [];
  resultBytes = 0;
  private readonly patterns: string[];

  constructor(files: FileSystem, pattern: string) {
    super(files, [{ path: "", matched: 0 }]);
    if (isAboveRoot(pattern)) throw new FileSystemError("Invalid Path", pattern);
    this.patterns = splitPath(pattern);
  }

  protected visit({ path, matched }: Candidate): number {
    const last = this.patterns[matched - 1] ?? "";
    const name = nameOf(path);
    const fuel = (last.length * name.length) >> 2;
    if (!matchesWildcard(last, name)) return fuel;
    const place = this.files.locate(path);
    const entry = this.files.entryAt(place);
    const next = this.patterns[matched];
    if (entry && next === undefined) {
      this.result.push(path);
      this.resultBytes += 32 + path.length;
    }
    if (!entry?.isDirectory || next === undefined) return fuel;
    const names = /[*?]/.test(next) ? this.files.namesAt(place) : [next];
    return fuel + this.queue(names, (child) => ({ path: joinPath(path, child), matched: matched + 1 }));
  }
}

defineSavedFields("fs.DeleteJob", DeleteJob);
defineSavedFields("fs.CopyJob", CopyJob);
defineSavedFields("fs.Sequence", Sequence);
defineSavedFields("fs.FindJob", FindJob);
