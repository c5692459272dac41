import { createHash } from "node:crypto";
import { afterEach, expect, test, vi } from "vitest";
import { synthesise } from "../../apis/devices/speaker-tones.js";
import { ENGINES, portableMath } from "../../src/lua/index.js";
import { Random } from "../fuzz/random.js";
import { evaluate } from "../support/lua.js";

afterEach(() => vi.restoreAllMocks());

const SPECIAL = [0, -0, 1, -1, 0.5, -2, 3, 5e-324, 1e308, -1e308, 710, -745, 1e22, Math.PI, Infinity, -Infinity, NaN];

/** Pairs of arguments of every size, made with exact arithmetic only. */
function samples() {
  const random = new Random(1);
  const digits = () => random.between(-1e9, 1e9) / 1e9;
  const draw = (widest) => Number(`${digits().toFixed(9)}e${random.between(-widest, widest)}`);
  const drawn = [0, 1, 2, 15, 300].flatMap((widest) => Array.from({ length: 400 }, () => [draw(widest), draw(1)]));
  return [...drawn, ...SPECIAL.flatMap((a) => SPECIAL.map((b) => [a, b]))];
}

function unitsApart(a, b) {
  if (Object.is(a, b)) return 0;
  const [first, second] = new BigInt64Array(Float64Array.of(a, b).buffer);
  return Math.abs(Number(first - second));
}

test.each(Object.keys(portableMath))("%s agrees with the engine's own, but for the last bits", (name) => {
  // Lua's power is C's, which says that 1 to any power is 1, and so is -1 to an infinite one.
  const isOne = (a, b) => name === "pow" && (a === 1 || (a === -1 && Math.abs(b) === Infinity));
  const wrong = samples().filter(
    ([a, b]) => unitsApart(portableMath[name](a, b), isOne(a, b) ? 1 : Math[name](a, b)) > 2,
  );
  expect(wrong).toEqual([]);
});

test("the answers are the same bits in every release, since replays depend on them", () => {
  const answers = Object.values(portableMath).flatMap((work) => samples().map(([a, b]) => work(a, b)));
  expect(createHash("sha256").update(answers.join()).digest("hex").slice(0, 16)).toBe("c68f6d818f6808af");
});

test("round answers are exact", () => {
  const { pow, log10, log, exp, atan, acos } = portableMath;
  for (let n = -100; n <= 100; n++) expect([pow(10, n), log10(Number(`1e${n}`))]).toEqual([Number(`1e${n}`), n]);
  expect([pow(3, 33), pow(2, -1074), pow(27, 1 / 3), log(8) / log(2)]).toEqual([5559060566555523, 5e-324, 3, 3]);
  expect([exp(1), log(Math.E), 4 * atan(1), acos(-1)]).toEqual([Math.E, 1, Math.PI, Math.PI]);
});

test.each(ENGINES)("Lua on %s never asks the engine's own, in cold code or hot", async (engine) => {
  const spies = Object.keys(portableMath).map((name) => vi.spyOn(Math, name));
  const calls = Object.keys(portableMath).map((name) => `math.${name}(0.3${/2|pow/.test(name) ? ", 1.7" : ""})`);
  const values = await evaluate(`local t for i = 1, 500 do t = { 0.3 ^ 1.7, ${calls} } end return unpack(t)`, {
    engine,
  });
  expect(spies.filter((spy) => spy.mock.calls.length > 0)).toEqual([]);
  expect(values).toEqual([portableMath.pow, ...Object.values(portableMath)].map((work) => work(0.3, 1.7)));
});

test("a speaker's notes do not depend on the engine's sine", () => {
  const spy = vi.spyOn(Math, "sin");
  const notes = ["harp", "snare"].map((instrument) => synthesise(instrument, 1, 7));
  const calls = spy.mock.calls.length;
  spy.mockRestore();
  expect([calls, ...notes.map((samples) => Math.max(...samples))]).toEqual([0, 31, 31]);
});
