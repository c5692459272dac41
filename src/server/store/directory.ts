import pRetry from "p-retry";
import { overLimit } from "../../base/settings/index.js";
import { ACCESS_LEVELS, type Access, type ComputerInfo, Refusal } from "../../protocol/index.js";
import type { Store, Table } from "./store.js";
import { userNameOf } from "./user-id.js";

/** `label` and `on` follow what the computer's host reports. The host follows the rest. Users are given by id. */
export type ComputerRecord = Omit<ComputerInfo, "access">;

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
  return { ...record, owner: userNameOf(record.owner), access, shares };
}

export const usersOf = (record: ComputerRecord | undefined): string[] =>
  record ? [record.owner, ...record.shares.map((share) => share.user)] : [];

const noSuchComputer = (id: number): Refusal =>
  new Refusal("not_found", `There is no computer ${id}, or it is not shared with you.`);

/** Who owns each computer and id, and who else may use it. */
export class Directory {
  readonly computers: Table<ComputerRecord>;
  readonly links: Table<LinkRecord>;
  private readonly byOwner = new Map<string, Map<number, ComputerRecord>>();
  /** One entry for each computer that is being made, which counts against its owner already. */
  private readonly making = new Set<{ readonly owner: string }>();
  /** The latest of each computer that has yet to be stored. */
  private readonly statuses = new Map<number, Status>();

  constructor(private readonly store: Store) {
    this.computers = store.table("computers");
    this.links = store.table("links");
    const index = (record: ComputerRecord): void => {
      this.byOwner.set(record.owner, (this.byOwner.get(record.owner) ?? new Map()).set(record.id, record));
    };
    this.computers.values().forEach(index);
    this.computers.on("change", (_, record, previous) => {
      if (record) index(record);
      else if (previous) this.byOwner.get(previous.owner)?.delete(previous.id);
    });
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

  ownedBy(user: string): ComputerRecord[] {
    return [...(this.byOwner.get(user)?.values() ?? [])];
  }

  async create(draft: Omit<ComputerRecord, "id">, most: number): Promise<ComputerRecord> {
    const count =
      this.ownedBy(draft.owner).length + [...this.making].filter(({ owner }) => owner === draft.owner).length;
    if (count >= most) throw new Refusal("limit", overLimit(`You may own at most ${most} computers`, "userComputers"));
    this.making.add(draft);
    try {
      const record = { id: await this.store.allocateId(), ...draft };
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

  /** Destroys a user's computers, and takes back their ids and what was shared with them. */
  async forget(user: string): Promise<void> {
    await this.computers.removeWhere(({ owner }) => owner === user);
    await this.links.removeWhere(({ owner }) => owner === user);
    for (const { id } of this.computers.values().filter((record) => accessOf(record, user))) {
      await this.edit(id, ({ shares }) => ({ shares: shares.filter((share) => share.user !== user) }));
    }
  }
}
