/** A real `moonrack serve` on loopback, and the users of it. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packagePath } from "../../src/node/paths.js";
import { connect } from "../../src/node/remote/connect.js";
import type { Client, Requests } from "../../src/protocol/index.js";

const PATIENCE_MS = 120_000;

export interface User {
  readonly name: string;
  readonly token: string;
  readonly client: Client;
  readonly computers: readonly number[];
}

export const startMoonrack = (args: readonly string[]): ChildProcess =>
  spawn(process.execPath, [packagePath("bin/moonrack"), ...args], { stdio: ["ignore", "pipe", "inherit"] });

/** Asks until there is an answer. */
export async function until<Result>(what: string, ask: () => Promise<Result | false>): Promise<Result> {
  for (const end = performance.now() + PATIENCE_MS; performance.now() < end; await sleep(100)) {
    const result = await ask();
    if (result !== false) return result;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** Makes a program a computer's startup file, and reboots it. */
export async function install({ client }: User, computer: number, program: string): Promise<void> {
  await client.diskOf(computer).write("startup.lua", Buffer.from(program));
  await client.request("power", { computer, action: "reboot" });
}

/** Waits for a user's first computer to write a file. */
export const awaitFile = ({ client, computers: [computer] }: User, path: string): Promise<string> =>
  until(`the file ${path}`, async () => {
    const bytes = await client
      .diskOf(computer)
      .read(path)
      .catch(() => new Uint8Array());
    return bytes.length > 0 && Buffer.from(bytes).toString();
  });

export class BenchServer {
  private constructor(
    readonly folder: string,
    private readonly process: ChildProcess,
    readonly url: string,
    private readonly adminToken: string,
    readonly admin: Client,
  ) {}

  /** @param first The first node of its cluster, if this is to be a later one. */
  static async start(args: readonly string[], first?: BenchServer): Promise<BenchServer> {
    const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
    const world = join(folder, "world.db");
    const child = startMoonrack(["serve", "--world", world, "--port", "0", "--log-level", "warn", ...args]);
    const [printed] = await once(child.stdout as NodeJS.ReadableStream, "data");
    const [url = ""] = /http:\/\/[^\s/]+/.exec(String(printed)) ?? [];
    const token = first?.adminToken ?? /#token=(\S+)/.exec(String(printed))?.[1] ?? "";
    const admin = connect(url, { token });
    return new BenchServer(folder, child, url, (await admin.welcome).token ?? token, admin);
  }

  async addUser(name: string, count: number, fields: Requests["create"] = {}): Promise<User> {
    const { code: invite } = await this.admin.request("invite", {});
    const client = connect(this.url, { invite, name });
    const { token = "" } = await client.welcome;
    const made = await Promise.all(Array.from({ length: count }, () => client.request("create", fields)));
    return { name, token, client, computers: made.map(({ id }) => id) };
  }

  /** The sum of some metrics, over all their labels. */
  async metric(...names: string[]): Promise<number> {
    const response = await fetch(`${this.url}/metrics`, { headers: { authorization: `Bearer ${this.adminToken}` } });
    const lines = (await response.text()).split("\n").filter((line) => names.includes(line.split(/[ {]/)[0]));
    return lines.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
  }

  async close(): Promise<void> {
    this.process.kill("SIGTERM");
    await once(this.process, "exit");
    rmSync(this.folder, { recursive: true, force: true });
  }
}
