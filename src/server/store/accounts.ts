import { createHash, randomBytes } from "node:crypto";
import type { Settings } from "../../base/settings/index.js";
import { Refusal } from "../../protocol/index.js";
import type { Store, Table } from "./store.js";
import { newUserId, userNameOf } from "./user-id.js";

/** The networks that need no membership. `private` is a different one for each user. */
const OPEN_NETWORKS = ["public", "private"];

/** The name of the first admin. An account with it is an admin from the start. */
export const FIRST_ADMIN = "admin";

export interface User {
  readonly id: string;
  readonly name: string;
  readonly tokenHash: string;
  /** Its token was made for a link that may end up in a log, and is good only for being exchanged for another. */
  readonly isUnclaimed?: boolean;
  readonly admin: boolean;
  readonly suspended: boolean;
  readonly grants: readonly string[];
  readonly groups: readonly string[];
  /** Where they differ from the server's. */
  readonly settings: Partial<Settings>;
}

export type Profile = Partial<Pick<User, "isUnclaimed" | "admin" | "suspended" | "grants" | "groups" | "settings">>;

export interface Invite {
  readonly uses: number;
  readonly expires: number;
  readonly groups: readonly string[];
}

/** Lets a command that can write to the world sign in once, without anybody's token. */
interface Pass {
  /** An id. */
  readonly user: string;
  readonly expires: number;
}

const NAME = /^[A-Za-z0-9_][A-Za-z0-9_.-]{0,31}$/;
const HOUR_MS = 3_600_000;
const PASS_MS = 60_000;

/** The prefix keeps a secret from starting with a dash, which a command line would take for an option. */
const newSecret = (prefix: string): string => `${prefix}_${randomBytes(24).toString("base64url")}`;

/** A secret is 192 random bits, so a fast hash is as safe as a slow one. */
const hashOf = (secret: string): string => createHash("sha256").update(secret).digest("hex");

export function checkName(name: string, what: "user" | "group" | "world"): void {
  if (!NAME.test(name)) {
    throw new Refusal("invalid", `A ${what}'s name is 1 to 32 letters, digits, dots, dashes and underscores.`);
  }
  if (what === "group" && OPEN_NETWORKS.includes(name)) {
    throw new Refusal("invalid", `"${name}" is a network of its own, so a group cannot have that name.`);
  }
}

export const networksOf = (user: Pick<User, "groups">): string[] => [...OPEN_NETWORKS, ...user.groups];

/** A network's name on the medium. What is left on a group that the user has left must not fall into public. */
export function mediumNetwork(user: Pick<User, "id" | "groups">, network: string): string {
  if (network === "public") return network;
  return user.groups.includes(network) ? `group/${network}` : `user/${user.id}`;
}

export function checkNetwork(user: User, network: string): string {
  if (networksOf(user).includes(network)) return network;
  throw new Refusal("forbidden", `You are not on that network. Yours are: ${networksOf(user).join(", ")}.`);
}

export class Accounts {
  /** By name. */
  readonly users: Table<User>;
  /** By the hash of their code. */
  readonly invites: Table<Invite>;
  private readonly passes: Table<Pass>;
  private readonly byToken = new Map<string, User>();

  constructor(store: Store) {
    this.users = store.table("users");
    this.invites = store.table("invites");
    this.passes = store.table("passes");
    for (const user of this.users.values()) this.byToken.set(user.tokenHash, user);
    this.users.on("change", (_, user, previous) => {
      if (previous) this.byToken.delete(previous.tokenHash);
      if (user) this.byToken.set(user.tokenHash, user);
    });
  }

  withId(id: string): User | undefined {
    const user = this.users.get(userNameOf(id));
    return user?.id === id ? user : undefined;
  }

  require(name: string): User {
    return existing(name, this.users.get(name));
  }

  /** Answers the token, which is not kept. */
  async add(name: string, profile: Profile = {}): Promise<string> {
    checkName(name, "user");
    const token = newSecret("mr");
    const blank = { admin: name === FIRST_ADMIN, suspended: false, grants: [], groups: [], settings: {} };
    this.checkFree(name);
    await this.users.update(name, (current) => {
      if (current) throw taken(name);
      return { id: newUserId(name), name, tokenHash: hashOf(token), ...blank, ...profile };
    });
    return token;
  }

  edit(name: string, change: (user: User) => Partial<Omit<User, "id" | "name">>): Promise<void> {
    return this.users.update(name, (current) => {
      const user = existing(name, current);
      return { ...user, ...change(user) };
    });
  }

  /** Revokes a user's token, and answers a new one. */
  async reset(name: string): Promise<string> {
    const token = newSecret("mr");
    await this.edit(name, () => ({ tokenHash: hashOf(token), isUnclaimed: undefined }));
    return token;
  }

  /** For an unclaimed account: revokes its last link, and answers the token for a new one. */
  issueLink(name: string): Promise<string | undefined> {
    return this.replaceUnclaimed(name, { isUnclaimed: true });
  }

  /** Exchanges the token of a link for one that lasts. Answers nothing for any other, or if it has been used. */
  async claim(secret: string): Promise<string | undefined> {
    const hash = hashOf(secret);
    const user = this.byToken.get(hash);
    return user && this.replaceUnclaimed(user.name, { isUnclaimed: undefined }, hash);
  }

  /** The user whom a token or a pass stands for. */
  async identify(secret: string): Promise<User | undefined> {
    const hash = hashOf(secret);
    const pass = this.passes.get(hash);
    if (!pass) return this.byToken.get(hash)?.isUnclaimed ? undefined : this.byToken.get(hash);
    await this.passes.remove(hash);
    return pass.expires > Date.now() ? this.withId(pass.user) : undefined;
  }

  async issuePass({ id: user }: User): Promise<string> {
    const secret = newSecret("mrp");
    await this.passes.removeWhere(({ expires }) => expires <= Date.now());
    await this.passes.update(hashOf(secret), () => ({ user, expires: Date.now() + PASS_MS }));
    return secret;
  }

  async invite({
    uses = 1,
    hours = 7 * 24,
    groups = [] as readonly string[],
  }): Promise<{ code: string; expires: number }> {
    for (const group of groups) checkName(group, "group");
    const code = newSecret("mri");
    const expires = Math.round(Date.now() + hours * HOUR_MS);
    await this.invites.removeWhere((invite) => invite.expires <= Date.now());
    await this.invites.update(hashOf(code), () => ({ uses, expires, groups }));
    return { code, expires };
  }

  /** Makes a user from an invite and answers their token, or nothing if the invite is no good. */
  async redeem(code: string, name: string): Promise<string | undefined> {
    const key = hashOf(code);
    const invite = this.invites.get(key);
    if (!invite || invite.expires <= Date.now()) return undefined;
    // A name that will not do must not use up the invite.
    checkName(name, "user");
    if (name.toLowerCase() === FIRST_ADMIN) throw taken(name);
    this.checkFree(name);
    let wasLeft = false;
    await this.invites.update(key, (current) => {
      wasLeft = current !== undefined;
      return current && current.uses > 1 ? { ...current, uses: current.uses - 1 } : undefined;
    });
    return wasLeft ? this.add(name, { groups: invite.groups }) : undefined;
  }

  private async replaceUnclaimed(name: string, change: Profile, oldHash?: string): Promise<string | undefined> {
    if (!this.users.get(name)?.isUnclaimed) return undefined;
    const token = newSecret("mr");
    const tokenHash = hashOf(token);
    await this.edit(name, (user) =>
      user.isUnclaimed && (oldHash ?? user.tokenHash) === user.tokenHash ? { ...change, tokenHash } : {},
    );
    return this.byToken.has(tokenHash) ? token : undefined;
  }

  /** Names that differ only in case would let one user pass for another. */
  private checkFree(name: string): void {
    const twin = this.users.values().find((user) => user.name.toLowerCase() === name.toLowerCase());
    if (twin) throw taken(twin.name);
  }
}

const taken = (name: string): Refusal => new Refusal("invalid", `There is already a user named ${name}.`);

function existing(name: string, user: User | undefined): User {
  if (!user) throw new Refusal("not_found", `There is no user named ${name}.`);
  return user;
}
