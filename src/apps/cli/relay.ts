/** `moonrack relay`: a relay for `router`, with no computers and no accounts. */
import { type Command, Option } from "commander";
import { messageOf, UsageError } from "../../base/errors.js";
import type { RelayOptions } from "../../server/relay/standalone.js";
import { wholeNumber } from "./arguments.js";
import { type SettingOptions, settingsFrom } from "./settings.js";

const LOOPBACK = /^(localhost|::1|127(\.\d+){3})$/;

export const register = (program: Command) =>
  program
    .command("relay")
    .description("run a relay for `router` by itself")
    .option("--port <N>", "the port; 0 takes a free one", wholeNumber(0, 65_535), 8000)
    .option("--host <ADDRESS>", "the address to listen on", "127.0.0.1")
    .addOption(new Option("--token <TOKEN>", "admit only members with this token").env("MOONRACK_RELAY_TOKEN"))
    .addOption(new Option("--admin-token <TOKEN>", "members with this one see addresses").env("MOONRACK_ADMIN_TOKEN"))
    .action(relay);

async function relay(options: RelayOptions & SettingOptions): Promise<void> {
  const { host, port, token } = options;
  if (token === "" || options.adminToken === "") throw new UsageError("A token cannot be empty.");
  if (token === undefined && !LOOPBACK.test(host)) {
    throw new UsageError("A relay that other machines can reach needs --token, or MOONRACK_RELAY_TOKEN.");
  }
  const { startRelay } = await import("../../server/relay/standalone.js");
  const { url, close } = await startRelay(options, await settingsFrom(options)).catch((error) => {
    throw new Error(`Cannot listen on ${host} port ${port}: ${messageOf(error)}`);
  });
  console.log(`The relay is listening on ${url}`);
  if (token === undefined) console.log("Any program on this machine may join. To require a token, give --token.");
  process.once("SIGINT", close).once("SIGTERM", close);
}
