/**
 * Runs each greedy script beside a neighbour, on the real clock and with the default memory limit, and prints what
 * happened as JSON. It is a process of its own so that its peak memory is the scripts' doing.
 */
import { launcher } from "../../apis/launch.js";
import { startComputer } from "../../bench/computers.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { Scheduler } from "../../src/computer/index.js";
import { GREEDY_SCRIPTS } from "./greedy-scripts.js";

const [engine] = process.argv.slice(2);
const scheduler = new Scheduler();

/** CPU time, unlike wall time, does not grow when the machine is busy with other things. */
const cpuMs = () => process.cpuUsage().user / 1000;

let onBeat = () => {};
const nextBeat = () => new Promise((resolve) => (onBeat = resolve));
startComputer(scheduler, { engine, program: "while true do sleep(0) bench.mark() end", onMark: () => onBeat() });
await nextBeat();

async function attempt(limit, source) {
  let message = "";
  const program = { source: `os.pullEvent "go" do ${source} end`, name: "greedy", args: [] };
  const output = (text) => {
    message += text;
  };
  const addons = [launcher({ program, output, finished: () => computer.shutdown() })];
  const computer = startComputer(scheduler, { engine, addons, settings: { ...DEFAULT_SETTINGS, yieldLimit: 0 } });
  computer.on("stop", (stop) => output(stop.message ?? ""));
  await scheduler.idle();
  if (limit === "yieldLimit") computer.settings = { ...computer.settings, yieldLimit: 0.03, yieldGrace: 0.03 };
  computer.queueEvent("go");

  let longestStall = 0;
  while (computer.isOn) {
    const before = cpuMs();
    await nextBeat();
    longestStall = Math.max(longestStall, cpuMs() - before);
  }
  return { message: message.slice(0, 1000), longestStall, peakMib: process.resourceUsage().maxRSS / 1024 };
}

const results = {};
for (const [limit, scripts] of Object.entries(GREEDY_SCRIPTS)) {
  for (const [name, source] of Object.entries(scripts)) results[name] = await attempt(limit, source);
}
process.stdout.write(JSON.stringify(results), () => process.exit(0));
