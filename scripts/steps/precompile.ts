/** Compiles every Lua file of the ROM into `dist/rom.bin`. One that does not compile is left to fail when it is loaded. */
import "./compiler-core.js";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { encodeEntry, PRECOMPILED_PATH } from "../../src/lua/compile/precompiled.js";
import { DEFAULT_MACHINE_LIMITS } from "../../src/lua/machine.js";
import { packagePath } from "../../src/node/paths.js";

// The compiler does not exist until the step above has run.
const { parse } = await import("../../src/lua/compile/parse.js");

const files = readdirSync(packagePath("rom"), { recursive: true, encoding: "utf8" }).filter((file) =>
  file.endsWith(".lua"),
);
const entries = files.sort().flatMap((file) => {
  const source = readFileSync(packagePath("rom", file), "latin1");
  const result = parse({ ...DEFAULT_MACHINE_LIMITS, source, effort: Number.POSITIVE_INFINITY });
  return result.status === "parsed" ? [encodeEntry(source, result)] : [];
});
writeFileSync(PRECOMPILED_PATH, Buffer.concat(entries));
