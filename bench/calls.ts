/** Calls in both directions, beside wasmoon's. It runs in Node and in a page. */
import { LuaFactory } from "wasmoon";
import { arg, defineClass, type EngineName, luaFunction, luaMethod, Sandbox } from "../src/sandbox/index.js";

const CALLS = 100_000;
const RUNS = 5;

const SCRIPT = `
  function add(a, b) return a + b end
  function greet(name) return "hello, " .. name end
  local function repeatCall(fn, count) local sum = 0 for i = 1, count do sum = fn(sum, 1) end return sum end
  function plain(count) return repeatCall(hostAdd, count) end
  function checked(count) return repeatCall(checkedAdd, count) end
  function method(count) local sum = 0 for i = 1, count do sum = counter:add(sum) end return sum end`;

type Call = (name: string) => (...args: unknown[]) => unknown;

class Counter {
  step = 1;

  add(sum: number): number {
    return sum + this.step;
  }
}

const hostAdd = (a: number, b: number): number => a + b;

const CounterClass = defineClass<Counter>("Counter", {
  methods: { add: luaMethod([arg.number], (counter, sum) => counter.add(sum)) },
});

function moonrack(engine: EngineName): Call {
  const checkedAdd = luaFunction([arg.number, arg.number], hostAdd);
  const globals = { hostAdd, checkedAdd, counter: CounterClass.wrap(new Counter()) };
  const sandbox = new Sandbox({ engine, globals, fuel: 1e9 });
  sandbox.load(SCRIPT);
  return (name) => (first, second) => {
    const outcome = sandbox.call(name, first, second);
    return outcome.status === "finished" ? outcome.value : outcome;
  };
}

/** Its functions are looked up once, which is the quickest way to call them. */
async function wasmoon(wasmUrl?: string): Promise<Call> {
  const lua = await new LuaFactory(wasmUrl).createEngine();
  for (const [name, value] of Object.entries({ hostAdd, checkedAdd: hostAdd, counter: new Counter() })) {
    lua.global.set(name, value);
  }
  await lua.doString(SCRIPT);
  return (name) => lua.global.get(name);
}

function fromHost(name: string, once: (fn: ReturnType<Call>, count: number) => number) {
  return (call: Call): number => {
    const fn = call(name);
    let count = 0;
    for (let index = 0; index < CALLS; index++) count = once(fn, count);
    return count;
  };
}

/** Each makes `CALLS` calls, and answers how many it made. */
const WORKLOADS: Record<string, (call: Call) => unknown> = {
  "Host to Lua, numbers": fromHost("add", (add, count) => add(count, 1) as number),
  "Host to Lua, strings": fromHost("greet", (greet, count) => count + Number(greet("bot") === "hello, bot")),
  "Lua to host, plain function": (call) => call("plain")(CALLS),
  "Lua to host, checked function": (call) => call("checked")(CALLS),
  "Lua to host, method": (call) => call("method")(CALLS),
};

/** Reads the milliseconds of CPU that the process has used. */
type CpuClock = () => number | Promise<number>;

/** The Luas take turns, so that a busy moment slows all. The first turn warms up, and the rest are added: a page's clock is coarse. */
async function nanosecondsPerCall(
  workload: (call: Call) => unknown,
  calls: Call[],
  cpuMs: CpuClock,
): Promise<number[]> {
  const totals = calls.map(() => 0);
  for (let turn = 0; turn <= RUNS; turn++) {
    for (const [index, call] of calls.entries()) {
      const start = await cpuMs();
      const count = workload(call);
      if (turn > 0) totals[index] += (await cpuMs()) - start;
      if (count !== CALLS) throw new Error(`Expected ${CALLS} calls, and got ${JSON.stringify(count)}`);
    }
  }
  return totals.map((total) => (total * 1e6) / (RUNS * CALLS));
}

/** The rows of a table. */
export async function compareCalls(
  engines: readonly EngineName[],
  cpuMs: CpuClock,
  wasmUrl?: string,
): Promise<string[][]> {
  const rival = await wasmoon(wasmUrl);
  const ours = engines.map(moonrack);
  const rows = [["Call", "wasmoon, ns", ...engines.flatMap((engine) => [`${engine}, ns`, "times as fast"])]];
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const [reference, ...times] = await nanosecondsPerCall(workload, [rival, ...ours], cpuMs);
    rows.push([
      name,
      reference.toFixed(0),
      ...times.flatMap((time) => [time.toFixed(0), (reference / time).toFixed(1)]),
    ]);
  }
  return rows;
}
