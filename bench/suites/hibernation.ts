/** What it costs to save and restore a computer, and to have many hibernated on one server. */

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Scheduler } from "../../src/computer/index.js";
import { screenText, type Terminal } from "../../src/computer/terminal/index.js";
import { packagePath } from "../../src/node/paths.js";
import { connect } from "../../src/node/remote/connect.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { applyScreen, type Client } from "../../src/protocol/index.js";
import { Accounts } from "../../src/server/store/accounts.js";
import { Directory } from "../../src/server/store/directory.js";
import { WorldStore } from "../../src/server/store/world-store.js";
import { resumeAsleep, storeComputer } from "../../src/site/hibernation.js";
import { Site } from "../../src/site/index.js";
import { percentile, printTable } from "../report.js";

const FLEET = Number(process.argv[2] ?? 20_000);
const COMPUTERS_PER_USER = 10;
const WORKERS = 2;
const ROUNDS = 300;
const WAKES = 50;

const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
const openWorld = (name: string): WorldFile => WorldFile.open(join(folder, name), { now: Date.now, create: true });

const median = (samples: readonly number[]): number => percentile(samples, 0.5);
const spread = (samples: readonly number[]): string =>
  `${median(samples).toFixed(1)} ms (p99 ${percentile(samples, 0.99).toFixed(1)})`;
const kibibytes = (bytes: number): string => `${(bytes / 1024).toFixed(0)} KiB`;

const residentBytes = (pid: number): number => Number(execFileSync("ps", ["-o", "rss=", "-p", `${pid}`])) * 1024;

function time(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Saves and restores a computer that is at its prompt, through a world in a file. */
async function measureOne(): Promise<string[][]> {
  const world = openWorld("one.db");
  const scheduler = new Scheduler();
  const site = new Site({ scheduler, store: world });
  const [computer, other] = [0, 1].map((id) => site.add({ id }).computer);
  computer.turnOn();
  other.turnOn();
  await scheduler.idle();
  // As on a server, some other computer has stored the ROM's code already.
  storeComputer(world, other);
  other.hibernate();

  const sizeOf = (code?: Map<string, Uint8Array>): string => {
    const saved = computer.hibernator.save(code);
    if ("refusal" in saved) throw new Error(saved.refusal);
    return kibibytes(saved.surroundings.length + saved.machine.length);
  };
  const [saves, restores]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    saves.push(time(() => storeComputer(world, computer)));
    computer.hibernate();
    restores.push(
      time(() => {
        const notice = resumeAsleep(world, computer) ?? computer.hibernator.wake();
        if (notice) throw new Error(notice);
      }),
    );
  }
  const rows = [
    ["Saving an idle computer to a world", spread(saves), "10 ms"],
    ["Restoring it", spread(restores), "10 ms"],
    ["Its snapshot", sizeOf(new Map()), "100 KiB"],
    ["The same, carrying its own code", sizeOf(), ""],
  ];
  world.close();
  return rows;
}

interface Running {
  readonly client: Client;
  readonly pid: number;
  stop(): Promise<void>;
}

async function serve(file: string, token: string): Promise<Running> {
  const args = ["serve", "--world", file, "--port", "0", "--workers", `${WORKERS}`];
  const child = spawn(process.execPath, [packagePath("bin/moonrack"), ...args], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.on("exit", () => child.kill("SIGKILL"));
  const [banner] = await once(child.stdout, "data");
  const client = connect(/http:\/\/[^\s/]+/.exec(String(banner))?.[0] ?? "", { token });
  await client.welcome;
  async function stop(): Promise<void> {
    client.close();
    child.kill("SIGTERM");
    await once(child, "close");
  }
  return { client, pid: child.pid as number, stop };
}

/** Watches a computer. The answer resolves each time that it is asked, once the screen shows some text. */
async function watch(client: Client, computer: number): Promise<(text: string) => Promise<void>> {
  let terminal: Terminal | undefined;
  let check = (): void => {};
  client.on("screen", (update) => {
    if (update.computer !== computer) return;
    terminal = applyScreen(terminal, update);
    check();
  });
  await client.request("watch", { computer });
  return (text) =>
    new Promise((resolve) => {
      check = () => terminal && screenText(terminal).includes(text) && resolve();
      check();
    });
}

/**
 * Makes a world of hibernated computers, and answers with the token of an admin with whom a few are shared. One computer
 * is booted and hibernated by a real server, and the others get copies of its snapshot: booting each would take minutes.
 */
async function makeFleet(file: string): Promise<string> {
  let world = openWorld("fleet.db");
  const token = await new Accounts(new WorldStore(world)).add("admin");
  world.close();
  const { client, stop } = await serve(file, token);
  const { id: first } = await client.request("create", {});
  await (await watch(client, first))(">");
  await sleep(500);
  await stop();

  world = openWorld("fleet.db");
  const store = new WorldStore(world);
  const [accounts, { computers }] = [new Accounts(store), new Directory(store)];
  const model = computers.get(first);
  if (!model || !world.snapshots.has(first)) throw new Error("The server hibernated no computer");
  for (let id = first + 1; id < first + FLEET; id++) {
    const name = `user${Math.floor(id / COMPUTERS_PER_USER)}`;
    if (!accounts.users.get(name)) await accounts.add(name);
    const owner = accounts.require(name).id;
    const isSampled = id >= first + FLEET - WAKES * COMPUTERS_PER_USER && id % COMPUTERS_PER_USER === 0;
    const shares = isSampled ? [{ user: accounts.require("admin").id, access: "control" as const }] : [];
    await computers.update(id, () => ({ ...model, id, owner, shares }));
  }
  world.transaction(() => {
    const copies = { snapshots: "refusal, surroundings", machines: "bytes, length", pins: "code" };
    for (const [table, columns] of Object.entries(copies)) {
      const copy = `INSERT INTO ${table} SELECT computers.id, ${columns} FROM computers, ${table}`;
      world.sql.run(`${copy} WHERE computer = ? AND computers.id != computer`, first);
    }
  });
  world.close();
  return token;
}

async function measureFleet(): Promise<string[][]> {
  const file = join(folder, "fleet.db");
  const token = await makeFleet(file);
  const start = performance.now();
  const { client, pid, stop } = await serve(file, token);
  // The sampled computers are the last to be placed, on both workers, so all are there once these answer.
  const sampled = (await client.welcome).computers.filter(({ owner }) => owner !== "admin");
  const screens = await Promise.all(sampled.map(({ id }) => watch(client, id)));
  await Promise.all(screens.map((shows) => shows(">")));
  const startSeconds = (performance.now() - start) / 1000;
  await sleep(3000);

  const wakes: number[] = [];
  for (const [index, { id }] of sampled.entries()) {
    const before = performance.now();
    client.send("input", { computer: id, input: { type: "char", text: "~" } });
    await screens[index]("> ~");
    wakes.push(performance.now() - before);
  }
  const { workers } = await client.request("overview", {});
  const bytes = workers.reduce((sum, worker) => sum + residentBytes(worker.pid), residentBytes(pid));
  const stopping = performance.now();
  await stop();
  const count = FLEET.toLocaleString("en");
  return [
    [`A server with ${count} hibernated, ${WORKERS + 1} processes`, `${(bytes / 2 ** 20).toFixed(0)} MiB`, "1,024 MiB"],
    [
      "Starting it, and stopping it",
      `${startSeconds.toFixed(1)} s, ${((performance.now() - stopping) / 1000).toFixed(1)} s`,
      "",
    ],
    ["From a key to its echo, waking the computer", spread(wakes), ""],
  ];
}

try {
  printTable([["Hibernation", "Measured", "Target"], ...(await measureOne()), ...(await measureFleet())]);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
