/**
 * Run with `--expose-gc` and a seed. It keeps what every operation answers to large arguments, and prints the ones
 * after which the real heap has grown by far more than the machine's count.
 */
import { explore, Workbench } from "../../bench/operations/index.js";

const TRIES = 130;
const SIZE = 2 ** 19;
const FUEL = 20_000;
const REPEATS = 3;

/** A collection is slow, so operations are measured this many at a time, and one by one only if they fail. */
const BATCH = 12;

/** What V8 may compile and cache meanwhile. It is less than one large string. */
const ALLOWANCE = 0.9 * SIZE;

const STRINGS = /^(text|bytes|lower|decimal|hexadecimal|path|padded|source|sets|directives)$/;
const HOLDERS = /^(named|closure)$/;

/** Each makes something that V8 keeps more of than there seems to be, or many things that are small. */
const KEPT = {
  "appended strings": [20, "local s = '' .. i for _ = 1, 5000 do s = s .. 'x' end return s"],
  "appended keys": [200, "local s = '' .. i for _ = 1, 1000 do s = s .. 'x' end return { [s] = true }"],
  "coroutines that were deep": [
    20,
    `local function f(n) return n > 0 and not f(n - 1) end
     local co = coroutine.wrap(function() f(3e4) coroutine.yield() end) co() return co`,
  ],
  "coroutines that passed on a large result": [
    20,
    `local function big() return 1, 2, 3, 4, 5, ('x'):rep(5e5):upper() end
     local co = coroutine.wrap(function() rawlen('', big()) coroutine.yield() end) co() return co`,
  ],
  "emptied lists": [10, "local t = {} for n = 1, 5e4 do t[n] = n end for n = 5e4, 1, -1 do t[n] = nil end return t"],
  "cleared long keys": [20, "local t, k = {}, i .. ('x'):rep(5e5) t[k] = 1 t[k] = nil return t"],
  "sparse tables": [1e4, "return { [i + 0.5] = i }"],
  "weak tables": [1e4, "return setmetatable({}, { __mode = 'k' })"],
  closures: [2e4, "return function() return i end"],
  "ids of upvalues": [1e4, "return debug.upvalueid(function() return i end, 1)"],
  coroutines: [1e4, "return coroutine.create(type)"],
  iterators: [1e4, "return ('x'):gmatch('x')"],
  errors: [1e4, "return select(2, pcall(string.rep))"],
  chunks: [1000, "local f = load('return ' .. i) f() return f"],
};

function realBytes() {
  // JavaScript keeps the subject of the last match of any regular expression.
  /./.exec("x");
  gc();
  return process.memoryUsage().heapUsed;
}

const run = ({ machine }, source) => machine.start(machine.load(source, "=probe")).run({ fuel: Infinity });

function countedBytes(bench) {
  const { machine } = bench;
  machine.recount();
  run(bench, "");
  return machine.universe.memory.live;
}

function keepAnswers(bench, operations) {
  for (const { name, lists } of operations) {
    for (const kinds of lists.filter((list) => list.some((kind) => STRINGS.test(kind) || HOLDERS.test(kind)))) {
      for (let count = 0; count < REPEATS; count++) {
        bench.call(Infinity, "prepare", 8, ...kinds);
        kinds.forEach((kind, at) => {
          const isSource = at === 0 && /^load|translate/.test(name);
          // A source goes to the compile cache, which is the process's and has a bound of its own.
          if (!isSource && (STRINGS.test(kind) || HOLDERS.test(kind)))
            bench.call(Infinity, "replace", at + 1, kind, SIZE);
        });
        const [, result] = bench.call(FUEL, "attempt", name, SIZE / 8);
        if (typeof result !== "object" && !(result?.length > 12)) break;
      }
    }
  }
  return countedBytes(bench);
}

/** No census follows, since the point is what reading a rope makes V8 allocate before the next one. */
function readRopes(bench, operations) {
  const { memory } = bench.machine.universe;
  let unseen = 0;
  for (const { name, lists } of operations) {
    const places = new Map(
      lists.flatMap((list) => list.flatMap((kind, at) => (STRINGS.test(kind) ? [[at, list]] : []))),
    );
    for (const [at, kinds] of places) {
      for (let count = 0; count < REPEATS; count++) {
        bench.call(Infinity, "prepare", 8, ...kinds);
        bench.call(Infinity, "grow", at + 1, SIZE / 2);
        const before = memory.estimate(memory.headroom);
        bench.call(FUEL, "attempt", name, 0);
        // What is charged for results that are dropped must not make up for a copy that is not.
        unseen += Math.max(memory.estimate(memory.headroom) - before - SIZE / 2, 0);
      }
    }
  }
  return memory.estimate(memory.headroom) - unseen;
}

/** Describes the excess, if real bytes grow by more than a multiple of the counted ones while `work` is done. */
function excess(multiple, work) {
  const bench = new Workbench();
  bench.call(Infinity, "grow", 1, SIZE / 2);
  const [countedBefore, realBefore] = [countedBytes(bench), realBytes()];
  const counted = work(bench) - countedBefore;
  const real = realBytes() - realBefore;
  bench.machine.close();
  return real > multiple * counted + ALLOWANCE ? `${real} bytes held, and ${counted} counted` : undefined;
}

/** Large strings weigh what they are counted as, so there is next to no multiple to hide behind. */
function faultsOf(work, operations) {
  const fault = excess(1.1, (bench) => work(bench, operations));
  if (fault === undefined) return [];
  if (operations.length > 1) return operations.flatMap((operation) => faultsOf(work, [operation]));
  return [`${operations[0].name} (${work.name}): ${fault}`];
}

const names = new Workbench().names("operations");
const faults = [];
for (let at = 0; at < names.length; at += BATCH) {
  const batch = names
    .slice(at, at + BATCH)
    .map((name) => ({ name, lists: explore(name, Number(process.argv[2]), TRIES) }));
  faults.push(...faultsOf(keepAnswers, batch), ...faultsOf(readRopes, batch));
}
for (const [name, [count, body]] of Object.entries(KEPT)) {
  const fault = excess(3, (bench) => {
    const { failure } = run(bench, `kept = {} for i = 1, ${count} do kept[i] = (function() ${body} end)() end`);
    if (failure) throw new Error(failure.message);
    return countedBytes(bench);
  });
  if (fault) faults.push(`${name}: ${fault}`);
}
// Some operations have set timers, which would keep the process alive.
process.stdout.write(JSON.stringify({ names, faults }), () => process.exit());
