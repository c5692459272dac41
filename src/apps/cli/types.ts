import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { UsageError } from "../../base/errors.js";
import { HEADER } from "../../sandbox/annotations.js";
import { writeNamedFile } from "./files.js";

export const register = (program: Command) =>
  program
    .command("types")
    .description("write Lua language server definitions of the built-in APIs, for completion in your editor")
    .argument("[FOLDER]", "where to write them", "types")
    .action(async (folder) => {
      const { builtInDefinitions } = await import("../../sandbox/builtin/index.js");
      const { botDefinitions } = await import("../../arena/index.js");
      const definitions = [...(await builtInDefinitions()), ["arena.lua", botDefinitions()]];
      const files = definitions.map(([path, text]) => ({ path: join(folder, path), text }));
      const foreign = files.find(({ path }) => existsSync(path) && !readFileSync(path, "utf8").includes(HEADER));
      if (foreign)
        throw new UsageError(`${foreign.path} is not a file that this command wrote. Choose another folder.`);
      for (const { path, text } of files) writeNamedFile(path, text);
      const configuration = {
        "runtime.version": "Lua 5.2",
        "workspace.library": [folder],
        // Replacing a function of an API is ordinary in CraftOS.
        "diagnostics.disable": ["duplicate-set-field"],
      };
      console.log(`Wrote ${files.length} files to ${folder}. To use them, put this in .luarc.json:`);
      console.log(JSON.stringify(configuration));
    });
