/** The Luas that are compared, and how each is made to run a workload. */
import { spawnSync } from "node:child_process";
import { createMachine, type EngineName, type HostValue, type LuaValue, type Machine } from "../../src/lua/index.js";

export interface Timing {
  /** Milliseconds for each run, in order. The first includes any warming up. */
  readonly times: number[];
  readonly checksum: string;
}

/** Returns nothing if the Lua cannot run this chunk. */
export type Contender = (chunk: string, runs: number) => Promise<Timing | undefined>;

async function timeRuns(runs: number, run: () => unknown): Promise<Timing> {
  const times: number[] = [];
  let checksum = "";
  while (times.length < runs) {
    const start = performance.now();
    checksum = String(await run());
    times.push(performance.now() - start);
  }
  return { times, checksum };
}

/** Calls a function as the scheduler would: in slices, under the default limits. */
export async function callInSlices(
  machine: Machine,
  fn: LuaValue,
  args: readonly HostValue[] = [],
  sliceMs = 1,
): Promise<LuaValue> {
  const task = machine.start(fn, args);
  let deadline = 0;
  const budget = { fuel: Number.POSITIVE_INFINITY, expired: () => performance.now() > deadline };
  for (;;) {
    deadline = performance.now() + sliceMs;
    const outcome = task.run(budget);
    if (outcome.status === "finished") return outcome.values[0];
    if (outcome.status === "failed") throw new Error(outcome.failure.message);
    if (outcome.status === "waiting") await outcome.ready;
  }
}

const moonrack =
  (engine: EngineName): Contender =>
  async (chunk, runs) => {
    const machine = createMachine({ engine });
    const workload = await callInSlices(machine, machine.load(chunk, "=bench"));
    machine.retain(workload);
    return timeRuns(runs, () => callInSlices(machine, workload));
  };

const wasmoon: Contender = async (chunk, runs) => {
  const { LuaFactory } = await import("wasmoon");
  const lua = await new LuaFactory().createEngine();
  const workload = await lua.doString(chunk);
  const timing = workload ? await timeRuns(runs, workload) : undefined;
  lua.global.close();
  return timing;
};

const installed =
  (program: string): Contender =>
  async (chunk, runs) => {
    const input = `local workload = (function() ${chunk} end)()
      for _ = 1, workload and ${runs} or 0 do
        local start = os.clock()
        local checksum = workload()
        print((os.clock() - start) * 1000, checksum)
      end`;
    const { error, status, stdout, stderr } = spawnSync(program, ["-"], { input, encoding: "latin1" });
    if (error !== undefined) return undefined;
    if (status !== 0 || stderr !== "") throw new Error(stderr);
    const lines = stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => line.split("\t"));
    return lines.length === 0 ? undefined : { times: lines.map(([time]) => Number(time)), checksum: lines[0][1] };
  };

export const CONTENDERS: Record<string, Contender> = {
  "lua5.2": installed("lua5.2"),
  jit: moonrack("jit"),
  fengari: moonrack("fengari"),
  wasmoon,
  "lua5.4": installed("lua5.4"),
  luajit: installed("luajit"),
};
