import type { User } from "../store/accounts.js";
import type { Store } from "../store/store.js";
import { THE_CLUSTER } from "./tables.js";

/** Brings the records of a cluster that an earlier release founded up to date. Each step may be repeated. */
export async function migrate(store: Store): Promise<void> {
  const users = store.table<Omit<User, "id"> & { id?: string }>("users");
  const { unshownToken } = store.table<{ unshownToken?: string }>("charters").get(THE_CLUSTER) ?? {};
  for (const { name } of users.values().filter(({ id }) => id === undefined)) {
    // What a user owns is stored under their name, which becomes their id.
    await users.update(
      name,
      (user) => user && { id: name, ...(user.tokenHash === unshownToken && { isUnclaimed: true }), ...user },
    );
  }
}
