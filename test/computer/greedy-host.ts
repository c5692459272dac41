/**
 * Runs each greedy script beside a neighbour, on the real clock and with the default memory limit, and prints what
 * happened as JSON. It is a process of its own so that its peak memory is the scripts' doing.
 */
import { launcher } from "../../apis/launch.js";
import { startComputer } from "../../bench/computers.js";
import { nextTurn } from "../../src/base/platform.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { Scheduler } from "../../src/computer/index.js";
import { GREEDY_SCRIPTS } from "./greedy-scripts.js";

const [engine] = process.argv.slice(2);
const scheduler = new Scheduler();

let onBeat = () => {};
const nextBeat = () => new Promise((resolve) => (onBeat = resolve));
const program = `while true do bench.mark() os.pullEvent("ping") end`;
const neighbour = startComputer(scheduler, { engine, program, onMark: () => onBeat() });
await nextBeat();

async function attempt(limit, source) {
  let message = "";
  const program = { source: `os.pullEvent "go" do ${source} end`, name: "greedy", args: [] };
  const output = (text) => {
    message += text;
  };
  const addons = [launcher({ program, output: "printed" }, { output, finished: () => computer.shutdown() })];
  const computer = startComputer(scheduler, { engine, addons, settings: { ...DEFAULT_SETTINGS, yieldLimit: 0 } });
  computer.on("stop", (stop) => output(stop.message ?? ""));
  computer.on("advice", output);
  await scheduler.idle();
  if (limit === "yieldLimit") computer.settings = { ...computer.settings, yieldLimit: 0.03, yieldGrace: 0.03 };
  computer.queueEvent("go");

  let longestWait = 0;
  while (computer.isOn) {
    await nextTurn();
    const before = computer.stats.fuel;
    neighbour.queueEvent("ping");
    await nextBeat();
    longestWait = Math.max(longestWait, computer.stats.fuel - before);
  }
  return { message: message.slice(0, 1000), longestWait, peakMib: process.resourceUsage().maxRSS / 1024 };
}

const results = {};
for (const [limit, scripts] of Object.entries(GREEDY_SCRIPTS)) {
  for (const [name, source] of Object.entries(scripts)) results[name] = await attempt(limit, source);
}
process.stdout.write(JSON.stringify(results), () => process.exit(0));
