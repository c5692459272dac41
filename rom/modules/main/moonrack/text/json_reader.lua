-- Parses JSON, for `textutils.unserialiseJSON`.
--
-- Every `read` function takes the text, the position of the value's first byte and the options, and returns the value
-- and the position after it.

local splitMark = require("moonrack.source").splitMark

local byte, find, match, sub, tonumber = string.byte, string.find, string.match, string.sub, tonumber

local QUOTE, BACKSLASH, COMMA, COLON, MINUS = byte("\"\\,:-", 1, -1)
local OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, ZERO, NINE = byte("[]{}09", 1, -1)
local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t", ['"'] = '"', ["/"] = "/", ["\\"] = "\\" }
local STRING_STOP = '[\0-\31"\\]'

local Malformed = {}

local function fail(position, problem)
  error(setmetatable({ message = ("Malformed JSON at position %d: %s"):format(position, problem) }, Malformed))
end

local function unexpected(text, position, wanted)
  local found = position > #text and "end of input" or ("%q"):format(sub(text, position, position))
  fail(position, ("Unexpected %s, expected %s."):format(found, wanted))
end

--- Returns the next position that is not white space, and the byte there.
local function skip(text, position)
  local code = byte(text, position)
  while code == 32 or code == 10 or code == 13 or code == 9 do
    position = position + 1
    code = byte(text, position)
  end
  return position, code
end

local function readEscape(text, position)
  local letter = sub(text, position + 1, position + 1)
  if letter == "" then unexpected(text, position + 1, "escape sequence") end
  if letter ~= "u" then
    local character = ESCAPES[letter]
    if not character then fail(position + 1, ("Unknown escape character %q."):format(letter)) end
    return character, position + 2
  end

  local digits = match(text, "^%x%x%x%x", position + 2)
  if not digits then fail(position, ("Malformed unicode escape %q."):format(sub(text, position + 2, position + 5))) end
  local code = tonumber(digits, 16)
  local low = code >= 0xD800 and code < 0xDC00 and match(text, "^\\u([dD][c-fC-F]%x%x)", position + 6)
  if not low then return utf8.char(code), position + 6 end
  return utf8.char(0x10000 + (code - 0xD800) * 0x400 + tonumber(low, 16) - 0xDC00), position + 12
end

local function readString(text, position)
  local pieces
  position = position + 1
  while true do
    local stop = find(text, STRING_STOP, position)
    if not stop then unexpected(text, #text + 1, "'\"'") end
    local code, plain = byte(text, stop), sub(text, position, stop - 1)
    if code == QUOTE then return pieces and table.concat(pieces) .. plain or plain, stop + 1 end
    if code ~= BACKSLASH then fail(stop, ("Unescaped whitespace %q."):format(string.char(code))) end

    local character
    character, position = readEscape(text, stop)
    pieces = pieces or {}
    pieces[#pieces + 1] = plain .. character
  end
end

local function readNumber(text, position)
  local _, last = find(text, "^-?%d+%.?%d*", position)
  if not last then unexpected(text, position + 1, "digit") end
  local _, exponent = find(text, "^[eE][+-]?%d+", last + 1)
  last = exponent or last
  return tonumber(sub(text, position, last)), last + 1
end

local readValue

local function readArray(text, position, options)
  local code
  position, code = skip(text, position + 1)
  if code == CLOSE_ARRAY then return options.emptyArray or {}, position + 1 end

  local array, length = {}, 0
  while true do
    length = length + 1
    array[length], position = readValue(text, position, options)
    position, code = skip(text, position)
    if code == CLOSE_ARRAY then return array, position + 1 end
    if code ~= COMMA then unexpected(text, position, "',' or ']'") end
    position = skip(text, position + 1)
  end
end

local function readObject(text, position, options)
  local object = {}
  local code
  position, code = skip(text, position + 1)
  if code == CLOSE_OBJECT then return object, position + 1 end

  while true do
    if byte(text, position) ~= QUOTE then unexpected(text, position, "object key") end
    local key
    key, position = readString(text, position)
    position, code = skip(text, position)
    if code ~= COLON then unexpected(text, position, "':'") end
    object[key], position = readValue(text, (skip(text, position + 1)), options)
    position, code = skip(text, position)
    if code == CLOSE_OBJECT then return object, position + 1 end
    if code ~= COMMA then unexpected(text, position, "',' or '}'") end
    position = skip(text, position + 1)
  end
end

function readValue(text, position, options)
  local code = byte(text, position) or 0
  if code == QUOTE then return readString(text, position) end
  if code == MINUS or code >= ZERO and code <= NINE then return readNumber(text, position) end
  if code == OPEN_OBJECT then return readObject(text, position, options) end
  if code == OPEN_ARRAY then return readArray(text, position, options) end

  local word = sub(text, position, position + 3)
  if word == "true" then return true, position + 4 end
  if word == "null" then return options.null, position + 4 end
  if sub(text, position, position + 4) == "false" then return false, position + 5 end
  unexpected(text, position, "value")
end

local function readDocument(text, options)
  local _, mark = splitMark(text)
  local value, position = readValue(text, (skip(text, #mark + 1)), options)
  position = skip(text, position)
  if position <= #text then
    fail(position, ("Unexpected trailing character %q."):format(sub(text, position, position)))
  end
  return value
end

--- Returns the value, or nil and what is wrong with the text. `markers` has the values that stand for `null` and `[]`.
return function(text, options, markers)
  local ok, result = pcall(readDocument, text, {
    null = options.parse_null and markers.null or nil,
    emptyArray = options.parse_empty_array ~= false and markers.emptyArray,
  })
  if ok then return result end
  if getmetatable(result) == Malformed then return nil, result.message end
  error(result, 0)
end
