local cli = require("moonrack.programs.cli")
local files = require("moonrack.programs.files")
local layOut = require("moonrack.programs.help.layout")
local screen = require("moonrack.programs.screen")

local topic = ... or "intro"
if topic == "index" then
  print("Help topics available:")
  return textutils.pagedTabulate(help.topics())
end

local path = help.lookup(topic) or help.lookup(shell.aliases()[topic] or topic)
local contents = path and files.read(path)
if not (path and contents) then return printError("No help available") end

local width, height, rows
local top = 0

local function measure()
  width, height = term.getSize()
  rows = layOut(contents, path:find("%.md$"), width)
end

--- Prints a row with `write`, a colour at a time, so that it also reaches the output of `moonrack run`.
local function printRow(row)
  local previous, position = term.getTextColor(), 1
  while position <= #row.text do
    local digit = row.colors:sub(position, position)
    local run = row.colors:match("^" .. digit .. "+", position)
    term.setTextColor(colors.fromBlit(digit) or colors.white)
    write(row.text:sub(position, position + #run - 1))
    position = position + #run
  end
  term.setTextColor(previous)
  print()
end

local function draw()
  top = screen.clamp(top, 0, math.max(#rows - height + 1, 0))
  for y = 1, height - 1 do
    local row = rows[top + y] or { text = "", colors = "" }
    screen.row(y, "")
    term.setCursorPos(1, y)
    term.blit(row.text, row.colors, colors.toBlit(colors.black):rep(#row.text))
  end
  local title = "Help: " .. topic
  local hint = screen.fitting(width - #title - 1, "Arrows scroll, Q exits", "Q exits", "")
  screen.row(height, title, screen.accent())
  screen.text(width - #hint + 1, height, hint, colors.lightGray)
end

local function view()
  while true do
    draw()
    local event, value = os.pullEvent()
    if event == "key" then
      local page = height - 1
      local steps = { up = -1, down = 1, pageUp = -page, pageDown = page, space = page, home = -#rows, ["end"] = #rows }
      top = top + (steps[keys.getName(value)] or 0)
    elseif event == "mouse_scroll" then
      top = top + value
    elseif event == "term_resize" then
      measure()
    elseif event == "char" and value:lower() == "q" then
      return
    end
  end
end

measure()
if #rows < height then
  for _, row in ipairs(rows) do printRow(row) end
else
  cli.finally(view, screen.reset)
end
