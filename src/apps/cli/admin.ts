/** How the operator's commands reach a running server. */
import { UsageError } from "../../base/errors.js";
import { connect } from "../../node/remote/connect.js";
import { explainFault } from "../../node/remote/faults.js";
import { type Client, Closed } from "../../protocol/index.js";
import { recordedAddress } from "../../server/address.js";
import { Accounts } from "../../server/store/accounts.js";
import { withStore } from "./store.js";

/** Whoever can write to a world can make an admin anyway, so they need no token. */
async function connectByWorld(file: string | undefined): Promise<Client> {
  const { address, token } = await withStore(file, {}, async (store, worldName) => {
    const accounts = new Accounts(store);
    const address = recordedAddress(store);
    const admin = accounts.users.values().find((user) => user.admin && !user.suspended);
    if (!address) throw new Error(`No server is running ${worldName}. Start one with \`moonrack serve\`.`);
    if (!admin) throw new Error("This world has no admin. Make one with `moonrack user add NAME --admin`.");
    return { address, token: await accounts.issuePass(admin) };
  });
  const trust = { ca: address.certificate, allowPartialTrustChain: true, checkServerIdentity: () => undefined };
  return connect(address.url, { token }, trust as object);
}

/** Signs in to the server at a URL, or else to the one that is running the world. */
export async function asAdmin<Result>(
  url: string | undefined,
  { world, token = process.env.MOONRACK_TOKEN }: { readonly world?: string; readonly token?: string },
  use: (client: Client) => Promise<Result>,
): Promise<Result> {
  if (url !== undefined && token === undefined) throw new UsageError("To reach a server by its URL, give --token.");
  const client = url === undefined ? await connectByWorld(world) : connect(url, { token });
  try {
    await client.welcome;
    return await use(client);
  } catch (error) {
    throw error instanceof Closed ? new Error(`Cannot reach the server: ${explainFault(error.message)}`) : error;
  } finally {
    client.close();
  }
}
