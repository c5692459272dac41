import type { AddressInfo } from "node:net";
import { type Command, Option } from "commander";
import { wholeNumber } from "./arguments.js";
import type { SettingOptions } from "./settings.js";

export const register = (program: Command) =>
  program
    .command("debug")
    .description("speak the Debug Adapter Protocol on stdin and stdout, for an editor")
    .option("--port <N>", "listen on this port of 127.0.0.1 instead; 0 picks a free one", wholeNumber(0, 65_535))
    .addOption(new Option("--screen <ADDRESS>").hideHelp())
    .action(async (options: SettingOptions & { port?: number; screen?: string }) => {
      if (options.screen !== undefined) return (await import("../debug/screen-client.js")).showScreen(options.screen);
      const [{ launcher }, { converse, listen }] = await Promise.all([
        import("../debug/launch.js"),
        import("../debug/serve.js"),
      ]);
      if (options.port === undefined) {
        // A request that a program had made may still be open, and would keep the process alive.
        const end = converse(launcher(options), process.stdin, process.stdout, () =>
          process.stdout.write("", () => process.exit()),
        );
        process.on("SIGTERM", end).on("SIGINT", end);
        return;
      }
      const server = await listen(launcher(options), options.port);
      console.log(`Waiting for an editor on 127.0.0.1:${(server.address() as AddressInfo).port}`);
    });
