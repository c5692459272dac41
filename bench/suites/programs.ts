/**
 * Times whole programs from cold, each run in a process of its own, and prints the times over PUC Lua 5.2's.
 *
 * `--from FOLDER` takes each `.lua` file at the top of that folder for a program. It may `require` and read the files
 * beneath, and returns a checksum. Other arguments narrow it down: `npm run bench -- programs library editor`.
 */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { packagePath } from "../../src/node/paths.js";
import { RUNNERS, type Run } from "../engines/programs.js";
import { percentile, printTable } from "../report.js";

const REFERENCE = "lua5.2";
const OURS = ["command", "library"];

/** A Lua that takes longer than this many times the reference is given up on. */
const PATIENCE = 60;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { from: { type: "string" }, turns: { type: "string", default: "3" }, here: { type: "string" } },
});
const folder = resolve(process.env.INIT_CWD ?? ".", options.from ?? packagePath("bench/programs"));

function chosen(names: readonly string[]): readonly string[] {
  const named = names.filter((name) => positionals.includes(name));
  return named.length > 0 ? named : names;
}

/** Answers nothing if another Lua is not installed or cannot run the program. */
function runInChild(lua: string, name: string, timeout?: number): Run | undefined {
  const args = [process.argv[1], "--here", lua, "--from", folder, name];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", timeout });
  if (status === 0) return JSON.parse(stdout);
  if (lua === REFERENCE || OURS.includes(lua)) throw new Error(`${name} failed on ${lua}:\n${stderr}`);
  return undefined;
}

/** A machine's speed drifts, so each turn has its own reference. Gives the reference's time, and a ratio for each Lua. */
function takeTurn(luas: readonly string[], name: string): number[] {
  const reference = runInChild(REFERENCE, name) as Run;
  const ratios = luas.map((lua) => {
    const isOurs = OURS.includes(lua);
    const run = runInChild(lua, name, isOurs ? undefined : Math.ceil(PATIENCE * reference.ms) + 5000);
    if (run?.checksum === reference.checksum) return run.ms / reference.ms;
    if (isOurs) throw new Error(`${name} gave ${run?.checksum} on ${lua}, not ${reference.checksum}`);
    return Number.NaN;
  });
  return [reference.ms, ...ratios];
}

function compare(): void {
  const files = readdirSync(folder).filter((file) => file.endsWith(".lua"));
  const programs = chosen(files.map((file) => basename(file, ".lua")));
  if (programs.length === 0) throw new Error(`There is no .lua file at the top of ${folder}`);
  const luas = chosen(Object.keys(RUNNERS)).filter((lua) => lua !== REFERENCE);
  const medians = programs.map((name) => {
    const turns = Array.from({ length: Number(options.turns) }, () => takeTurn(luas, name));
    return turns[0].map((_, column) =>
      percentile(
        turns.map((turn) => turn[column]),
        0.5,
      ),
    );
  });

  const show = (ratio: number): string => (Number.isNaN(ratio) ? "-" : ratio.toFixed(2));
  const summary = (title: string, of: (ratios: number[]) => number): string[] => [
    title,
    "",
    ...luas.map((_, column) => show(of(medians.map((row) => row[column + 1])))),
  ];
  printTable([
    ["Program", `${REFERENCE}, ms`, ...luas],
    ...medians.map(([ms, ...ratios], row) => [programs[row], ms.toFixed(0), ...ratios.map(show)]),
    summary("Geometric mean", (ratios) => ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length)),
    summary("Worst", (ratios) => Math.max(...ratios)),
  ]);
}

if (options.here === undefined) compare();
else {
  console.log(JSON.stringify(await RUNNERS[options.here]({ folder, name: positionals[0] })));
  process.exit(0);
}
