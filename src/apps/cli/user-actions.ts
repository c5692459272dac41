/** What the subcommands of `moonrack user` do. They write to the world, and a running server follows it. */
import { UsageError } from "../../base/errors.js";
import { checkSettings, parseSetting } from "../../base/settings/check.js";
import type { Settings } from "../../base/settings/index.js";
import { SERVER_LIMITS } from "../../base/settings/server.js";
import { formatTable } from "../../base/text-table.js";
import { GRANTS } from "../../protocol/index.js";
import { recordedAddress } from "../../server/address.js";
import { Accounts, checkName, type Profile, type User } from "../../server/store/accounts.js";
import { Directory } from "../../server/store/directory.js";
import type { Store } from "../../server/store/store.js";
import { removeUser } from "../../server/user-requests.js";
import { readJsonFile } from "./files.js";
import { warn } from "./messages.js";
import { asMistake, withStore } from "./store.js";
import { flagOf, type ProfileOptions, QUOTA_OPTIONS } from "./user.js";

interface Context {
  readonly name: string;
  readonly options: ProfileOptions;
  /** What the options would make of a user. */
  readonly change: (user: Profile) => Profile;
  readonly store: Store;
  readonly accounts: Accounts;
}

function overridesOf(options: ProfileOptions): Partial<Settings> {
  const { config, set = [], http } = options;
  const overrides = { ...(config === undefined ? {} : checkSettings(readJsonFile(config), config)) };
  for (const [name, text] of set) Object.assign(overrides, parseSetting(name, text, "--set"));
  for (const [option, [setting]] of Object.entries(QUOTA_OPTIONS)) {
    const text = options[option as keyof typeof QUOTA_OPTIONS];
    if (text !== undefined) Object.assign(overrides, parseSetting(setting, text, flagOf(option)));
  }
  if (http !== undefined) overrides.httpEnabled = http;
  const common = Object.keys(overrides).find((name) => name in SERVER_LIMITS);
  if (common) throw new UsageError(`${common} is the same for all users. Give it to \`moonrack serve\`.`);
  return overrides;
}

/** Checks the options at once, so that a mistake creates nothing. */
function changeOf(options: ProfileOptions): Context["change"] {
  const { admin, grant = [], revoke = [], group = [], leave = [], unset = [] } = options;
  const overrides = overridesOf(options);
  const unknown = [...grant, ...revoke].find((name) => !GRANTS.some((known) => known === name));
  if (unknown !== undefined)
    throw new UsageError(`There is no grant named ${unknown}. Choose from ${GRANTS.join(", ")}.`);
  for (const name of group) checkName(name, "group");
  const merge = (old: readonly string[], added: readonly string[], removed: readonly string[]): string[] =>
    [...new Set([...old, ...added])].filter((name) => !removed.includes(name));
  return ({ grants = [], groups = [], settings = {} }) => {
    const absent = unset.find((name) => !(name in settings));
    if (absent !== undefined) throw new UsageError(`The user has no setting of their own named ${absent}.`);
    const kept = Object.entries(settings).filter(([name]) => !unset.includes(name));
    return {
      ...(admin !== undefined && { admin }),
      grants: merge(grants, grant, revoke),
      groups: merge(groups, group, leave),
      settings: { ...Object.fromEntries(kept), ...overrides },
    };
  };
}

function describe(users: readonly User[], store: Store, asJson = false): string {
  const directory = new Directory(store);
  const listed = users
    .map(({ tokenHash: _, ...user }) => ({ ...user, computers: directory.ownedBy(user.id).map(({ id }) => id) }))
    .sort((one, other) => one.name.localeCompare(other.name));
  if (asJson) return JSON.stringify(listed, undefined, 2);
  if (listed.length === 0) return "This world has no users yet. Add one with `moonrack user add NAME`.";
  const rows = listed.map(({ name, admin, suspended, computers, grants, groups, settings }) => [
    name,
    admin ? "admin" : "user",
    suspended ? "suspended" : "active",
    `${computers.length}`,
    `${grants}`,
    `${groups}`,
    Object.entries(settings)
      .map((entry) => entry.join("="))
      .join(" "),
  ]);
  return formatTable([["NAME", "ROLE", "STATE", "COMPUTERS", "GRANTS", "GROUPS", "SETTINGS"], ...rows]);
}

/** Each answers what is to be printed. */
export const ACTIONS = {
  add: ({ accounts, name, change }) => accounts.add(name, change({})),
  list: async ({ accounts, store, options }) => describe(accounts.users.values(), store, options.json),
  async set({ accounts, store, name, change }) {
    await accounts.edit(name, change);
    return describe([accounts.require(name)], store);
  },
  async suspend({ accounts, name }) {
    await accounts.edit(name, () => ({ suspended: true }));
    return `Suspended ${name}. \`moonrack user resume ${name}\` ends it.`;
  },
  async resume({ accounts, name }) {
    await accounts.edit(name, () => ({ suspended: false }));
    return `${name} may sign in again.`;
  },
  reset: ({ accounts, name }) => accounts.reset(name),
  async remove({ accounts, store, name }) {
    await removeUser(accounts, new Directory(store), name);
    return `Removed ${name}, with their computers and files.`;
  },
  async invite({ accounts, store, options: { uses, hours, group: groups, url = recordedAddress(store)?.url } }) {
    const { code } = await accounts.invite({ uses, hours, groups });
    if (url === undefined) warn("The server is not running, so put its address in front of this, or use --url.");
    return `${url?.replace(/\/+$/, "") ?? ""}/#invite=${code}`;
  },
} satisfies Record<string, (context: Context) => Promise<string>>;

export async function withAccounts(
  action: (context: Context) => Promise<string>,
  name: string,
  options: ProfileOptions,
  create: boolean,
): Promise<void> {
  try {
    const change = changeOf(options);
    if (create) checkName(name, "user");
    await withStore(options.world, { create }, async (store) => {
      console.log(await action({ name, options, change, store, accounts: new Accounts(store) }));
    });
  } catch (error) {
    asMistake(error);
  }
}
