import type { WorldFile } from "../../node/storage/index.js";
import { type Accounts, FIRST_ADMIN } from "./accounts.js";
import type { Directory } from "./directory.js";
import { strayComputers } from "./world-store.js";

/**
 * Makes an admin if there is none, and gives the first admin the computers that were made without a server.
 * Answers the new admin's token.
 */
export async function ensureAdmin(
  world: WorldFile,
  accounts: Accounts,
  directory: Directory,
): Promise<string | undefined> {
  const admin = accounts.users.values().find((user) => user.admin);
  const isNeeded = !admin && !accounts.users.values().some(({ name }) => name.toLowerCase() === FIRST_ADMIN);
  const token = isNeeded ? await accounts.add(FIRST_ADMIN) : undefined;
  const owner = isNeeded ? FIRST_ADMIN : admin?.name;
  for (const record of owner ? strayComputers(world, directory, owner) : []) {
    await directory.computers.update(record.id, () => record);
  }
  return token;
}
