/** `moonrack connect`: the terminal interface on a server's computers. */
import type { Command } from "commander";
import { UsageError } from "../../base/errors.js";
import { wholeNumber } from "./arguments.js";
import { accessOf, type TokenOptions, tokenOption } from "./remote-options.js";
import { type SettingOptions, settingsFrom } from "./settings.js";

export const register = (program: Command) =>
  program
    .command("connect")
    .description("use your computers on a server from this terminal")
    .argument("[URL]", "the server (default: $MOONRACK_SERVER)")
    .addOption(tokenOption("your token for it"))
    .option("-i, --id <N>", "show only this computer", wholeNumber(0, 2 ** 31 - 1))
    .action(connect);

async function connect(
  url: string | undefined,
  options: TokenOptions & SettingOptions & { id?: number },
): Promise<void> {
  const [{ Connection }, { SiteView }, { App }, { awaitInterface, requireTerminal }] = await Promise.all([
    import("../../node/remote/connection.js"),
    import("../../protocol/site-view.js"),
    import("../tui/app.js"),
    import("./interface.js"),
  ]);
  const address = url ?? process.env.MOONRACK_SERVER;
  const connection = new Connection(accessOf(address, options, await settingsFrom(options)));
  const view = new SiteView("", (message) => connection.emit("notice", message), options.id);
  await connection.open(async (client, welcome) => {
    view.title = `${welcome.user.name} on ${connection.name}`;
    view.showRemote(client, welcome);
  });
  try {
    if (options.id !== undefined && view.computers().length === 0) {
      throw new UsageError(`You have no computer ${options.id} on ${connection.name}.`);
    }
    requireTerminal("`moonrack sync`, or the server's page in a browser");
    const app = new App(view);
    connection.on("notice", (notice) => app.tell(notice));
    const failure = await awaitInterface(app.display, connection);
    if (failure) throw failure;
  } finally {
    await connection.close();
  }
}
