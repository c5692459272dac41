-- Code that has run a few times is interpreted with its instructions joined and its operands rearranged.
local eq, list, fails = ...
local ROUNDS = 12
local nan = 0 / 0

local function compare(x) return list(1 < x, x < 1, 1 <= x, x <= 1, 1 == x, x ~= 1) end
local function calculate(x) return list(5 - x, x - 5, 5 + x, 7 % x, x % 2, 6 / x, 3 * x, 1 / (5 - x), 1 / (x - 5)) end
local function isOne(x) return x == 1 end

for _ = 1, ROUNDS do
  eq(compare(0), "false true false true false true")
  eq(compare(1), "false false true true true false")
  eq(compare(math.huge), "true false true false false true")
  eq(compare(nan), "false false false false false true")
  eq(calculate(5), "0 0 10 2 1 1.2 15 inf inf")
  eq(calculate("4"), "1 -1 9 3 0 1.5 12 1 -1")
  eq(list(isOne(1), isOne("1"), isOne(nil), isOne({})), "true false false false")
  fails("attempt to compare number with string", compare, "1")
end

-- A value that is tested is kept where it is also the result.
local function choose(object)
  local name = object.name or "none"
  if object.kind == "ab" then return name, object.size and object.size + 1 end
  return name, object.kind == nil
end

for _ = 1, ROUNDS do
  eq(list(choose { name = "a", kind = ("AB"):lower(), size = 1 }), "'a' 2")
  eq(list(choose { kind = "ab", size = false }), "'none' false")
  eq(list(choose { kind = "ac" }), "'none' false")
  eq(list(choose(setmetatable({}, {}))), "'none' true")
end

-- The last argument may be any number of results, and parameters without arguments are nil.
local function same(...) return ... end
local function five(a, b, c, d, e) return list(a, b, c, d, e) end
local function forward(...) return list(0, same(same(...))), (five(same(...))) end

for _ = 1, ROUNDS do
  eq(list(forward(1)), "'0 1' '1 nil nil nil nil'")
  eq(list(forward(1, 2, 3, 4, 5, 6, 7, 8)), "'0 1 2 3 4 5 6 7 8' '1 2 3 4 5'")
  eq(list(forward(1, 2, 3, 4)), "'0 1 2 3 4' '1 2 3 4 nil'")
  eq(list(forward()), "'0' 'nil nil nil nil nil'")
end

-- A place that has only called `type` may call something else.
local function ask(question, value) return (question(value)) end

for _ = 1, ROUNDS do eq(ask(type, ask), "function") end
for _ = 1, ROUNDS do eq(list(ask(tostring, 1), ask(same, 2), ask(type, nil)), "'1' 2 'nil'") end

local function typeOfFirst(...) return (type(same(...))) end
local function typeOfAll(...) return (type(...)) end

for _ = 1, ROUNDS do eq(list(typeOfFirst(1, "a"), typeOfFirst(1), typeOfAll(1)), "'number' 'number' 'number'") end
for _ = 1, ROUNDS do eq(list(typeOfFirst(1), typeOfAll(1)), "'number' 'number'") end
fails("bad argument #1 (value expected)", typeOfFirst)
fails("bad argument #1 (value expected)", typeOfAll)

-- Frames are used again, but never by two calls at once.
local function inner(a, b) return a + b end
local function loop(count, ...)
  local sum = 0
  for index = 1, count do sum = inner(sum, index) end
  return sum, ...
end
local function outer(a, b)
  local _, got = pcall(inner, 100, 200)
  return list(a, b, got)
end

for round = 1, ROUNDS do
  eq(list(loop(round > 8 and 3000 or 0, "x")), round > 8 and "4501500 'x'" or "0 'x'")
  eq(outer(1, 2), "1 2 300")
end
