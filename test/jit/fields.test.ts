import { expect, test } from "vitest";
import { evaluate, numbered, runLua } from "../support/lua.js";
import { runInTier } from "./tiers.js";

/** Enough to pass a table's own slots, and the first room that it makes for more. */
const WIDTH = 10;
const ROUNDS = 40;

const upTo = (count, piece) => numbered(count, (index) => piece(index + 1));

/** Each makes a table in which `fN` is N, for N up to some width, by another route. */
const MAKERS = Array.from({ length: WIDTH + 1 }, (_, width) => [
  `return { ${upTo(width, (n) => `f${n} = ${n},`)} }`,
  `local t = {} ${upTo(width, (n) => `t.f${width + 1 - n} = ${width + 1 - n}`)} return t`,
  `local t = { [true] = 0 } for n = 1, ${width} do t["f" .. n] = n end return t`,
  `return setmetatable({ other = 0 }, { a = 0, b = 0, c = 0, ${width % 2 ? "d = 0," : ""}
     __index = { ${upTo(width, (n) => `f${n} = ${n},`)} } })`,
]).flat();

const VISIT = `function(t)
  ${upTo(WIDTH, (n) => `if t.f${n} then t.f${n} = t.f${n} * 2 end`)}
  return 0 ${upTo(WIDTH, (n) => `+ ${n} * (t.f${n} or 0)`)}
end`;

/** Twice the sum of the squares up to the maker's width. */
const expectedOf = (maker) => {
  const width = Math.floor(maker / 4);
  return (width * (width + 1) * (2 * width + 1)) / 3;
};

test.each([
  ["one kind", 1],
  ["two kinds", 2],
  ["very many kinds", MAKERS.length],
])("every tier reads and writes each slot, at one cost, where a field is in %s of table", async (_, kinds) => {
  const groups = Array.from({ length: MAKERS.length / kinds }, (_, group) =>
    // A stride that mixes both the routes and the widths.
    Array.from({ length: kinds }, (_, member) => ((group * kinds + member) * 7) % MAKERS.length),
  );
  const source = groups.map(
    (makers) => `do
      local visit, makers = ${VISIT}, { ${makers.map((maker) => `function() ${MAKERS[maker]} end`)} }
      for _ = 1, ${ROUNDS} do for _, make in ipairs(makers) do print(visit(make())) end end
    end`,
  );
  const expected = groups.flatMap((makers) => new Array(ROUNDS).fill(makers.map(expectedOf).map(String)).flat());
  const runs = [];
  for (const tier of ["cold", "warm", "hot"]) runs.push(await runInTier(tier, source.join("\n")));
  for (const { output, fuel } of runs) expect({ output, fuel }).toEqual({ output: expected, fuel: runs[0].fuel });
});

test("an interpreted method call on a string follows changes to the strings' metatable", async () => {
  const { values } = await runInTier(
    "cold",
    `local function size(text) return text:len() end
    local function warm() for _ = 1, 9 do size("abc") end return size("abc") end
    local meta, usual = getmetatable(""), warm()
    function string.len() return "replaced" end
    local replaced = warm()
    meta.__index = { len = function() return "elsewhere" end }
    local elsewhere = warm()
    meta.__index = function() return string.upper end
    return usual, replaced, elsewhere, warm()`,
  );
  expect(values).toEqual([3, "replaced", "elsewhere", "ABC"]);
});

test("an interpreted comparison with a boolean holds for that boolean alone", async () => {
  const { output } = await runInTier(
    "cold",
    `local function compare(v) print(v == true, v == false, true ~= v, false ~= v) end
    for _ = 1, 3 do compare(true) compare(false) compare(nil) compare(1) compare("true") end`,
  );
  const neither = "false\tfalse\ttrue\ttrue";
  expect(output.slice(-5)).toEqual(["true\tfalse\tfalse\ttrue", "false\ttrue\ttrue\tfalse", neither, neither, neither]);
});

test("the census counts what each slot holds, and lets go of it in a weak table", async () => {
  const fill = (value) => `{ ${upTo(WIDTH, (n) => `f${n} = ${value(n)},`)} }`;
  const [kibibytes, left] = await evaluate(`
    collectgarbage()
    local before = collectgarbage("count")
    local strong = ${fill((n) => `("${n % 10}"):rep(102400)`)}
    local weak = setmetatable(${fill((n) => (n % 2 ? "{}" : "strong"))}, { __mode = "v" })
    collectgarbage()
    local left = ""
    for key in pairs(weak) do left = left .. key end
    return collectgarbage("count") - before, left`);
  expect(Math.round(kibibytes / 100)).toBe(WIDTH);
  expect(left).toBe("f2f4f6f8f10");
});

test("a copy made key by key has its own values, also where it parts from the last copy", async () => {
  const { output } = await runLua(`
    local function copy(from) local to = {} for key, value in pairs(from) do to[key] = value end return to end
    for _, from in ipairs { { a = 1, b = 2 }, { a = 3, b = 4 }, { a = 5, c = 6 }, { b = 7, a = 8 } } do
      local to, key = copy(from), "b"
      to[key] = (to[key] or 0) + 10
      print(to.a, to.b, to.c)
    end`);
  expect(output).toEqual(["1\t12\tnil", "3\t14\tnil", "5\t10\t6", "8\t17\tnil"]);
});
