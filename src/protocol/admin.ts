/** The requests with which an admin manages users and invites. Clients import only the types. */
import { z } from "zod";
import { USER_QUOTAS } from "../base/settings/server.js";
import { GRANTS } from "./messages.js";

export interface UserSummary {
  readonly name: string;
  readonly admin: boolean;
  readonly suspended: boolean;
  readonly grants: readonly string[];
  readonly groups: readonly string[];
  /** Those of the quotas that differ from the server's. */
  readonly quotas: Readonly<Record<string, number>>;
  readonly computers: number;
}

export interface InviteSummary {
  /** It names the invite, but cannot be used as one. */
  readonly id: string;
  /** How many more accounts it makes. */
  readonly uses: number;
  /** Milliseconds since 1970. */
  readonly expires: number;
  readonly groups: readonly string[];
}

/** Other settings, such as which hosts a computer may reach, are for whoever has a shell on the machine. */
export const QUOTAS = [...Object.keys(USER_QUOTAS), "memory", "diskSpace"];

const word = z.string().max(128);
const named = z.object({ name: word });

/** What is left out stays as it is. A quota of null goes back to the server's. */
const changes = named.extend({
  admin: z.boolean().optional(),
  suspended: z.boolean().optional(),
  grants: z.array<z.ZodType<string>>(z.enum(GRANTS)).max(16).optional(),
  groups: z.array(word).max(64).optional(),
  quotas: z.partialRecord(z.enum(QUOTAS), z.number().nullable()).optional(),
});

export type UserChanges = Omit<z.infer<typeof changes>, "name">;

export const ADMIN_REQUESTS = {
  users: z.object({}),
  addUser: changes,
  editUser: changes,
  resetUser: named,
  removeUser: named,
  revokeInvite: z.object({ id: word }),
};

export interface AdminResults {
  users: {
    readonly users: readonly UserSummary[];
    readonly invites: readonly InviteSummary[];
    /** All that there are. */
    readonly grants: readonly string[];
    /** The server's value of each that an admin may change. */
    readonly quotas: Readonly<Record<string, number>>;
  };
  addUser: { readonly token: string };
  resetUser: { readonly token: string };
}
