-- Where printed text goes: always to the terminal, and under `moonrack run` to the host's output as well.

local wrap = require "moonrack.text.wrap"

local find, sub = string.find, string.sub

local console = {
  --- What the host asked of this boot, set by the bios: see `apis/launch.ts`. Every field is optional. `strict` asks
  -- for strict globals, and `reloaded(path, problem)` for saved modules to be reloaded.
  host = {},
  --- The terminal that the first shell started on. Text drawn on any other is not the program's output.
  terminal = nil,
  --- The computer's screen, for as long as only multishell can have drawn on it.
  unsharedScreen = nil,
  --- The same, if the host says that it is `unwatched`. Windows remember their contents, and leave it alone.
  unwatchedScreen = nil,
  --- The message of the error that ended the last program, if one did.
  lastError = nil,
  --- CraftOS-PC's methods for pixels. They act on a whole screen, whatever window they are called through.
  GRAPHICS = {
    setGraphicsMode = true, getGraphicsMode = true, setPixel = true, getPixel = true, drawPixels = true,
    getPixels = true, setFrozen = true, getFrozen = true, screenshot = true, showMouse = true, relativeMouse = true,
  },
}

local writingError = false

--- Whether what is printed now reaches the host, where there are neither pages nor a right margin.
function console.isStreaming()
  return console.host.output ~= nil and term.current() == console.terminal
end

--- Moves the cursor to the start of the row after `y`, scrolling if there is none, and returns its new row.
local function moveDown(y, height)
  term.setCursorPos(1, y < height and y + 1 or height)
  if y < height then return y + 1 end
  term.scroll(1)
  return height
end

--- Draws wrapped text at the cursor, and returns the number of lines that it moved down.
function console.draw(text)
  local width, height = term.getSize()
  local x, y = term.getCursorPos()
  local newline = find(text, "\n", 1, true)
  if not newline and x + #text - 1 <= width then
    term.write(text)
    return 0
  elseif newline == #text and x + newline - 2 <= width then
    if newline > 1 then term.write(sub(text, 1, -2)) end
    moveDown(y, height)
    return 1
  end

  local rows = wrap(text, width, x)
  for index = 1, #rows do
    if index > 1 then y = moveDown(y, height) end
    if rows[index] ~= "" then term.write(rows[index]) end
  end
  return #rows - 1
end

function console.write(text)
  if console.isStreaming() then console.host.output(text, writingError) end
  return console.draw(text)
end

local function printAside(colour, printer, ...)
  local previous = term.isColour() and term.getTextColour()
  if previous then term.setTextColour(colour) end
  writingError = true
  local ok, problem = pcall(printer, ...)
  writingError = false
  if previous then term.setTextColour(previous) end
  if not ok then error(problem, 0) end
end

--- Calls `printer` with the arguments, so that what it prints is red, and is an error to the host.
function console.asError(printer, ...)
  return printAside(colours.red, printer, ...)
end

--- The same in yellow.
function console.asWarning(printer, ...)
  return printAside(colours.yellow, printer, ...)
end

--- Tells the host why the last program failed, for one that no other program is waiting to hear of.
function console.reportError()
  local message = console.lastError
  if message and message ~= "Terminated" and console.host.failed then console.host.failed(message) end
end

return console
