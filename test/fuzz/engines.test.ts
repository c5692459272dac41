/**
 * Holds the engines to the behaviour of each other and of PUC Lua on generated programs.
 *
 * `MOONRACK_FUZZ=5000 npx vitest run test/fuzz` tries that many programs.
 * `MOONRACK_FUZZ_SEED` says where to start.
 */
import { spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { tuning } from "../../src/lua/jit/tiers.js";
import { runLua } from "../support/lua.js";
import { needs } from "../support/needs.js";
import { generateProgram, PROGRAM_NAME } from "./generator.js";
import { Random } from "./random.js";

const firstSeed = Number(process.env.MOONRACK_FUZZ_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.MOONRACK_FUZZ ?? 12) }, (_, index) => firstSeed + index);

function tinySlices(seed) {
  const random = new Random(seed);
  const largest = random.pick([20, 200, 2000]);
  return () => random.between(1, largest);
}

async function run(source, engine, slice) {
  const { values, failure, fuel } = await runLua(source, { engine, slice, name: PROGRAM_NAME });
  expect(failure).toBeUndefined();
  return { output: values[0], fuel };
}

// A program is translated as soon as it runs, or by what the interpreter has seen of it, or never.
function setTiers(seed) {
  const usual = { ...tuning };
  Object.assign(tuning, {
    hot: [1, 8, Infinity][seed % 3],
    rise: 0,
    usualSize: Infinity,
    wholeSize: seed % 2 ? 0 : Infinity,
  });
  onTestFinished(() => void Object.assign(tuning, usual));
}

test.each(seeds)("program %i has one output on both engines, and one cost however it is sliced", async (seed) => {
  setTiers(seed);
  const source = generateProgram(seed);
  const outputs = [];
  for (const engine of ENGINES) {
    const result = await run(source, engine, Number.POSITIVE_INFINITY);
    expect(await run(source, engine, tinySlices(seed)), `${engine} in slices`).toEqual(result);
    outputs.push(result.output);
  }
  expect(outputs[0]).toBe(outputs[1]);
});

if (needs("lua5.2")) {
  test.each(seeds)("program %i has the same output on PUC Lua 5.2", async (seed) => {
    setTiers(seed);
    const source = generateProgram(seed, { portable: true });
    const command = `io.write(assert(load(io.read("*a"), "${PROGRAM_NAME}"))())`;
    const { stdout } = spawnSync("lua5.2", ["-e", command], { input: source, encoding: "latin1" });
    for (const engine of ENGINES) expect((await run(source, engine, tinySlices(seed))).output, engine).toBe(stdout);
  });
}
