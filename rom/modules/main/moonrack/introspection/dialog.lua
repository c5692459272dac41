-- The dialog of `messagebox`, with Windows' numbers for its options and its buttons.

local console = require "moonrack.console"
local wrap = require "moonrack.text.wrap"

local BUTTON_NUMBERS = {
  OK = 1, Cancel = 2, Abort = 3, Retry = 4, Ignore = 5, Yes = 6, No = 7, ["Try Again"] = 10, Continue = 11,
}
-- The lowest hexadecimal digit of the options chooses these, and the third says which is selected at first.
local BUTTON_SETS = {
  [0] = { "OK" }, { "OK", "Cancel" }, { "Abort", "Retry", "Ignore" }, { "Yes", "No", "Cancel" }, { "Yes", "No" },
  { "Retry", "Cancel" }, { "Cancel", "Try Again", "Continue" },
}
local MAX_WIDTH = 40

local Dialog = {}
Dialog.__index = Dialog

function Dialog.new(text, title, options)
  local buttons = BUTTON_SETS[bit32.extract(options or 0, 0, 4)] or error("bad argument #3 (unknown buttons)", 3)
  local selected = math.min(bit32.extract(options or 0, 8, 4) + 1, #buttons)
  return setmetatable({ text = text, title = title or "", buttons = buttons, selected = selected }, Dialog)
end

local function drawRow(x, y, width, text, ink, paper)
  term.setCursorPos(x, y)
  term.blit((text .. (" "):rep(width)):sub(1, width), ink:rep(width), paper:rep(width))
end

--- Draws it in the middle of the screen, and notes where each button is.
function Dialog:draw()
  local screenWidth, screenHeight = term.getSize()
  local width = math.min(MAX_WIDTH, screenWidth)
  local rows = wrap(self.text, math.max(width - 2, 1), 1)
  local shown = math.max(math.min(#rows, screenHeight - 3), 0)
  local left, top = math.floor((screenWidth - width) / 2) + 1, math.floor((screenHeight - shown - 3) / 2) + 1
  local cursorX, cursorY = term.getCursorPos()

  drawRow(left, top, width, " " .. self.title, "0", "7")
  for row = 1, shown + 2 do drawRow(left, top + row, width, " " .. (row <= shown and rows[row] or ""), "f", "8") end
  self.buttonRow, self.buttonColumns = top + shown + 2, { left + 1 }
  for index, label in ipairs(self.buttons) do
    local x, isSelected = self.buttonColumns[index], index == self.selected
    drawRow(x, self.buttonRow, #label + 2, isSelected and "[" .. label .. "]" or " " .. label, "f", "0")
    self.buttonColumns[index + 1] = x + #label + 3
  end
  term.setCursorPos(cursorX, cursorY)
end

--- Where output is a stream of lines, the dialog is one too.
function Dialog:show()
  if not console.isStreaming() then return self:draw() end
  print(("%s%s [%s]"):format(self.title == "" and "" or self.title .. ": ", self.text, table.concat(self.buttons, "/")))
end

function Dialog:buttonStartingWith(text)
  for index, label in ipairs(self.buttons) do
    if label:lower():sub(1, #text) == text:lower() then return index end
  end
end

function Dialog:buttonAt(x, y)
  for index = 1, #self.buttons do
    if y == self.buttonRow and x >= self.buttonColumns[index] and x < self.buttonColumns[index + 1] - 1 then
      return index
    end
  end
end

--- Waits for a line, or for one event, and returns the index of the button that it chooses, if any.
function Dialog:awaitChoice()
  if console.isStreaming() then
    local line = read()
    return line == "" and self.selected or self:buttonStartingWith(line)
  end
  local event, value, x, y = os.pullEvent()
  if event == "mouse_click" then return self:buttonAt(x, y) end
  if event == "char" then return self:buttonStartingWith(value) end
  if event ~= "key" then return nil end
  if value == keys.enter or value == keys.numPadEnter then return self.selected end
  local step = value == keys.left and -1 or (value == keys.right or value == keys.tab) and 1 or 0
  self.selected = (self.selected + step - 1) % #self.buttons + 1
end

--- Returns a function that puts back what the screen shows now. Only a window knows that.
local function rememberScreen()
  local screen, rows = term.current(), {}
  for y = 1, screen.getLine and select(2, screen.getSize()) or 0 do rows[y] = { screen.getLine(y) } end
  local x, y = screen.getCursorPos()
  return function()
    if #rows == 0 then screen.clear() end
    for row, line in ipairs(rows) do
      screen.setCursorPos(1, row)
      screen.blit(table.unpack(line))
    end
    screen.setCursorPos(x, y)
  end
end

function Dialog:ask()
  local restore = not console.isStreaming() and rememberScreen()
  local choice
  repeat
    self:show()
    choice = self:awaitChoice()
  until choice
  if restore then restore() end
  return BUTTON_NUMBERS[self.buttons[choice]]
end

return Dialog
