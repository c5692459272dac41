/** What an admin may do to users and invites over the protocol. `moonrack user` does the same from a shell. */

import { checkSettings } from "../base/settings/check.js";
import type { Settings } from "../base/settings/index.js";
import { QUOTAS } from "../protocol/admin.js";
import { GRANTS, Refusal, type Requests, type Results, type UserChanges } from "../protocol/index.js";
import { refusing } from "../site/messages.js";
import type { Extension } from "./extensions.js";
import type { Handler } from "./sessions/requests.js";
import type { Session } from "./sessions/session.js";
import { type Accounts, checkName, type Profile } from "./store/accounts.js";
import type { Directory } from "./store/directory.js";

export async function removeUser(accounts: Accounts, directory: Directory, name: string): Promise<void> {
  // They must not be able to make anything more while what they have is being removed.
  await accounts.edit(name, () => ({ suspended: true }));
  await directory.forget(accounts.require(name).id);
  await accounts.users.remove(name);
}

const quotasOf = (settings: Partial<Settings>): Record<string, number> =>
  Object.fromEntries(Object.entries(settings).filter(([name]) => QUOTAS.includes(name))) as Record<string, number>;

function withQuotas(settings: Partial<Settings>, quotas: UserChanges["quotas"]): Partial<Settings> {
  const merged = Object.entries({ ...settings, ...quotas }).filter(([, value]) => value !== null);
  return refusing("invalid", () => checkSettings(Object.fromEntries(merged), "Quotas"));
}

function profileOf({ name: _, quotas, ...fields }: Requests["editUser"], { settings = {} }: Profile): Profile {
  for (const group of fields.groups ?? []) checkName(group, "group");
  return { ...fields, settings: withQuotas(settings, quotas) };
}

/** So that a server is never left without an admin who can sign in. */
function requireOther({ user }: Session, name: string, deed: string): void {
  if (name === user.name) throw new Refusal("invalid", `You cannot ${deed} yourself. Another admin can.`);
}

export const userRequests: Extension = ({ requests, accounts, directory, settings, log }) => {
  function addChange<Type extends keyof Requests>(type: Type, handler: Handler<Type>): void {
    requests.addForAdmins(type, async (fields, session) => {
      const result = await handler(fields, session);
      log.info({ user: session.user.name, request: type, fields }, "changed by an admin");
      return result;
    });
  }

  requests.addForAdmins("users", (): Results["users"] => {
    const users = accounts.users.values().map(({ id, name, admin, suspended, grants, groups, settings: own }) => {
      return { name, admin, suspended, grants, groups, quotas: quotasOf(own), computers: directory.ownedBy(id).length };
    });
    const invites = [...accounts.invites.records].map(([id, invite]) => ({ id, ...invite }));
    return {
      users: users.sort((one, other) => one.name.localeCompare(other.name)),
      invites: invites.filter(({ expires }) => expires > Date.now()),
      grants: GRANTS,
      quotas: quotasOf(settings),
    };
  });

  addChange("addUser", async (changes) => ({ token: await accounts.add(changes.name, profileOf(changes, {})) }));

  addChange("editUser", (changes, session) => {
    if (changes.suspended) requireOther(session, changes.name, "suspend");
    if (changes.admin === false) requireOther(session, changes.name, "take the role of admin from");
    return accounts.edit(changes.name, (user) => profileOf(changes, user));
  });

  addChange("resetUser", async ({ name }, session) => {
    requireOther(session, name, "reset");
    return { token: await accounts.reset(name) };
  });

  addChange("removeUser", ({ name }, session) => {
    requireOther(session, name, "remove");
    return removeUser(accounts, directory, name);
  });

  addChange("revokeInvite", ({ id }) => accounts.invites.remove(id));
};
