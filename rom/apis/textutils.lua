--- Formatting, printing and serialising of text. The serialisers are loaded when they are first used.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect, field = require("cc.expect").expect, require("cc.expect").field
local console = require "moonrack.console"

--- Writes text at `rate` characters a second, by default 20.
function slowWrite(text, rate)
  rate = expect(2, rate, "number", "nil") or 20
  if rate <= 0 then error("Rate must be positive", 2) end

  text = tostring(text)
  -- A character on its own does not show that its word is too long for the line, so the breaks are found first.
  if not console.isStreaming() then text = table.concat(require("cc.strings").wrap(text, (term.getSize())), "\n") end
  for position = 1, #text do
    sleep(1 / rate)
    write(text:sub(position, position))
  end
end

--- Like `slowWrite`, and ends the line.
function slowPrint(text, rate)
  slowWrite(text, rate)
  print()
end

--- Formats hours, as `os.time` gives them, like "6:30 PM", or "18:30" if `twentyFourHour`.
function formatTime(time, twentyFourHour)
  expect(1, time, "number")
  expect(2, twentyFourHour, "boolean", "nil")
  local hour = math.floor(time)
  local minute = math.floor((time - hour) * 60)
  if twentyFourHour then return ("%d:%02d"):format(hour, minute) end
  return ("%d:%02d %s"):format((hour - 1) % 12 + 1, minute, hour >= 12 and "PM" or "AM")
end

local function waitForKey(terminal)
  local _, height = terminal.getSize()
  terminal.setCursorPos(1, height)
  terminal.write("Press any key to continue")
  os.pullEvent("key")
  terminal.clearLine()
  terminal.setCursorPos(1, height)
end

--- Prints text, waiting for a key each time that the screen scrolls after the first `freeLines`. Returns the number of
-- lines printed.
function pagedPrint(text, freeLines)
  freeLines = expect(2, freeLines, "number", "nil") or 0
  local terminal = term.current()
  local pager = setmetatable({}, { __index = terminal })
  function pager.scroll(rows)
    for _ = 1, rows do
      terminal.scroll(1)
      freeLines = freeLines - 1
      if freeLines < 0 then waitForKey(terminal) end
    end
  end

  if not console.isStreaming() then term.redirect(pager) end
  local ok, result = pcall(print, text == nil and "" or text)
  term.redirect(terminal)
  if not ok then error(result, 0) end
  return result
end

--- Checks the arguments of `tabulate`, blaming its caller, and returns them with the length of their longest item.
local function measureTable(...)
  local parts, longest = table.pack(...), 0
  for index = 1, parts.n do
    local kind = type(parts[index])
    if kind ~= "table" and kind ~= "number" then
      error(("bad argument #%d (number or table expected, got %s)"):format(index, kind), 3)
    end
    for key, item in pairs(kind == "table" and parts[index] or {}) do
      if type(item) ~= "string" and type(item) ~= "number" then
        error(("bad argument #%d.%s (string expected, got %s)"):format(index, tostring(key), type(item)), 3)
      end
      longest = math.max(longest, #tostring(item))
    end
  end
  return parts, longest
end

local function printTable(paged, parts, longest)
  local width, height = term.getSize()
  local cellWidth = math.max(width / 8, longest + 1)
  local columns = math.max(math.floor(width / cellWidth), 1)
  local freeLines, colour = height - 3, term.getTextColour()

  for _, part in ipairs(parts) do
    if type(part) == "number" then term.setTextColour(part) end
    for first = 1, type(part) == "table" and #part or 0, columns do
      local row = ""
      for index = first, math.min(first + columns - 1, #part) do
        row = row .. (" "):rep(math.floor((index - first) * cellWidth) - #row) .. part[index]
      end
      if paged then pagedPrint(row, freeLines) else print(row) end
      freeLines = freeLines - 1
    end
  end
  term.setTextColour(colour)
end

--- Prints lists in aligned columns, each starting on a new row. A number among them sets the colour of those after it.
function tabulate(...)
  printTable(false, measureTable(...))
end

--- Like `tabulate`, waiting for a key once the screen is full.
function pagedTabulate(...)
  printTable(true, measureTable(...))
end

local function marker(name, text)
  return setmetatable({}, {
    __newindex = function() error("attempt to mutate textutils." .. name, 2) end,
    __tostring = function() return text end,
  })
end

--- Stands for `[]` in JSON, where an empty table is `{}`.
empty_json_array = marker("empty_json_array", "[]")
--- Stands for `null` in JSON, where nil would be lost from a table.
json_null = marker("json_null", "null")

local MARKERS = { emptyArray = empty_json_array, null = json_null }

--- Writes a value as Lua source. The options are `compact` and `allow_repetitions`.
function serialise(value, options)
  options = expect(2, options, "table", "nil") or {}
  field(options, "compact", "boolean", "nil")
  field(options, "allow_repetitions", "boolean", "nil")
  return require("moonrack.text.serialise")(value, options)
end

--- Reads what `serialise` wrote, or returns nil.
function unserialise(text)
  expect(1, text, "string")
  local chunk = load("return " .. text, "unserialize", "t", {})
  if not chunk then return nil end
  local ok, value = pcall(chunk)
  if not ok then return nil end
  return value
end

--- Writes a value as JSON. The options are `nbt_style` (keys without quotes; `true` in place of the options means the
-- same), `unicode_strings` (strings are UTF-8) and `allow_repetitions`.
function serialiseJSON(value, options)
  expect(1, value, "table", "string", "number", "boolean")
  if type(expect(2, options, "table", "boolean", "nil")) ~= "table" then options = { nbt_style = options } end
  field(options, "nbt_style", "boolean", "nil")
  field(options, "unicode_strings", "boolean", "nil")
  field(options, "allow_repetitions", "boolean", "nil")
  return require("moonrack.text.json_writer")(value, options, MARKERS)
end

--- Parses JSON, or returns nil and the reason why not. The options are `nbt_style`, `parse_null` (give `json_null`
-- rather than nil) and `parse_empty_array` (give `empty_json_array` rather than a new table; on by default).
function unserialiseJSON(text, options)
  expect(1, text, "string")
  options = expect(2, options, "table", "nil") or {}
  field(options, "nbt_style", "boolean", "nil")
  field(options, "parse_null", "boolean", "nil")
  field(options, "parse_empty_array", "boolean", "nil")
  local read = require(options.nbt_style and "moonrack.text.snbt_reader" or "moonrack.text.json_reader")
  return read(text, options, MARKERS)
end

serialize, unserialize, serializeJSON, unserializeJSON = serialise, unserialise, serialiseJSON, unserialiseJSON

local function percentEncode(character)
  if character == " " then return "+" end
  if character == "\n" then return "%0D%0A" end
  return (utf8.char(character:byte()):gsub(".", function(byte) return ("%%%02X"):format(byte:byte()) end))
end

--- Escapes text for a query string. Each byte is taken as a Latin-1 character and sent as UTF-8.
function urlEncode(text)
  expect(1, text, "string")
  return (text:gsub("[^A-Za-z0-9_.%-]", percentEncode))
end

--- Returns the suffixes that complete a Lua expression such as "term.setC", among the names of `scope` (`_G`).
function complete(text, scope)
  expect(1, text, "string")
  expect(2, scope, "table", "nil")
  return require("moonrack.text.complete")(text, scope or _G)
end
