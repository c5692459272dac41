-- Scrolls through source files as `edit` does: the ROM's highlighter, drawing into a window inside another.
local rom = require "support.rom"
local Highlighter = rom.require "moonrack.programs.edit.highlighter"
local languageOf = rom.require "moonrack.programs.edit.languages"
local window = rom.api "window"

local page = window.create(window.create(setmetatable({}, { __index = term }), 1, 1, 51, 19), 1, 2, 51, 18)
for _ = 1, 5 do
  for _, lines in ipairs(rom.sources()) do
    local highlighter = Highlighter.new(lines, languageOf(lines.path))
    for top = 0, #lines - 18 do
      page.setVisible(false)
      for y = 1, 18 do
        local line = lines[top + y]
        page.setCursorPos(1, y)
        page.clearLine()
        page.blit(line, highlighter:colors(top + y), ("f"):rep(#line))
      end
      page.setVisible(true)
    end
  end
end
return rom.drawn .. table.concat({ page.getLine(9) })
