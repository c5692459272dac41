local eq, list, fails = ...
local nan, huge = 0 / 0, math.huge

eq(list(math.floor(-1.5), math.ceil(-1.5), math.ceil(-0.5), math.floor("2.5"), math.floor(2 ^ 60)),
  "-2 -1 0 2 1.152921504606847e+18")
eq(list(math.abs(-3), math.sqrt(16), math.sqrt(-1), math.pow(2, 10), math.exp(0), huge, math.pi),
  "3 4 nan 1024 1 inf 3.1415926535897931")
eq(list(math.sin(0), math.cos(0), math.tan(0), math.sinh(0), math.cosh(0), math.tanh(huge)), "0 1 0 0 1 1")
eq(list(math.deg(math.asin(1)), math.deg(math.acos(-1)), math.deg(math.atan(1)), math.rad(180) == math.pi),
  "90 180 45 true")
eq(list(math.deg(math.atan(1, -1)), math.deg(math.atan2(-1, -1)), math.deg(math.atan2(0 * -1, -1))), "135 -135 180")
eq(list(math.log(1), math.log(8, 2), math.log10(1000), math.log(0), math.log(-1)), "0 3 3 -inf nan")
eq(list(math.fmod(7, 3), math.fmod(-7, 3), math.fmod(7, -3), math.fmod(1, 0), math.mod(5.5, 2)), "1 -1 1 nan 1.5")

eq(list(math.modf(3.25)), "3 0.25")
eq(list(math.modf(-3.25)), "-3 -0.25")
eq(list(math.modf(huge)), "inf 0")
eq(list(math.frexp(8)), "0.5 4")
eq(list(math.frexp(-0.75)), "-0.75 0")
eq(list(math.frexp(0)), "0 0")
eq(list(math.frexp(5e-324)), "0.5 -1073")
eq(list(math.ldexp(0.5, 4), math.ldexp(0.5, -1073) == 5e-324, math.ldexp(0.5, 1024) == 2 ^ 1023), "8 true true")
eq(list(math.ldexp(1, 1e9), math.ldexp(1, -1e9), math.ldexp(0, 1e9)), "inf 0 0")

eq(list(math.max(1), math.max(1, 2), math.max(1, 2, 3), math.max(1, 2, 3, 4), math.max(1, 2, 3, 4, "5")), "1 2 3 4 5")
eq(list(math.min(5), math.min(5, 4), math.min(5, 4, 3), math.min(5, 4, 3, 2), math.min(5, 4, 3, 2, 1)), "5 4 3 2 1")
eq(list(math.max(1, nan), math.min(nan, 1)), "nan nan")
fails("bad argument (number expected, got nil)", math.max)
fails("bad argument (number expected, got nil)", math.min, 1, nil)
fails("bad argument (number expected, got table)", math.max, 1, 2, 3, 4, {})
fails("bad argument (number expected, got string)", math.floor, "x")

local function draws(...)
  math.randomseed(...)
  return list(math.random(), math.random(100), math.random(-2 ^ 40, 2 ^ 40))
end
eq(draws(7), draws(7.9))
assert(draws(7) ~= draws(8) and draws(7) ~= draws(7, 1))
eq(list(math.randomseed(1.5, -2)), "1 -2")
local first, second = math.randomseed()
eq(list(math.random(), math.random(100), math.random(-2 ^ 40, 2 ^ 40)), draws(first, second))

local counts = {}
for _ = 1, 1200 do
  local fraction, die = math.random(), math.random(-2, 3)
  assert(fraction >= 0 and fraction < 1)
  counts[die] = (counts[die] or 0) + 1
end
for die = -2, 3 do assert(counts[die] > 140 and counts[die] < 260) end
eq(list(counts[-3], counts[4], math.random(1), math.random(5, 5), math.random(1.9)), "nil nil 1 5 1")
fails("bad argument #1 (interval is empty)", math.random, 0)
fails("bad argument #2 (interval is empty)", math.random, 2, 1)
fails("wrong number of arguments", math.random, 1, 2, 3)
fails("wrong number of arguments", math.random, 1, 2, 3, 4, 5)
