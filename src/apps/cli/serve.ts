import { type Command, InvalidArgumentError, Option } from "commander";
import { ENGINES } from "../../lua/index.js";
import { collect, type OptionsOf, wholeNumber } from "./arguments.js";
import { worldOption } from "./world.js";

export type ServeOptions = OptionsOf<typeof register>;

function collectOrigin(text: string, earlier?: readonly string[]): readonly string[] {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return collect(new URL(text).origin, earlier);
  throw new InvalidArgumentError("Write it like https://example.org.");
}

export const register = (program: Command) =>
  program
    .command("serve")
    .description("host other people's computers")
    .addOption(worldOption())
    .option("--port <N>", "the port to listen on; 0 takes a free one", wholeNumber(0, 65_535), 8080)
    .option("--host <ADDRESS>", "the address to listen on; 0.0.0.0 is all of them", "127.0.0.1")
    .option("--tls-cert <FILE>", "serve HTTPS with this certificate chain, in PEM")
    .option("--tls-key <FILE>", "the certificate's private key, in PEM")
    .option("--origin <URL>", "let pages from another origin use the server (repeatable)", collectOrigin)
    .option("--trust-proxy", "take clients' addresses from X-Forwarded-For")
    .option("--workers <N>", "worker processes (default: one fewer than the cores, from 2 to 8)", wholeNumber(1, 256))
    .addOption(new Option("--engine <NAME>", "the Lua engine (default: jit)").choices(ENGINES))
    .option("--plugin <FILE>", "add your own APIs and peripherals from a JavaScript module (repeatable)", collect)
    .option("--nats <URL>", "be one node of a cluster, whose state is in this NATS server's JetStream")
    .option("--http-allow <HOST>", "let HTTP reach a private host or range (repeatable)", collect)
    .option("--no-http", "refuse every HTTP request")
    .addOption(
      new Option("--log-level <LEVEL>", "what is logged on stderr")
        .choices(["debug", "info", "warn", "error", "silent"])
        .default("info"),
    )
    .action(async (options) => {
      await (await import("./serving.js")).serve(options);
    });
