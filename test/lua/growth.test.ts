/** Work costs fuel in proportion to its size. `npm run bench -- fuel` shows that the fuel is true to the time. */
import { expect, test } from "vitest";
import { evaluate, runLua } from "../support/lua.js";

const LINE = "local line = ('x'):rep(49) .. '\\n' ";
const WEAK = "local function weak() return setmetatable({}, { __mode = 'k' }) end ";
const EMPTYING = "local count = 0 while next(t) ~= nil do t[next(t)] = nil count = count + 1 end return count";

/** Each does `n` of something, and returns how many it did. */
const LINEAR = {
  "appending lines": `${LINE} local s = '' for _ = 1, n do s = s .. line end return #s / 50`,
  "prepending lines": `${LINE} local s = '' for _ = 1, n do s = line .. s end return #s / 50`,
  "appending several pieces to two fields": `${LINE} local t = { a = '', b = '' }
    for _ = 1, n do t.a = t.a .. line .. '' .. line t.b = t.b .. line .. line end return #t.a / 100`,
  "appending lines and then reading them": `${LINE} local s, count = '', 0 for _ = 1, n do s = s .. line end
    for at = 50, #s, 50 do if s:byte(at) == 10 and s:sub(at, at) == '\\n' then count = count + 1 end end return count`,
  "a chain of weak keys": `${WEAK} local t, key, count = weak(), {}, 0
    for _ = 1, n do local link = {} t[link], key = key, link end
    collectgarbage() while t[key] do key, count = t[key], count + 1 end return count`,
  "a chain of weak tables": `${WEAK} local list, key, count = {}, {}, 0
    for i = 1, n do local link = {} list[i] = weak() list[i][link], key = key, link end
    collectgarbage() for i = 1, n do if next(list[i]) then count = count + 1 end end return count`,
  "emptying a list": `local t = {} for i = 1, n do t[i] = i end ${EMPTYING}`,
  "emptying a record": `local t = {} for i = 1, n do t['k' .. i] = i end ${EMPTYING}`,
  "a set of work that is taken from and added to": `local t, count = {}, 0 for i = 1, n / 2 do t[-i] = true end
    while next(t) do t[next(t)] = nil count = count + 1 if count <= n / 2 then t[count + 0.5] = true end end
    return count`,
  "collecting references to one long string": `local s, t = ('x'):rep(50 * n), {}
    for i = 1, n do t[i] = s end collectgarbage() return #t`,
};

async function fuelOf(source, n) {
  const { values, failure, fuel } = await runLua(`local n = ${n} ${source}`);
  expect(failure ?? values).toEqual([n]);
  return fuel;
}

test.each(Object.entries(LINEAR))("%s costs about ten times as much at ten times the size", async (_, source) => {
  // A key costs a few times more in a large table. Work that grew as the square would cost a hundred times as much.
  expect(await fuelOf(source, 20_000)).toBeLessThan(22 * (await fuelOf(source, 2000)));
});

/** Each does one thing that takes time in proportion to `n`. */
const PROPORTIONAL = {
  "a chain of __index tables":
    "for _ = 1, n do o = setmetatable({}, { __index = o }) end f = function() return o.x end",
  "a chain of __newindex tables":
    "for _ = 1, n do o = setmetatable({}, { __newindex = o }) end f = function() o.x = 1 end",
  "a chain of __call tables":
    "o = function() end for _ = 1, n do o = setmetatable({}, { __call = o }) end f = function() o() end",
  "a numeral in arithmetic": "o = ('1'):rep(n) f = function() return o + 1 end",
  "a numeral in a base": "o = ('z'):rep(n) f = function() return tonumber(o, 36) end",
};

test.each(Object.entries(PROPORTIONAL))("%s is paid for by its length, in cold code and hot", async (_, setup) => {
  const source = `local o, f = {} ${setup} for _ = 1, 1000 do f() end return n`;
  expect((await fuelOf(source, 95)) - (await fuelOf(source, 5))).toBeGreaterThan(1000 * 40);
});

test("the stages of a growing string count as memory once they are read", async () => {
  const grow = "local s, t = ('x'):rep(1e5), {} for i = 1, 1000 do s = s .. 'x' t[i] = s end";
  for (const reading of ["t[i]:byte()", "t[i] < 'y'", "({ [t[i]] = 1 })", "collectgarbage()"]) {
    const { failure } = await runLua(`${grow} for i = 1, #t do local _ = ${reading} end`, { limits: { memory: 4 } });
    expect(failure?.message, reading).toContain("not enough memory");
  }
});

test("a traversal finds whatever is stored where it had passed over nils", async () => {
  const [wrong] = await evaluate(`
    for _, key in ipairs { function(i) return i end, function(i) return "k" .. i end, function(i) return -i end } do
      local t, has, size = { k500 = false }, { k500 = true }, 1
      local function set(k, value)
        size = size + (value and 1 or 0) - (has[k] and 1 or 0)
        t[k], has[k] = value, value
      end
      for round = 1, 12 do
        for i = 1, 1200 do set(key(i), true) end
        for i = round, 1200 - round % 3 do set(key(i), nil) next(t) end
        for _ = 1, 12 do
          set(key(math.random(1300)), true)
          set("k500", true) t.k500 = nil next(t) t.k500 = true
          local count = 0
          for _ in pairs(t) do count = count + 1 end
          if count ~= size then return ("%s: %d of %d"):format(key(0), count, size) end
        end
      end
    end`);
  expect(wrong).toBeUndefined();
});
