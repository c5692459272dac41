import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import { messageOf, UsageError } from "../../base/errors.js";
import type { WorldFile } from "../../node/storage/index.js";
import { withWorld, worldOption } from "./world.js";

export const register = (program: Command) =>
  program
    .command("backup")
    .description("copy a world, or the whole cluster of a node's world, also while it runs")
    .argument("<FILE>", "the copy, which is a world too")
    .addOption(worldOption())
    .option("--force", "replace an earlier backup")
    .action((target, { world, force }) => backUp(target, world, force));

async function copy(world: WorldFile, file: string): Promise<void> {
  const { CLUSTER_MARK } = await import("../../node/storage/index.js");
  // This reads one snapshot. SQLite's backup API starts again at each write, so it might never finish.
  if (!world.records.get(CLUSTER_MARK)) return void world.database.prepare("VACUUM INTO ?").run(file);
  const { copyCluster, openStore } = await import("../../server/cluster/index.js");
  const store = await openStore(world);
  try {
    await withWorld(file, { create: true }, (target) => copyCluster(store, target));
  } finally {
    await store.close();
  }
}

async function backUp(target: string, file: string | undefined, force = false): Promise<void> {
  if (existsSync(target) && !force) throw new UsageError(`${target} exists already. Add --force to replace it.`);
  await withWorld(file, { clustered: true }, async (world) => {
    // SQLite keeps this beside a database that is open, and would apply it to whatever took the database's place.
    if (existsSync(`${target}-wal`)) throw new UsageError(`${target} is a world in use, so it cannot be replaced.`);
    const unfinished = `${target}.${process.pid}.part`;
    try {
      // A world holds other people's files, so the copy is private from its first byte.
      writeFileSync(unfinished, "", { mode: 0o600 });
      await copy(world, unfinished);
      renameSync(unfinished, target);
    } catch (error) {
      for (const suffix of ["", "-wal", "-shm"]) rmSync(unfinished + suffix, { force: true });
      throw new Error(`Cannot write the backup ${target}: ${messageOf(error).replaceAll(unfinished, target)}`);
    }
  });
  console.log(`Backed up to ${target}. To restore it, serve it with --world.`);
}
