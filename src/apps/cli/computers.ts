import { existsSync } from "node:fs";
import type { Command } from "commander";
import { formatTable } from "../../base/text-table.js";
import { toUnicode } from "../../computer/terminal/index.js";
import { loadSettings } from "./settings.js";
import { withWorld, worldOption } from "./world.js";

type Listed = Awaited<ReturnType<typeof listComputers>>[number];

export const register = (program: Command) =>
  program
    .command("computers")
    .description("list a world's computers")
    .addOption(worldOption())
    .option("--json", "print them as JSON")
    .action(async (options, command) => {
      const { minimumFileSize } = await loadSettings(command);
      const computers = await listComputers(options.world, minimumFileSize);
      console.log(options.json ? JSON.stringify(computers, undefined, 2) : tableOf(computers));
    });

async function listComputers(file: string | undefined, minimumFileSize: number) {
  const { defaultWorldPath } = await import("../../node/storage/default-path.js");
  if (file === undefined && !existsSync(defaultWorldPath())) return [];
  return withWorld(file, {}, (world) =>
    world.computers.list().map(({ id, kind, on, label }) => ({
      id,
      kind,
      on,
      hibernated: world.snapshots.has(id),
      bytes: world.disks.used("computer", id, minimumFileSize),
      label: label === undefined ? null : toUnicode(label),
    })),
  );
}

const powerOf = ({ on, hibernated }: Listed): string => (hibernated ? "hibernated" : on ? "on" : "off");

function tableOf(computers: readonly Listed[]): string {
  if (computers.length === 0)
    return "This world has no computers yet. Start one with `moonrack`, or use `moonrack import`.";
  const rows = computers.map((each) => [`${each.id}`, each.kind, powerOf(each), `${each.bytes}`, each.label ?? ""]);
  return formatTable([["ID", "KIND", "POWER", "BYTES", "LABEL"], ...rows]);
}
