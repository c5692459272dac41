import { readFileSync } from "node:fs";
import { packagePath } from "../../src/node/paths.js";

export interface Workload {
  readonly name: string;
  /** Whether it is one of the eight that the geometric mean is taken over. */
  readonly core: boolean;
  /** Something that it needs and that not every Lua has. */
  readonly needs?: string;
}

const CORE = ["arrays", "calls", "coroutines", "objects", "pathfinding", "physics", "sorting", "strings"];

export const WORKLOADS: readonly Workload[] = [
  ...CORE.map((name) => ({ name, core: true })),
  ...["allocation", "pairs", "parsing", "varargs"].map((name) => ({ name, core: false })),
  { name: "window", core: false, needs: "math.frexp" },
  { name: "bits", core: false, needs: "bit32" },
];

const ROM_FILES = { window: "apis/window.lua", colors: "apis/colors.lua", expect: "modules/main/cc/expect.lua" };

const quoted = (...path: string[]): string => `[=====[\n${readFileSync(packagePath(...path), "latin1")}]=====]`;

/** A chunk that any Lua can run. It returns the workload's function, or nothing if this Lua lacks what that needs. */
export function chunkFor({ name, needs }: Workload): string {
  const sources = Object.entries(ROM_FILES).map(([key, file]) => `${key} = ${quoted("rom", file)}`);
  return `if not ${needs ?? "true"} then return nil end
    return assert(load(${quoted("bench/workloads", `${name}.lua`)}, "=${name}")){ ${sources.join(", ")} }`;
}
