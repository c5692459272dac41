--- Base64, with padding. Both functions take two characters to stand in place of "+/", such as "-_" for URLs.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect

local byte, char, concat, floor = string.byte, string.char, table.concat, math.floor

local FIRST_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
local PAD, INVALID = byte("="), "input is not valid base64"

--- The bytes of the 64 digits, from index 1.
local function digitsWith(lastTwo)
  if lastTwo and #lastTwo ~= 2 then error("alt_chars must be exactly two characters", 3) end
  return { byte(FIRST_DIGITS .. (lastTwo or "+/"), 1, -1) }
end

--- Returns the Base64 of some bytes.
local function encode(text, lastTwo)
  expect(1, text, "string")
  local digits, groups = digitsWith(expect(2, lastTwo, "string", "nil")), {}
  for position = 1, #text, 3 do
    local first, second, third = byte(text, position, position + 2)
    local bits = first * 0x10000 + (second or 0) * 0x100 + (third or 0)
    groups[#groups + 1] = char(
      digits[floor(bits / 0x40000) + 1],
      digits[floor(bits / 0x1000) % 64 + 1],
      second and digits[floor(bits / 64) % 64 + 1] or PAD,
      third and digits[bits % 64 + 1] or PAD
    )
  end
  return concat(groups)
end

--- Returns the bytes that some Base64 stands for, or nil and the reason why not.
local function decode(text, lastTwo)
  expect(1, text, "string")
  local digits, valueOf, groups = digitsWith(expect(2, lastTwo, "string", "nil")), {}, {}
  if #text % 4 ~= 0 then return nil, INVALID end
  for index, digit in ipairs(digits) do valueOf[digit] = index - 1 end

  local padding = #text:sub(-2):match("=*$")
  text = text:sub(1, #text - padding) .. ("A"):rep(padding)
  for position = 1, #text, 4 do
    local a, b, c, d = byte(text, position, position + 3)
    a, b, c, d = valueOf[a], valueOf[b], valueOf[c], valueOf[d]
    if not (a and b and c and d) then return nil, INVALID end
    local bits = ((a * 64 + b) * 64 + c) * 64 + d
    groups[#groups + 1] = char(floor(bits / 0x10000), floor(bits / 0x100) % 0x100, bits % 0x100)
  end
  return concat(groups):sub(1, -1 - padding)
end

return { encode = encode, decode = decode }
