local eq, list, fails = ...
local text = "aé€😀"

eq(list(utf8.char(), utf8.char(97, 0xE9, 0x20AC, 0x1F600)), list("", text))
for code, size in pairs {
  [0] = 1, [0x7F] = 1, [0x80] = 2, [0x7FF] = 2, [0x800] = 3, [0xD800] = 3, [0xFFFF] = 3, [0x10000] = 4, [0x10FFFF] = 4,
} do
  eq(list(#utf8.char(code), utf8.codepoint(utf8.char(code))), list(size, code))
end
fails("bad argument #2 (value out of range)", utf8.char, 1, 0x110000)

eq(list(utf8.codepoint(text, 1, -1)), "97 233 8364 128512")
eq(list(utf8.codepoint(text, 3, 2)), "")
fails("invalid UTF-8 code", utf8.codepoint, text, 3)
fails("bad argument #2 (out of bounds)", utf8.codepoint, text, -99)
fails("bad argument #3 (out of bounds)", utf8.codepoint, text, 1, 11)

eq(list(utf8.len(""), utf8.len(text), utf8.len(text, 2, 4), utf8.len(text, -4), utf8.len(text, 11)), "0 4 2 1 0")
for _, invalid in ipairs {
  "\128", "\192\128", "\224\159\191", "\244\144\128\128", "\226\130", "\226a\172", "\248\136\128\128\128", "\255",
} do
  eq(list(utf8.len("ab" .. invalid)), "nil 3")
end
fails("bad argument #2 (initial position out of string)", utf8.len, text, 12)
fails("bad argument #3 (final position out of string)", utf8.len, text, 1, 11)

eq(list(utf8.offset(text, 1), utf8.offset(text, 3), utf8.offset(text, 5), utf8.offset(text, 6)), "1 4 11 nil")
eq(list(utf8.offset(text, -1), utf8.offset(text, -4), utf8.offset(text, -5), utf8.offset(text, 2, 4)), "7 1 nil 7 10")
eq(list(utf8.offset(text, 0, 6), utf8.offset(text, 0, 4), utf8.offset(text, math.huge)), "4 4 nil")
eq(list(utf8.offset(text, 1)) .. ", " .. list(utf8.offset(text, 2)), "1 1, 2 3")
fails("initial position is a continuation byte", utf8.offset, "\128", -1)
fails("initial position is a continuation byte", utf8.offset, text, 1, 3)
fails("bad argument #3 (position out of bounds)", utf8.offset, text, 1, 12)

local function codes(subject)
  local seen = {}
  for position, code in utf8.codes(subject) do seen[#seen + 1] = position .. ":" .. code end
  return table.concat(seen, " ")
end
eq(list(codes(""), codes(text)), "'' '1:97 2:233 4:8364 7:128512'")
fails("invalid UTF-8 code", codes, "a\255")
fails("invalid UTF-8 code", codes, "é\128")
eq(list(text:gsub(utf8.charpattern, ".")), "'....' 4")

local long = text:rep(1500)
eq(list(utf8.len(long), utf8.offset(long, 6000), utf8.offset(long, -6000), utf8.len(long .. "\255")),
  "6000 14997 1 nil 15001")
eq(utf8.char(utf8.codepoint(long, 1, -1)), long)
