/** `moonrack build` and `moonrack deps`. The ROM does the work on a computer, where names mean what they do under `run`. */

import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, UsageError } from "../../base/errors.js";
import { printable } from "../../computer/terminal/index.js";
import { arg, decodeUtf8, defineApi, encodeUtf8, type LuaTable, luaMethod } from "../../lua/index.js";
import { pathIn } from "../../node/host-paths.js";
import { runOnce } from "../../site/index.js";
import type { BuildOptions } from "./build.js";
import { readNamedFile, writeNamedFile } from "./files.js";
import PROGRAM from "./inspect-program.lua";
import { openLocal } from "./local/open.js";
import { RUN_DEFAULTS } from "./local/run-program.js";
import { warn } from "./messages.js";

interface Report {
  /** Bytes. */
  readonly text: string;
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** The files that were read, by their paths on the computer. */
  readonly files: readonly string[];
}

const linesOf = (list: LuaTable): string[] => [...list.entries()].map(([, line]) => decodeUtf8(String(line)));

const inspectorApi = defineApi<(report: Report) => void>("inspector", {
  report: luaMethod([arg.string, arg.view, arg.view, arg.view], (deliver, text, errors, warnings, files) =>
    deliver({ text, errors: linesOf(errors), warnings: linesOf(warnings), files: linesOf(files) }),
  ),
});

async function inspect(command: string, file: string, options: BuildOptions): Promise<Report & { root: string }> {
  readNamedFile(file);
  const real = realpathSync(file);
  const root = options.root ?? dirname(real);
  const session = await openLocal(root, options, { defaults: RUN_DEFAULTS, alone: true, keepsFolders: true });
  try {
    const path = pathIn(root, real);
    if (path === undefined) throw new UsageError(`${file} is not inside --root ${root}.`);
    const report = await new Promise<Report>((resolve, reject) => {
      let printed = "";
      const args = [command, path, options.path ?? ""].map(encodeUtf8);
      session.first.computer.addons.push({ start: () => ({ inspector: inspectorApi.bind(resolve) }) });
      runOnce(session.first, { source: PROGRAM, name: command, args }, (bytes) => {
        printed += bytes;
      }).then(() => reject(new Error(decodeUtf8(printed).trim())));
    });
    for (const warning of report.warnings) warn(`warning: ${warning}`);
    for (const error of report.errors) warn(error);
    if (report.errors.length > 0) process.exitCode = 1;
    return { ...report, root };
  } finally {
    session.close();
  }
}

/** A reader that has seen enough, such as `head`, is no failure. */
function print(text: Uint8Array | string): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    warn(messageOf(error));
    process.exitCode = 1;
  });
  process.stdout.write(text);
}

export async function build(file: string, options: BuildOptions): Promise<void> {
  const { text, errors, files, root } = await inspect("build", file, options);
  if (errors.length > 0) return;
  const { output } = options;
  if (output === undefined) return print(Buffer.from(text, "latin1"));
  if (existsSync(output) && files.some((path) => path.slice(1) === pathIn(root, output))) {
    throw new UsageError(`${output} is one of the program's own files. Choose another --output.`);
  }
  writeNamedFile(output, Buffer.from(text, "latin1"));
}

export async function printDependencies(file: string, options: BuildOptions): Promise<void> {
  const { text } = await inspect("deps", file, options);
  print(printable(text));
}
