/** `moonrack serve`, from its options to its last signal. */
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { destination, pino, stdTimeFunctions } from "pino";
import { UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import { defaultWorldPath, WorldFile } from "../../node/storage/index.js";
import { type Membership, Server, type ServerOptions } from "../../server/server.js";
import { readNamedFile } from "./files.js";
import type { ServeOptions } from "./serve.js";
import { settingsFrom } from "./settings.js";
import { stopSignal } from "./stop-signal.js";
import { PRIVATE_UMASK } from "./store.js";

const SERVER_DEFAULTS: Partial<Settings> = { diskSpace: 1_000_000, worldBlocks: 50_000, attachedPeripherals: 6 };

/** If nothing reads the log, this much of it waits, and the rest is dropped. */
const LOG_BUFFER_BYTES = 16 * 1024 * 1024;

async function serverOptionsOf(options: ServeOptions): Promise<ServerOptions> {
  const { host, port, tlsCert, tlsKey, engine, origin: origins = [], trustProxy = false, plugin = [] } = options;
  const { workers = Math.min(Math.max(availableParallelism() - 1, 2), 8) } = options;
  if ((tlsCert === undefined) !== (tlsKey === undefined)) throw new UsageError("Give both --tls-cert and --tls-key.");
  if (options.world === ":memory:") throw new UsageError("A server's processes share its world, so it needs a file.");
  if (host === "") throw new UsageError("--host needs an address, such as 127.0.0.1.");
  const read = (file: string): string => readNamedFile(file).toString();
  const tls = tlsCert !== undefined && tlsKey !== undefined ? { cert: read(tlsCert), key: read(tlsKey) } : undefined;
  plugin.forEach(read);
  const plugins = plugin.map((file) => resolve(file));
  const settings = await settingsFrom(options, SERVER_DEFAULTS);
  return { host, port, tls, origins, trustProxy, workers, engine, plugins, settings };
}

function announce(url: string, file: string, linkToken: string | undefined): void {
  const lines = [`Moonrack is serving ${file} at ${url}`];
  if (linkToken) {
    lines.push(
      `Sign in as admin: ${url}/#token=${linkToken}`,
      "This link works once, and shows you the token to keep. `moonrack user reset admin` prints one instead.",
    );
  }
  console.log(lines.join("\n"));
}

export async function serve(options: ServeOptions): Promise<void> {
  const serverOptions = await serverOptionsOf(options);
  const file = options.world ?? defaultWorldPath();
  const { nats } = options;
  const usualUmask = process.umask(PRIVATE_UMASK);
  const world = WorldFile.open(file, { now: Date.now, create: true, run: true, clustered: nats !== undefined });
  process.umask(usualUmask);
  const stream = destination({ dest: 2, sync: false, maxLength: LOG_BUFFER_BYTES });
  // A log that cannot be written, as on a full disk, must not end the server.
  stream.on("error", () => {});
  const log = pino({ level: options.logLevel, timestamp: stdTimeFunctions.isoTime, base: undefined }, stream);
  const stopped = stopSignal();
  let membership: Membership | undefined;
  let server: Server | undefined;
  let isSaved: unknown;
  try {
    if (nats !== undefined) {
      const { join } = await import("../../server/cluster/index.js");
      membership = await join(world, nats, serverOptions.settings, log);
    }
    server = new Server(world, serverOptions, log, membership);
    const linkToken = await server.start();
    announce(server.url, file, linkToken);
    log.info({ signal: await stopped }, "shutting down");
  } finally {
    isSaved = await (server ?? membership?.store)?.close();
    world.close();
  }
  if (!isSaved) throw new Error("Some computers could not be saved, and will reboot. The log says why.");
}
