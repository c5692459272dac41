/** The ways to run one program of a folder from cold. Each is for a process that has run nothing else. */
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { arg, createMachine, defineApi, luaMethod } from "../../src/lua/index.js";
import { DEDICATED_SLICE_MS, dedicateProcess } from "../../src/node/dedicate.js";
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

function readFrom(folder: string, path: string, encoding: BufferEncoding = "latin1"): string | undefined {
  const file = join(path.startsWith("rom/") ? packagePath() : folder, path);
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, encoding) : undefined;
}

async function timed(run: () => unknown): Promise<Run> {
  const start = performance.now();
  const checksum = String(await run());
  return { ms: performance.now() - start, checksum };
}

const files = defineApi<string>("bench.files", {
  read: luaMethod([arg.string], (folder: string, path) => readFrom(folder, path) ?? null),
});

const hostSource = (): string => readFileSync(HOST, "latin1");

export const runInMoonrack = ({ folder, name }: Program, sliceMs?: number): Promise<Run> =>
  timed(() => {
    const machine = createMachine({ engine: "jit", limits: { memory: MEMORY } });
    return callInSlices(
      machine,
      machine.load(hostSource(), "=host"),
      [files.bind(folder).member("read"), name],
      sliceMs,
    );
  });

function runAsCommand(program: Program): Promise<Run> {
  dedicateProcess();
  return runInMoonrack(program, DEDICATED_SLICE_MS);
}

async function runInWasmoon({ folder, name }: Program): Promise<Run> {
  const { LuaFactory } = await import("wasmoon");
  return timed(async () => {
    const lua = await new LuaFactory().createEngine();
    const host = lua.doStringSync(`return function(...) ${hostSource()} end`);
    // It takes strings for UTF-8.
    const read = (path: string) => readFrom(folder, path, "utf8");
    return host(read, name);
  });
}

function runInStockFengari({ folder, name }: Program): Promise<Run> {
  const { lua, lauxlib, lualib } = createRequire(HOST)("fengari");
  const bytesOf = (text: string): Uint8Array => Buffer.from(text, "latin1");
  return timed(() => {
    const state = lauxlib.luaL_newstate();
    lualib.luaL_openlibs(state);
    lauxlib.luaL_loadstring(state, bytesOf(hostSource()));
    lua.lua_pushjsfunction(state, (caller: unknown) => {
      const text = readFrom(folder, lua.lua_tojsstring(caller, 1));
      if (text === undefined) lua.lua_pushnil(caller);
      else lua.lua_pushstring(caller, bytesOf(text));
      return 1;
    });
    lua.lua_pushstring(state, bytesOf(name));
    if (lua.lua_pcall(state, 2, 1, 0) !== lua.LUA_OK) throw new Error(lua.lua_tojsstring(state, -1));
    return lua.lua_tojsstring(state, -1);
  });
}

const installed =
  (command: string, ...options: string[]) =>
  async ({ folder, name }: Program): Promise<Run> => {
    const args = [...options, packagePath("bench/engines/time-program.lua"), HOST, packagePath(), folder, name];
    const [, ms, checksum] = /^(\S+) (.*)$/s.exec(execFileSync(command, args, { encoding: "latin1" })) as string[];
    return { ms: Number(ms), checksum };
  };

export const RUNNERS: Record<string, (program: Program) => Promise<Run>> = {
  "lua5.2": installed("lua5.2"),
  command: runAsCommand,
  library: runInMoonrack,
  "lua5.4": installed("lua5.4"),
  luajit: installed("luajit", "-joff"),
  wasmoon: runInWasmoon,
  fengari: runInStockFengari,
};
