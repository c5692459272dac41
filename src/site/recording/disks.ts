/** The host's folders and a store's disks, by way of a log. In a replay there is nothing behind them. */

import { type Entry, FileSystemError, type HostFolders, type Mount, type Space } from "../../computer/fs/index.js";
import type { MountFile } from "../../computer/fs/mount.js";
import { Quota } from "../../computer/fs/quota.js";
import type { SiteStore } from "../store.js";
import { NOT_RECORDED, type Questions } from "./questions.js";

/** Files are logged in pieces of this size, however a program reads them. */
const PAGE_BYTES = 16_384;

function present<Real>(real: Real | undefined): Real {
  if (real === undefined) throw new FileSystemError(NOT_RECORDED);
  return real;
}

/** In a new future of a recording, the outside is as it was last seen. */
function look<Real, Result>(
  questions: Questions,
  question: string,
  real: Real | undefined,
  work: (real: Real) => Result,
): Result {
  return questions.ask(question, () => (real ? work(real) : questions.recall<Result>(question)));
}

class LoggedQuota extends Quota {
  constructor(
    private readonly mount: LoggedMount,
    space: Space | Quota,
  ) {
    super(space);
  }

  override costOf(size: number): number {
    return Math.max(
      size,
      this.mount.ask("leastCost", ({ quota }) => present(quota).costOf(0)),
    );
  }

  override get free(): number {
    return this.mount.ask("free", ({ quota }) => present(quota).free);
  }

  override require(bytes: number): void {
    this.mount.ask("require", ({ quota }) => quota?.require(bytes));
  }
}

class LoggedMount implements Mount {
  readonly quota: Quota | undefined;
  private changes = 0;

  constructor(
    private readonly questions: Questions,
    private readonly name: string,
    readonly real: Mount | undefined,
    space: Space | Quota | undefined,
    readonly folder?: string,
  ) {
    this.quota = space && new LoggedQuota(this, space);
  }

  /** A page that was read at one version may be used again until the next. */
  get version(): string {
    return `${this.questions.timeline.index} ${this.changes}`;
  }

  ask<Result>(question: string, work: (real: Mount) => Result): Result {
    return look(this.questions, `${this.name}\0${question}`, this.real, work);
  }

  change(question: string, work: (real: Mount) => void): void {
    this.settle(question, () => work(present(this.questions.timeline.isLive ? this.real : undefined)));
  }

  /** For a change that needs nothing behind it. */
  settle(question: string, work: () => void): void {
    this.changes++;
    this.questions.ask(`${this.name}\0${question}`, work);
  }

  stat(path: string): Entry | undefined {
    return this.ask(`stat ${path}`, (real) => real.stat(path));
  }

  list(path: string): string[] {
    return [...this.ask(`list ${path}`, (real) => real.list(path))];
  }

  open(path: string, writable: boolean): MountFile {
    return new LoggedFile(this, path, writable);
  }

  makeDirectory(path: string): void {
    this.change("makeDirectory", (real) => real.makeDirectory(path));
  }

  makeFile(path: string): void {
    this.change("makeFile", (real) => real.makeFile(path));
  }

  remove(path: string): void {
    this.change("remove", (real) => real.remove(path));
  }

  rename(from: string, to: string): void {
    this.change("rename", (real) => real.rename(from, to));
  }
}

class LoggedFile implements MountFile {
  /** Opened when it is first needed, since a file that was opened in a replay may be read in a new future. */
  private real: MountFile | undefined;
  private page: { readonly number: number; readonly version: string; readonly bytes: string } | undefined;

  constructor(
    private readonly mount: LoggedMount,
    private readonly path: string,
    private readonly writable: boolean,
  ) {
    this.ask("open", () => {});
  }

  get size(): number {
    return this.ask("size", (real) => real.size);
  }

  get isAbandoned(): boolean {
    return this.writable && this.ask("isAbandoned", (real) => real.isAbandoned === true);
  }

  read(position: number, length: number): string {
    let bytes = "";
    while (bytes.length < length) {
      const at = position + bytes.length;
      const offset = at % PAGE_BYTES;
      const more = this.pageAt((at - offset) / PAGE_BYTES).slice(offset, offset + length - bytes.length);
      if (more === "") break;
      bytes += more;
    }
    return bytes;
  }

  write(position: number, bytes: string): void {
    this.mount.change("write", (real) => this.opened(real).write(position, bytes));
  }

  truncate(): void {
    this.mount.change("truncate", (real) => this.opened(real).truncate());
  }

  flush(): void {
    this.mount.change("flush", (real) => this.opened(real).flush());
  }

  unflushed(): ReturnType<NonNullable<MountFile["unflushed"]>> {
    return this.real?.unflushed?.();
  }

  close(): void {
    if (this.writable) this.mount.settle("close", () => this.real?.close());
    else this.real?.close();
  }

  private opened(mount: Mount): MountFile {
    this.real ??= mount.open(this.path, this.writable);
    return this.real;
  }

  private ask<Result>(question: string, work: (real: MountFile) => Result): Result {
    return this.mount.ask(`${question} ${this.path}`, (mount) => work(this.opened(mount)));
  }

  private pageAt(number: number): string {
    const { version } = this.mount;
    if (this.page?.number !== number || this.page.version !== version) {
      this.page = {
        number,
        version,
        bytes: this.ask(`page ${number}`, (real) => real.read(number * PAGE_BYTES, PAGE_BYTES)),
      };
    }
    return this.page.bytes;
  }
}

export const loggedFolders = (questions: Questions, real: HostFolders | undefined): HostFolders => ({
  mount(folder, space) {
    let mount: Mount | undefined;
    const shown = look(questions, `${folder}\0mount`, real, (folders) => {
      mount = folders.mount(folder, space);
      return mount.folder;
    });
    return new LoggedMount(questions, folder, mount ?? real?.mount(folder, space), space, shown);
  },
  allowed: (path) => questions.ask(`${path}\0allowed`, () => real?.allowed(path)),
  titleOf: (path) => questions.ask(`${path}\0title`, () => real?.titleOf(path)),
  savePage: (...args) =>
    questions.ask("savePage", () => (questions.timeline.isLive ? real?.savePage(...args) : undefined)),
  mixAudio: (...args) =>
    questions.ask("mixAudio", () => (questions.timeline.isLive && real ? real.mixAudio(...args) : 0)),
});

/** For a store that an image does not hold whole. In a replay, `store` has only what the image does. */
export function loggedStore(questions: Questions, store: SiteStore, isReal: boolean): SiteStore {
  const { disks, computers, records, snapshots } = store;
  const mounts = new Map<string, LoggedMount>();
  return {
    ...{ records, snapshots, transaction: (work) => store.transaction(work) },
    disks: {
      mount(kind, id, space) {
        const name = `${kind}/${id}`;
        const real = isReal ? disks.mount(kind, id, space) : undefined;
        const known = mounts.get(name);
        const mount = known && known.real === real ? known : new LoggedMount(questions, name, real, space);
        mounts.set(name, mount);
        return mount;
      },
      release: (mount) => void (mount instanceof LoggedMount && mount.real && disks.release?.(mount.real)),
      getLabel: (kind, id) => questions.ask(`${kind}/${id}\0label`, () => disks.getLabel(kind, id)),
      setLabel: (kind, id, label) => disks.setLabel(kind, id, label),
    },
    computers: {
      get: (id) => questions.ask(`computer/${id}\0listed`, () => computers.get(id)),
      put: (computer) => computers.put(computer),
      remove: (id) => computers.remove(id),
      nextId: () => questions.ask("nextId", () => computers.nextId()),
    },
  };
}
