-- Parses Minecraft's NBT text, for `textutils.unserialiseJSON` with `nbt_style`.
--
-- Every `read` function takes the text and the position of the value's first byte, and returns the value and the
-- position after it.

local find, match, sub = string.find, string.match, string.sub

local BARE_WORD = "^[%w_.+-]+"
local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", s = " ", t = "\t", ['"'] = '"', ["'"] = "'", ["\\"] = "\\" }
local HEX_ESCAPE_LENGTHS = { x = 2, u = 4, U = 8 }
local BITS = { b = 8, s = 16, i = 32, l = 64 }

local Malformed = {}

local function fail(position, problem)
  error(setmetatable({ message = ("Malformed SNBT at position %d: %s."):format(position, problem) }, Malformed))
end

local function unexpected(text, position, wanted)
  local found = position > #text and "end of input" or ("%q"):format(sub(text, position, position))
  fail(position, "Unexpected " .. found .. (wanted and ", expected " .. wanted or ""))
end

--- Returns the next position that is not white space, and the character there.
local function skip(text, position)
  position = find(text, "%S", position) or #text + 1
  return position, sub(text, position, position)
end

local function readEscape(text, position)
  local letter = sub(text, position + 1, position + 1)
  if ESCAPES[letter] then return ESCAPES[letter], position + 2 end
  if letter == "" then unexpected(text, position + 1, "escape sequence") end
  local length = HEX_ESCAPE_LENGTHS[letter] or fail(position + 1, ("Unknown escape character %q"):format(letter))
  local code = tonumber(match(text, "^" .. ("%x"):rep(length), position + 2) or "", 16)
  if not code or code > 0x10FFFF then fail(position, "Malformed unicode escape") end
  return utf8.char(code), position + 2 + length
end

local function readString(text, position)
  local quote, pieces = sub(text, position, position), {}
  position = position + 1
  while true do
    local stop = find(text, "[\\" .. quote .. "]", position) or unexpected(text, #text + 1, "'" .. quote .. "'")
    pieces[#pieces + 1] = sub(text, position, stop - 1)
    if sub(text, stop, stop) == quote then return table.concat(pieces), stop + 1 end
    pieces[#pieces + 1], position = readEscape(text, stop)
  end
end

--- Reads a run of digits, which may be empty, in the number that starts at `start`.
local function readDigits(text, position, class, start)
  local digits = match(text, "^[_" .. class .. "]*", position)
  if find(digits, "^_") or find(digits, "_$") then fail(start, "Underscores only allowed between digits") end
  return digits:gsub("_", ""), position + #digits
end

--- Reads the suffix of a whole number, and returns the number as its type holds it. `arrayBits` is for an element.
local function finishInteger(text, position, start, value, isUnsigned, arrayBits)
  local sign, size = match(text, "^([sSuU]?)([bBsSiIlL])", position)
  local bits = size and BITS[size:lower()] or arrayBits
  if size then position = position + #sign + 1 end
  if not bits then return value, position end
  if arrayBits and bits > arrayBits then fail(start, "Invalid integer type in array") end

  if size and sign ~= "" then isUnsigned = sign:lower() == "u" end
  local half = 2 ^ (bits - 1)
  local least, beyond = isUnsigned and 0 or -half, isUnsigned and 2 * half or half
  -- The largest long rounds up to the first number beyond it.
  if value < least or value > beyond - 1 then fail(start, "Integer not in range: " .. value) end
  return isUnsigned and value >= half and value - 2 * half or value, position
end

local function readNumber(text, start, arrayBits)
  local sign, position = match(text, "^([+-]?)()", start)
  local base = find(text, "^0[xX]", position) and 16 or find(text, "^0[bB][%d_]", position) and 2
  if base then
    local digits, after = readDigits(text, position + 2, base == 16 and "%x" or "01", start)
    return finishInteger(text, after, start, tonumber(sign .. digits, base) or fail(start, "Malformed number"), true,
      arrayBits)
  end

  local whole, fraction, exponent
  whole, position = readDigits(text, position, "%d", start)
  if find(text, "^%.", position) then fraction, position = readDigits(text, position + 1, "%d", start) end
  local exponentSign, afterSign = match(text, "^[eE]([+-]?)()", position)
  if exponentSign then exponent, position = readDigits(text, afterSign, "%d", start) end
  local value = tonumber(sign .. whole .. "." .. (fraction or "") .. "e" .. (exponentSign or "") .. (exponent or "0"))
  if not value then fail(start, "Malformed number") end

  local hasFloatSuffix = find(text, "^[fFdD]", position)
  if fraction or exponent or hasFloatSuffix then
    if arrayBits then fail(start, "Invalid integer type in array") end
    return value, hasFloatSuffix and position + 1 or position
  end
  if find(whole, "^0.") then fail(start, "Leading zero not allowed") end
  return finishInteger(text, position, start, value, false, arrayBits)
end

--- Calls `readItem` for each item up to `closer`, which a comma may precede. Returns the position after that.
local function readItems(text, position, closer, readItem)
  local character
  position, character = skip(text, position)
  while character ~= closer do
    position, character = skip(text, readItem(position))
    if character == "," then
      position, character = skip(text, position + 1)
    elseif character ~= closer then
      unexpected(text, position, "',' or '" .. closer .. "'")
    end
  end
  return position + 1
end

local readValue

local function readList(text, start, emptyList)
  local list, size, afterSize = {}, match(text, "^%[%s*([BIL])%s*;()", start)
  local after = readItems(text, afterSize or start + 1, "]", function(position)
    if size then
      list[#list + 1], position = readNumber(text, position, BITS[size:lower()])
    else
      list[#list + 1], position = readValue(text, position, emptyList)
    end
    return position
  end)
  return #list == 0 and emptyList or list, after
end

local function readKey(text, position)
  if find(text, "^['\"]", position) then return readString(text, position) end
  local word = match(text, BARE_WORD, position) or fail(position, "Expected object key")
  return word, position + #word
end

local function readCompound(text, start, emptyList)
  local compound = {}
  return compound, readItems(text, start + 1, "}", function(position)
    local key, afterKey = readKey(text, position)
    local colon, character = skip(text, afterKey)
    if character ~= ":" then unexpected(text, colon, "':'") end
    compound[key], position = readValue(text, (skip(text, colon + 1)), emptyList)
    return position
  end)
end

function readValue(text, position, emptyList)
  local first = sub(text, position, position)
  if first == "{" then return readCompound(text, position, emptyList) end
  if first == "[" then return readList(text, position, emptyList) end
  if first == '"' or first == "'" then return readString(text, position) end
  if find(first, "[%d.+-]") then return readNumber(text, position) end

  local word = match(text, BARE_WORD, position) or unexpected(text, position)
  if word == "true" or word == "false" then return word == "true", position + #word end
  return word, position + #word
end

local function readDocument(text, emptyList)
  local value, after = readValue(text, (skip(text, 1)), emptyList)
  local position, character = skip(text, after)
  if character ~= "" then fail(position, ("Unexpected trailing character %q"):format(character)) end
  return value
end

--- Returns the value, or nil and what is wrong with the text. `markers` has the value that stands for `[]`.
return function(text, options, markers)
  local ok, result = pcall(readDocument, text, options.parse_empty_array ~= false and markers.emptyArray)
  if ok then return result end
  if getmetatable(result) == Malformed then return nil, result.message end
  error(result, 0)
end
