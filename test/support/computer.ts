import { onTestFinished } from "vitest";
import { standardApis } from "../../apis/index.js";
import { launcher } from "../../apis/launch.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { FileSystem, MemoryMount } from "../../src/computer/fs/index.js";
import { Computer, Scheduler, typeByte, VirtualClock } from "../../src/computer/index.js";
import { KEYS, screenText } from "../../src/computer/terminal/index.js";
import { arg, defineApi, isTable, luaMethod } from "../../src/lua/index.js";

/** The shell program that runs each piece of code that a test hands over, and reports how it went. */
const DRIVER = `
local harness = _G.harness
_G.harness = nil
while true do
  local source = harness.next()
  if source then
    local program, problem = load(source, "=test", "t", _ENV)
    if program then harness.report(pcall(program)) else harness.report(false, problem) end
  else
    coroutine.yield("harness")
  end
end`;

const harnessApi = defineApi("test.harness", {
  next: luaMethod([], (self) => self.next()),
  report: luaMethod([arg.boolean, arg.rest(arg.raw)], (self, succeeded, results) => {
    const seen = new Map();
    const plain = results.map((value) => toPlain(value, seen));
    self.finish(succeeded ? plain : new Error(String(plain[0])));
  }),
});

/** A list becomes an array, as does an empty table, and any other table an object. */
function toPlain(value, seen) {
  if (!isTable(value)) return typeof value === "object" ? `<${value.type}>` : value;
  if (seen.has(value)) return seen.get(value);
  const entries = [...value.entries()];
  const isList = entries.length === value.length();
  const plain = isList ? [] : Object.create(null);
  seen.set(value, plain);
  for (const [key, item] of entries) plain[isList ? key - 1 : String(key)] = toPlain(item, seen);
  return Object.setPrototypeOf(plain, isList ? Array.prototype : Object.prototype);
}

/** A scheduler whose time jumps only when a test asks. Give one to several computers to put them side by side. */
export function testScheduler() {
  const scheduler = new Scheduler(new VirtualClock({ repeatable: true, horizon: 0 }));
  onTestFinished(() => scheduler.close());
  return scheduler;
}

/** How many programs are being awaited on each clock. Time jumps freely while any is. */
const awaited = new WeakMap();

function countAwaited(clock, change) {
  awaited.set(clock, (awaited.get(clock) ?? 0) + change);
  clock.setHorizon?.(awaited.get(clock) > 0 ? Infinity : 0);
}

/** Drives a computer that is not yet on. With `shell` it boots as usual, to the prompt, and `run` is of no use. */
export class TestComputer {
  /** Everything printed while `term` was not redirected, as bytes. */
  output = "";
  /** What the person has been told about limits, one to a line. */
  advice = "";
  #waiting = [];
  #running;

  constructor(computer, { shell = false } = {}) {
    this.computer = computer;
    onTestFinished(() => computer.shutdown());
    computer.on("fault", (error) => console.error(error));
    computer.on("advice", (message) => {
      this.advice += `${message}\n`;
    });
    if (shell) return;
    const output = (text) => {
      this.output += text;
    };
    computer.addons.push(
      launcher({ program: { source: DRIVER, name: "harness", args: [] }, output: "printed" }, { output }),
      {
        start: () => ({ harness: harnessApi.bind(this) }),
      },
    );
    computer.on("stop", ({ reason, message }) => this.finish(new Error(message ?? `The computer stopped: ${reason}`)));
  }

  /**
   * Starts Lua as a shell program, and gives its results or rejects with its error. Virtual time jumps only while
   * the answer is awaited, so a test can hold on to it and move time by hand.
   */
  run(source) {
    const { clock } = this.computer;
    const job = { source, over: false, isAwaited: false };
    const promise = new Promise((resolve, reject) => Object.assign(job, { resolve, reject }));
    promise.catch(() => {});
    if (this.#waiting.push(job) === 1 && !this.#running) this.computer.queueEvent("harness");
    return {
      // biome-ignore lint/suspicious/noThenProperty: being awaited is what lets time run
      then(resolve, reject) {
        if (!job.over && !job.isAwaited) countAwaited(clock, 1);
        job.isAwaited = true;
        return promise.then(resolve, reject);
      },
      catch(reject) {
        return this.then(undefined, reject);
      },
    };
  }

  next() {
    this.#running = this.#waiting.shift();
    return this.#running?.source;
  }

  finish(outcome) {
    const job = this.#running;
    if (!job) return;
    this.#running = undefined;
    job.over = true;
    if (job.isAwaited) countAwaited(this.computer.clock, -1);
    (outcome instanceof Error ? job.reject : job.resolve)(outcome);
  }

  /** Waits until every computer on the scheduler is waiting for an event. */
  settle() {
    return this.computer.scheduler.idle();
  }

  async advance({ seconds }) {
    const { clock } = this.computer;
    await this.settle();
    clock.setHorizon(clock.now() + seconds * 1000);
    await this.settle();
  }

  /** Types bytes; `\n` is Enter. */
  async type(text) {
    await this.settle();
    for (const byte of text) typeByte(this.computer, byte);
    await this.settle();
  }

  /** Holds keys down in order, by their names in `keys`, then lets them go. */
  async press(...names) {
    await this.settle();
    for (const name of names) this.computer.queueEvent("key", KEYS[name], false);
    for (const name of names.toReversed()) this.computer.queueEvent("key_up", KEYS[name]);
    await this.settle();
  }

  screen() {
    return screenText(this.computer.terminal);
  }
}

/** A computer with a disk in memory, not yet on. `files` maps paths to bytes, and `settings` may be partial. */
export function makeComputer({ files = {}, scheduler = testScheduler(), settings: changed, ...options } = {}) {
  const settings = { ...DEFAULT_SETTINGS, ...changed };
  const disk = new MemoryMount({ capacity: settings.diskSpace, now: () => scheduler.clock.date() });
  const computer = new Computer({
    id: 0,
    seed: 1,
    fileSystem: options.fileSystem ?? new FileSystem(disk, settings),
    ...options,
    addons: [standardApis, ...(options.addons ?? [])],
    scheduler,
    settings,
  });
  for (const [path, bytes] of Object.entries(files)) computer.fileSystem.writeFile(path, bytes);
  return computer;
}

/** Boots a computer with the real ROM, and switches it off when the test ends. */
export async function bootTestComputer({ shell, ...options } = {}) {
  const driven = new TestComputer(makeComputer(options), { shell });
  const stops = [];
  driven.computer.once("stop", (stop) => stops.push(stop));
  driven.computer.turnOn();
  await driven.settle();
  if (stops[0]?.reason === "crash") throw new Error(stops[0].message);
  return driven;
}

/** Switches a computer on from what its hibernator saved. Answers with a message if it had to restart. */
export const resume = ({ hibernator }, saved) =>
  hibernator.resume({ ...saved, machine: { read: () => saved.machine } }) ?? hibernator.wake();
