/** The requests with which an admin manages users and invites. */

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

/** What is left out stays as it is. A quota of null goes back to the server's. */
export interface UserChanges extends Partial<Pick<UserSummary, "admin" | "suspended" | "grants" | "groups">> {
  readonly quotas?: Readonly<Record<string, number | null>>;
}

export interface AdminRequests {
  users: Record<string, never>;
  addUser: { readonly name: string } & UserChanges;
  editUser: { readonly name: string } & UserChanges;
  resetUser: { readonly name: string };
  removeUser: { readonly name: string };
  revokeInvite: { readonly id: string };
}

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
