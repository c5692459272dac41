--- The text being edited, as lines. It remembers the byte order mark and the ending of each line, so that saving
-- changes only what the user changed.
local source = require("moonrack.source")

local Document = {}
Document.__index = Document

function Document.new(contents)
  local text, mark = source.splitMark(contents)
  local lines, endings, position = {}, {}, 1
  repeat
    local stop = text:find("\n", position, true)
    local ending = not stop and "" or text:sub(stop - 1, stop - 1) == "\r" and "\r\n" or "\n"
    stop = stop or #text
    lines[#lines + 1], endings[#endings + 1] = text:sub(position, stop - #ending), ending
    position = stop + 1
  until position > #text

  return setmetatable({
    lines = lines,
    endings = endings,
    mark = mark,
    newline = endings[1] == "\r\n" and "\r\n" or "\n",
    startedEmpty = text == "",
  }, Document)
end

--- Replaces `count` characters of a line, starting at a column.
function Document:splice(row, column, count, text)
  local line = self.lines[row]
  self.lines[row] = line:sub(1, column - 1) .. text .. line:sub(column + count)
end

--- Breaks a line before a column.
function Document:split(row, column)
  local line = self.lines[row]
  self.lines[row] = line:sub(1, column - 1)
  table.insert(self.lines, row + 1, line:sub(column))
  table.insert(self.endings, row, self.newline)
end

--- Joins a line to the next.
function Document:join(row)
  self.lines[row] = self.lines[row] .. table.remove(self.lines, row + 1)
  table.remove(self.endings, row)
end

--- The bytes to save. A file written from nothing ends in a newline.
function Document:contents()
  local parts = {}
  for row, line in ipairs(self.lines) do parts[row] = line .. self.endings[row] end
  local text = table.concat(parts)
  return self.mark .. text .. (self.startedEmpty and text ~= "" and self.newline or "")
end

return Document
