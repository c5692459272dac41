/** What an admin may do to users and invites over the protocol. `moonrack user` does the same from a shell. */

import { z } from "zod";
import { checkSettings } from "../base/settings/check.js";
import type { Settings } from "../base/settings/index.js";
import { USER_QUOTAS } from "../base/settings/server.js";
import { Refusal, type Results, type UserChanges } from "../protocol/index.js";
import { refusing } from "../site/messages.js";
import type { Extension } from "./extensions.js";
import { requireAdmin } from "./operations.js";
import type { Session } from "./sessions/session.js";
import { type Accounts, checkName, GRANTS, type Profile } from "./store/accounts.js";
import type { Directory } from "./store/directory.js";

/** Other settings, such as which hosts a computer may reach, are for whoever has a shell on the machine. */
const QUOTAS = [...Object.keys(USER_QUOTAS), "memory", "diskSpace"];

const word = z.string().max(128);
const NAMED = z.object({ name: word });
const CHANGES = NAMED.extend({
  admin: z.boolean().optional(),
  suspended: z.boolean().optional(),
  grants: z.array(z.enum(GRANTS)).max(16).optional(),
  groups: z.array(word).max(64).optional(),
  quotas: z.partialRecord(z.enum(QUOTAS), z.number().nullable()).optional(),
});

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

function profileOf({ name: _, quotas, ...fields }: z.infer<typeof CHANGES>, { settings = {} }: Profile): Profile {
  for (const group of fields.groups ?? []) checkName(group, "group");
  return { ...fields, settings: withQuotas(settings, quotas as UserChanges["quotas"]) };
}

/** So that a server is never left without an admin who can sign in. */
function requireOther({ user }: Session, name: string, deed: string): void {
  if (name === user.name) throw new Refusal("invalid", `You cannot ${deed} yourself. Another admin can.`);
}

export const userRequests: Extension = ({ requests, accounts, directory, settings, log }) => {
  function addChange<Schema extends z.ZodType<{ name?: string; id?: string }>>(
    type: string,
    schema: Schema,
    handler: (fields: z.infer<Schema>, session: Session) => Promise<unknown>,
  ): void {
    requests.add(type, schema, async (fields, session) => {
      requireAdmin(session);
      const result = await handler(fields, session);
      log.info({ user: session.user.name, request: type, fields }, "changed by an admin");
      return result;
    });
  }

  requests.add("users", z.object({}), (_, session): Results["users"] => {
    requireAdmin(session);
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

  addChange("addUser", CHANGES, async (changes) => ({
    token: await accounts.add(changes.name, profileOf(changes, {})),
  }));

  addChange("editUser", CHANGES, (changes, session) => {
    if (changes.suspended) requireOther(session, changes.name, "suspend");
    if (changes.admin === false) requireOther(session, changes.name, "take the role of admin from");
    return accounts.edit(changes.name, (user) => profileOf(changes, user));
  });

  addChange("resetUser", NAMED, async ({ name }, session) => {
    requireOther(session, name, "reset");
    return { token: await accounts.reset(name) };
  });

  addChange("removeUser", NAMED, ({ name }, session) => {
    requireOther(session, name, "remove");
    return removeUser(accounts, directory, name);
  });

  addChange("revokeInvite", z.object({ id: word }), ({ id }) => accounts.invites.remove(id));
};
