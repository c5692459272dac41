/** The ways to run one program of a folder from cold. Each is for a process that has run nothing else. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { arg, createMachine, defineApi, luaMethod } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { callInSlices } from "./contenders.js";

export interface Program {
  readonly folder: string;
  readonly name: string;
}

export interface Run {
  /** From before the Lua is made until the program returns. */
  readonly ms: number;
  readonly checksum: string;
}

const HOST = packagePath("bench/engines/run-program.lua");

/** Some programs build larger heaps than a computer is allowed by default. */
const MEMORY = 1024;

function readFrom(folder: string, path: string): string | undefined {
  const file = join(path.startsWith("rom/") ? packagePath() : folder, path);
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "latin1") : undefined;
}

async function timed(run: () => unknown): Promise<Run> {
  const start = performance.now();
  const checksum = String(await run());
  return { ms: performance.now() - start, checksum };
}

const files = defineApi<string>("bench.files", {
  read: luaMethod([arg.string], (folder: string, path) => readFrom(folder, path) ?? null),
});

export const runInMoonrack = ({ folder, name }: Program): Promise<Run> =>
  timed(() => {
    const machine = createMachine({ engine: "jit", limits: { memory: MEMORY } });
    const host = machine.load(readFileSync(HOST, "latin1"), "=host");
    return callInSlices(machine, host, [files.bind(folder).member("read"), name]);
  });
