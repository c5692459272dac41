import pRetry from "p-retry";
import {
  ACCESS_LEVELS,
  type Access,
  type ComputerInfo,
  limitRefusal,
  Refusal,
  type Requests,
} from "../../protocol/index.js";
import type { Store, Table } from "./store.js";
import { userNameOf } from "./user-id.js";
import { Worlds, worldNameOf } from "./worlds.js";

/** `label` and `on` follow what the computer's host reports. The host follows the rest. Users are given by id. */
export interface ComputerRecord extends Omit<ComputerInfo, "access"> {
  /** The id of the shared world that it is in. */
  readonly world?: string;
  /** Where it was asked to start there. */
  readonly start?: Pick<Requests["create"], "position" | "facing">;
}

/** A site runs in one worker, and is stored and moved whole. Each user has one of their own, and each shared world. */
export const siteOf = ({ world, owner }: ComputerRecord): string => world ?? owner;

export type Status = Pick<ComputerRecord, "on" | "label">;

/** An id for a computer on a user's own machine. `key` names the link that has it, until that link says goodbye. */
export interface LinkRecord {
  readonly id: number;
  readonly owner: string;
  readonly key?: string;
  readonly claimed: number;
}

function accessOf(record: ComputerRecord, user: string): Access | undefined {
  return record.owner === user ? "owner" : record.shares.find((share) => share.user === user)?.access;
}

/** A computer as one user may know it, if they may. */
export function infoFor(record: ComputerRecord | undefined, user: string): ComputerInfo | undefined {
  const access = record && accessOf(record, user);
  if (!access) return undefined;
  const shares = access === "owner" ? record.shares.map((share) => ({ ...share, user: userNameOf(share.user) })) : [];
  const { world, start: _, ...info } = record;
  return { ...info, ...(world && { world: worldNameOf(world) }), owner: userNameOf(record.owner), access, shares };
}

export const usersOf = (record: ComputerRecord | undefined): string[] =>
  record ? [record.owner, ...record.shares.map((share) => share.user)] : [];

const noSuchComputer = (id: number): Refusal =>
  new Refusal("not_found", `There is no computer ${id}, or it is not shared with you.`);

/** Keeps the computers in groups, by something about them that never changes. Gives a way to list one group. */
function indexBy(
  computers: Table<ComputerRecord>,
  keyOf: (record: ComputerRecord) => string,
): (key: string) => ComputerRecord[] {
  const groups = new Map<string, Map<number, ComputerRecord>>();
  const add = (record: ComputerRecord): void => {
    groups.set(keyOf(record), (groups.get(keyOf(record)) ?? new Map()).set(record.id, record));
  };
  computers.values().forEach(add);
  computers.on("change", (_, record, previous) => {
    if (record) add(record);
    else if (previous) groups.get(keyOf(previous))?.delete(previous.id);
  });
  return (key) => [...(groups.get(key)?.values() ?? [])];
}

/** Who owns each computer and id, and who else may use it. */
export class Directory {
  readonly computers: Table<ComputerRecord>;
  readonly links: Table<LinkRecord>;
  readonly worlds: Worlds;
  readonly ownedBy: (user: string) => ComputerRecord[];
  readonly inSite: (site: string) => ComputerRecord[];
  /** One entry for each computer that is being made, which counts against its owner already. */
  private readonly making = new Set<{ readonly owner: string }>();
  /** The latest of each computer that has yet to be stored. */
  private readonly statuses = new Map<number, Status>();

  constructor(private readonly store: Store) {
    this.computers = store.table("computers");
    this.links = store.table("links");
    this.worlds = new Worlds(store);
    this.ownedBy = indexBy(this.computers, ({ owner }) => owner);
    this.inSite = indexBy(this.computers, siteOf);
  }

  /** The one check of access. Someone with none cannot tell the computer from one that does not exist. */
  authorise(user: string, id: number, needed: Access): ComputerRecord {
    const record = this.computers.get(id);
    const access = record && accessOf(record, user);
    if (!record || !access) throw noSuchComputer(id);
    if (ACCESS_LEVELS.indexOf(access) >= ACCESS_LEVELS.indexOf(needed)) return record;
    const reason = needed === "owner" ? `Only its owner may do that to` : "You may only view";
    throw new Refusal("forbidden", `${reason} computer ${id}.`);
  }

  /** The site of a computer, or "" if there is none. */
  siteOf(id: number): string {
    const record = this.computers.get(id);
    return record ? siteOf(record) : "";
  }

  /** Refuses if a user owns as many computers as they may. */
  checkRoom(user: string, most: number): void {
    const count = this.ownedBy(user).length + [...this.making].filter(({ owner }) => owner === user).length;
    if (count >= most) throw limitRefusal(`You may own at most ${most} computers`, "userComputers");
  }

  async create(draft: Omit<ComputerRecord, "id"> & { readonly id?: number }, most: number): Promise<ComputerRecord> {
    this.checkRoom(draft.owner, most);
    this.making.add(draft);
    try {
      const record = { id: draft.id ?? (await this.store.allocateId()), ...draft };
      await this.computers.update(record.id, () => record);
      return record;
    } finally {
      this.making.delete(draft);
    }
  }

  /** Does nothing if the computer has gone. */
  edit(id: number, change: (record: ComputerRecord) => Partial<ComputerRecord>): Promise<void> {
    return this.computers.update(id, (record) => record && { ...record, ...change(record) });
  }

  /** Stores what a computer's host has reported. If the store refuses, as when it is full, this keeps trying. */
  async noteStatus(id: number, status: Status): Promise<void> {
    const isStoring = this.statuses.has(id);
    this.statuses.set(id, status);
    if (isStoring) return;
    const store = async (): Promise<void> => {
      for (let latest: Status | undefined; latest !== this.statuses.get(id); ) {
        latest = this.statuses.get(id);
        await this.edit(id, () => ({ ...latest }));
      }
      this.statuses.delete(id);
    };
    const shouldRetry = ({ error }: { error: Error }): boolean => error instanceof Refusal || !this.statuses.delete(id);
    await pRetry(store, { retries: Infinity, factor: 1, unref: true, shouldRetry });
  }

  /** Destroys a shared world, with the computers in it. */
  async removeWorld(name: string): Promise<void> {
    const { id } = this.worlds.require(name);
    const destroyComputers = (): Promise<void> => this.computers.removeWhere(({ world }) => world === id);
    await destroyComputers();
    await this.worlds.records.remove(name);
    // A member may have made another meanwhile.
    await this.store.refresh();
    await destroyComputers();
  }

  /** Destroys a user's computers, and takes back their ids, their claims and what was shared with them. */
  async forget(user: string): Promise<void> {
    await this.computers.removeWhere(({ owner }) => owner === user);
    await this.links.removeWhere(({ owner }) => owner === user);
    await this.worlds.forget(user);
    for (const { id } of this.computers.values().filter((record) => accessOf(record, user))) {
      await this.edit(id, ({ shares }) => ({ shares: shares.filter((share) => share.user !== user) }));
    }
  }
}
