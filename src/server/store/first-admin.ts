import type { WorldFile } from "../../node/storage/index.js";
import { type Accounts, FIRST_ADMIN } from "./accounts.js";
import type { Directory } from "./directory.js";
import { strayComputers } from "./world-store.js";

/** Makes an unclaimed admin if there is none, and gives the first admin the computers that were made without a server. */
export async function ensureAdmin(world: WorldFile, accounts: Accounts, directory: Directory): Promise<void> {
  const isNeeded = !accounts.users.values().some(({ admin, name }) => admin || name.toLowerCase() === FIRST_ADMIN);
  if (isNeeded) await accounts.add(FIRST_ADMIN, { isUnclaimed: true });
  const owner = accounts.users.values().find(({ admin }) => admin)?.id;
  for (const record of owner ? strayComputers(world, directory, owner) : []) {
    await directory.computers.update(record.id, () => record);
  }
}
