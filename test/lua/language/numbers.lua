local eq, list, fails = ...
local nan, huge = 0 / 0, math.huge

-- Every number is a double.
eq(100000 * 100000, 1e10)
eq(2147483647 + 1, 2 ^ 31)
eq(-(-2147483648), 2 ^ 31)
eq(2 ^ 53 + 1, 2 ^ 53)
eq(list(7 / 2, 10 / 2, 1 / 0, -1 / 0, nan), "3.5 5 inf -inf nan")
eq(list(math.type, math.maxinteger, math.tointeger), "nil nil nil")
eq(nan == nan or nan < nan or nan <= nan or nan > 0, false)

-- `%` is exact and takes the divisor's sign.
local function modulo(a, b) return a % b end
eq(list(modulo(5, 3), modulo(-5, 3), modulo(5, -3), modulo(-5, -3), modulo(5.5, 2), modulo(-6, 3)), "2 1 -1 -2 1.5 0")
eq(list(modulo(2 ^ 200, 7), modulo(-(2 ^ 101), 3), 2 ^ 200 % 7, modulo(1, 0), modulo(huge, 2)), "4 1 4 nan nan")
eq(list(modulo(5, huge), modulo(-5, -huge)), "5 -5")
eq(list(2 ^ 10, 2 ^ -1, -2 ^ 2, 2 ^ 3 ^ 2, (-8) ^ 0.5, 0 ^ 0), "1024 0.5 -4 512 nan 1")

-- Whole numbers below 2^53 print in full, and the rest with 15 digits, or 17 if they need more.
eq(list(2 ^ 53, 1e15, 2 ^ 62, 1e16), "9007199254740992 1000000000000000 4.6116860184273879e+18 1e+16")
eq(list(-2 ^ 63, 2 ^ 64, 1e100), "-9.2233720368547758e+18 1.8446744073709552e+19 1e+100")
eq(list(1 / 3, 0.1, 0.1 + 0.2, 100 / 3), "0.33333333333333331 0.1 0.30000000000000004 33.333333333333336")
eq(list(1e-4, 1e-5, 1.5e-7, 5e-324, 1234567890123.25), "0.0001 1e-05 1.5e-07 4.94065645841247e-324 1234567890123.25")
for _ = 1, 200 do
  local number = (math.random() - 0.5) * 10 ^ math.random(-300, 300)
  eq(tonumber(tostring(number)), number)
end
eq(("%x %u"):format(2 ^ 63, 2 ^ 64 - 2 ^ 11), "8000000000000000 18446744073709549568")
eq(list(0 * -1, 1 .. "", 1.5 .. "", -0.5 .. ""), "0 '1' '1.5' '-0.5'")

-- Numerals.
eq(list(0xff, 0XA, 0x.8, 0x1p4, 0x1.8P-1, 1e2, 1E+2, .5, 5., 3e-2), "255 10 0.5 16 0.75 100 100 0.5 5 0.03")
eq(list(0xFFFFFFFF, 0x100000000, 9007199254740993), "4294967295 4294967296 9007199254740992")
eq(list(tonumber("  12  "), tonumber("\t-0x10\n"), tonumber("+.5e1"), tonumber("007"), tonumber(3)), "12 -16 5 7 3")
eq(list(tonumber("1e999"), tonumber("0x1p-1074") > 0, tonumber("0x0p99999"), tonumber("0x1p99999")), "inf true 0 inf")
eq(tonumber("123456789012345678901234567890"), 1.2345678901234568e29)
eq(tonumber("0x" .. ("f"):rep(150)), 2 ^ 600)
eq(tonumber("0x" .. ("0"):rep(300) .. "1" .. ("0"):rep(300) .. "p-1200"), 1)
for _, text in ipairs {
  "", " ", "-", ".", "e1", "1e", "1e+", "0x", "0x.", "0x1p", "1 2", "1,5", "--1", "- 1", "1f", "inf", "nan", "Infinity",
  "0b1", "0o7", "1_000", "1\0", "\1601", ("1"):rep(5000),
} do
  eq(tonumber(text), nil)
end
eq(list(tonumber(nil), tonumber({}), tonumber(true)), "nil nil nil")
eq(list(tonumber("ff", 16), tonumber("0xff", 16), tonumber(" -zZ ", 36), tonumber(101, 2)), "255 255 -1295 5")
eq(list(tonumber("2", 2), tonumber("", 2), tonumber("1.1", 2), tonumber("{", 36), tonumber("1.5", 10)),
  "nil nil nil nil 1.5")
fails("bad argument #2 (base out of range)", tonumber, "1", 37)
fails("bad argument #1 (value expected)", tonumber)

-- Strings take part in arithmetic, but not in comparisons with numbers.
eq(list("10" + 5, "3" * "4", -"2", " 0x10 " / 2, "2" ^ 2, "7" % "4", "1" == 1), "15 12 -2 8 4 3 false")
fails("attempt to compare number with string", "return 1 < '2'")
fails("attempt to perform arithmetic on a string value", "return 'a' + 1")

-- Numeric loops.
local function range(first, last, step)
  local seen = {}
  for value = first, last, step or 1 do seen[#seen + 1] = value end
  return list(table.unpack(seen))
end
eq(range(1, 3), "1 2 3")
eq(range(3, 1, -1), "3 2 1")
eq(range(0, 1, 0.5), "0 0.5 1")
eq(range(1, 0) .. range(1, nan) .. range(nan, 1), "")
eq(range(2147483646, 2147483649), "2147483646 2147483647 2147483648 2147483649")
eq(range("1", "2", "1"), "1 2")
fails("'for' initial value must be a number", range, {}, 1)
fails("'for' limit must be a number", range, 1, "x")
fails("'for' step must be a number", range, 1, 2, {})
