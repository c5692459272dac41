-- Shows the shell's prompt and reads a command. Files dropped on the computer meanwhile are saved, and a program
-- that the host asks for takes the place of what has been typed.

local console = require "moonrack.console"

local function showPrompt(shell)
  term.setBackgroundColour(colours.black)
  term.setTextColour(term.isColour() and colours.yellow or colours.white)
  write(shell.dir() .. "> ")
  term.setTextColour(colours.white)
end

local function receiveFiles(shell, transfer)
  term.setCursorBlink(false)
  print()
  local ok, problem = require("moonrack.transfer")(transfer, shell.dir())
  if not ok then printError(problem) end
  showPrompt(shell)
  term.setCursorBlink(true)
end

--- Shows the command that runs the file at `path`, and returns it.
local function commandFor(shell, path)
  local line = path:find(" ") and '"/' .. path .. '"' or "/" .. path
  term.setCursorBlink(false)
  term.setCursorPos(1, select(2, term.getCursorPos()))
  term.clearLine()
  showPrompt(shell)
  print(line)
  return line
end

--- A program that failed may have left the screen frozen or showing pixels, where nobody could see a prompt.
local function showText(tabs)
  if not term.getGraphicsMode or tabs and tabs.getFocus() ~= tabs.getCurrent() then return end
  if term.getGraphicsMode() then term.setGraphicsMode(false) end
  if term.getFrozen() then term.setFrozen(false) end
end

return function(shell, history, tabs)
  showText(tabs)
  showPrompt(shell)
  -- `read` runs as a coroutine so that it can be kept waiting, with its text, during a transfer.
  local reader = coroutine.create(read)
  local ok, line = coroutine.resume(reader, nil, history, settings.get("shell.autocomplete") and shell.complete or nil)
  while coroutine.status(reader) ~= "dead" do
    local event = table.pack(os.pullEventRaw())
    local path = event[1] == "moonrack_run" and console.host.takeProgram and console.host.takeProgram()
    if path then return commandFor(shell, path) end
    if event[1] == "file_transfer" then
      receiveFiles(shell, event[2])
      event = table.pack("term_resize")
    end
    local isSpared = event[1] == "terminate" and console.host.sparesShell and console.host.sparesShell()
    -- Until the reader ends, what it yields is its event filter.
    if not isSpared and (line == nil or line == event[1] or event[1] == "terminate") then
      ok, line = coroutine.resume(reader, table.unpack(event, 1, event.n))
    end
  end
  if not ok then error(line, 0) end
  return line
end
