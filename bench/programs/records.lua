-- Sends an index of source files through the ROM's serialisers, its JSON, its pretty printer and its word wrap.
local rom = require "support.rom"
local textutils = rom.api "textutils"
local pretty, strings = rom.require "cc.pretty", rom.require "cc.strings"

local function indexOf(lines)
  local records = {}
  for number, line in ipairs(lines) do
    local record = { line = number, text = line, isComment = line:find("^%s*%-%-") ~= nil }
    for column, word in line:gmatch("()([%a_][%w_]*)") do
      record.words = record.words or {}
      table.insert(record.words, { word = word, column = column })
    end
    records[number] = record
  end
  return records
end

local size = 0
for _ = 1, 2 do
  for _, lines in ipairs(rom.sources()) do
    local json = textutils.serialiseJSON(indexOf(lines))
    local source = textutils.serialise(textutils.unserialiseJSON(json))
    for _, record in ipairs(textutils.unserialise(source)) do
      size = size + select(2, pretty.render(pretty.pretty(record), 51):gsub("%a", "")) + #strings.wrap(record.text, 20)
    end
    size = size + #json + #source
  end
end
return size
