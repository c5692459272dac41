/** What recording and debugging cost. Each program times itself, so that start-up is left out. */
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { packagePath } from "../../src/node/paths.js";
import { percentile, printTable } from "../report.js";

const ROUNDS = Number(process.argv[2] ?? 7);
/** How long a person looks at a breakpoint, at the least, before they step back. */
const LOOKING_MS = 500;
const COMMAND = packagePath("bin/moonrack");
const WORKLOADS = packagePath("bench/workloads/debugger");

const folder = mkdtempSync(join(tmpdir(), "moonrack-bench-"));
const timeIn = (output: string): number => Number(/(\d+) ms/.exec(output)?.[1]);
const node = (...args: string[]): string => execFileSync(process.execPath, args, { encoding: "utf8" });

/** `moonrack run` as it is built, or with the places cut out at which it looks for a debugger or a recording. */
function makeRunner(name: string, hasHooks: boolean): string {
  const hooks = [/\bvm\d*\.universe\.watcher\b/g, /(?<=\{(?:gate|watcher)(?::\w+)?\}=)vm\d*\.universe\b/g];
  let script = readFileSync(packagePath("dist/run.cjs"), "utf8");
  for (const [index, hook] of hasHooks ? [] : hooks.entries()) {
    if (!hook.test(script)) throw new Error(`The build has nothing like ${hook}`);
    script = script.replace(hook, index === 0 ? "(void 0)" : "{}");
  }
  const file = packagePath(".build/bench", `${name}.cjs`);
  mkdirSync(dirname(file), { recursive: true });
  const url = `require("node:url").pathToFileURL(${JSON.stringify(packagePath("dist/run.cjs"))}).href`;
  const require = `require("node:module").createRequire(${JSON.stringify(COMMAND)})`;
  writeFileSync(file, `(function (require, scriptUrl) {"use strict";${script}\n})(${require}, ${url})`);
  return file;
}

class Editor extends DebugClient {
  output = "";
  threadId = 0;
  readonly child = spawn(process.execPath, [COMMAND, "debug"], { stdio: ["pipe", "pipe", "inherit"] });

  constructor() {
    super("", "", "moonrack");
    this.defaultTimeout = 600_000;
    this.connect(this.child.stdout, this.child.stdin);
    this.on("output", ({ body }) => {
      this.output += body.output;
    });
    this.on("exited", () => {
      throw new Error(`The program ended before its breakpoint:\n${this.output}`);
    });
  }

  async open(args: object, path: string, condition?: string): Promise<void> {
    const line =
      readFileSync(path, "utf8")
        .split("\n")
        .findIndex((text) => text.endsWith("-- breakpoint")) + 1;
    await this.initializeRequest();
    await this.launchRequest(args);
    await this.setBreakpointsRequest({ source: { path }, breakpoints: [{ line, condition }] });
  }

  /** Gives the milliseconds until it has stopped. */
  async go(command: string): Promise<number> {
    const start = performance.now();
    const [{ body }] = await Promise.all([
      this.waitForEvent("stopped"),
      this.send(command, { threadId: this.threadId }),
    ]);
    this.threadId = body.threadId;
    return performance.now() - start;
  }
}

async function runToBreakpoint(program: string): Promise<string> {
  const editor = new Editor();
  await editor.open({ program }, statSync(program).isFile() ? program : join(program, "all/startup.lua"));
  await editor.go("configurationDone");
  await editor.disconnectRequest();
  return editor.output;
}

async function measureOverheads(): Promise<string[][]> {
  const [bare, built] = [makeRunner("without-hooks", false), makeRunner("with-hooks", true)];
  const rows = [["Program", "As built / without hooks", "--record (1.1)", "To a breakpoint (1.5)"]];
  for (const name of ["compute.lua", "draw.lua", "messages"]) {
    const program = join(WORKLOADS, name);
    const ways = [
      () => node(bare, "run", program),
      () => node(built, "run", program),
      () => node(built, "run", "--record", join(folder, "run.rec"), program),
      () => runToBreakpoint(program),
    ];
    const times: number[][] = ways.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, way] of ways.entries()) times[index].push(timeIn(await way()));
    }
    const [without, plain, recorded, debugged] = times.map((samples) => Math.min(...samples));
    rows.push([
      `${name} (${plain} ms)`,
      ...[plain / without, recorded / plain, debugged / plain].map((ratio) => ratio.toFixed(2)),
    ]);
  }
  return rows;
}

async function measureStepsBack(): Promise<string[][]> {
  const [project, recording] = [join(WORKLOADS, "base"), join(folder, "base.rec")];
  node(COMMAND, "run", "--clock", "virtual", "--record", recording, project);
  const editor = new Editor();
  await editor.open({ recording }, join(project, "all/startup.lua"), "id == 0 and minute % 2 == 0");
  const times: number[] = [];
  const resident: number[] = [];
  for (let minute = 2; minute <= 10; minute += 2) {
    await editor.go(minute === 2 ? "configurationDone" : "continue");
    await sleep(LOOKING_MS);
    for (let step = 0; step < 8; step++) times.push(await editor.go("stepBack"));
    await editor.go("continue");
    resident.push(Number(execFileSync("ps", ["-o", "rss=", "-p", `${editor.child.pid}`])) / 1024);
  }
  await editor.disconnectRequest();
  return [
    ["Ten minutes of five computers", "Measured", "Target"],
    [
      "A step back, median and slowest",
      `${percentile(times, 0.5).toFixed(0)} and ${Math.max(...times).toFixed(0)} ms`,
      "200 ms",
    ],
    ["The adapter's memory, every two minutes", `${resident.map((size) => size.toFixed(0)).join(", ")} MiB`, ""],
    ["The recording", `${(statSync(recording).size / 2 ** 20).toFixed(1)} MiB`, ""],
  ];
}

try {
  if (ROUNDS > 0) printTable(await measureOverheads());
  printTable(await measureStepsBack());
} finally {
  rmSync(folder, { recursive: true });
}
// The client leaves a timer behind for each event that it has waited for.
process.exit();
