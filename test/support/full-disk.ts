import { execFileSync } from "node:child_process";

/** Makes every write of these processes to a file fail, as on a full disk, or lets them work again. Needs `prlimit`. */
export function setDiskFull(pids, isFull) {
  for (const pid of pids) execFileSync("prlimit", ["--pid", `${pid}`, `--fsize=${isFull ? 0 : "unlimited"}:`]);
}

/** The main process of a test server, and its workers. */
export async function processesOf(server) {
  const { workers } = await (await server.signIn("admin")).request("overview");
  return [server.process.pid, ...workers.map(({ pid }) => pid)];
}
