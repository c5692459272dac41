--- Handles for typing at a computer and reading its screen: the spec's own, and others that a test starts.

local checks = require "cc.expect"
local wait = require "moonrack.testing.wait"

local check, field = checks.expect, checks.field
local clock, ownId = os.clock, os.getComputerID()

local USUAL_PATIENCE = 10
local OPTIONS = { run = true, source = true, files = true, kind = true, colour = true }

local function newHandle(host, id)
  local computer = { id = id }

  local function afterInput()
    if id ~= ownId then wait(0) end
  end

  function computer.queueEvent(name, ...)
    host.queueEvent(id, check(1, name, "string"), ...)
    afterInput()
  end

  --- Types text, with "\n" for Enter.
  function computer.type(text)
    host.type(id, (check(1, text, "string")))
    afterInput()
  end

  --- Holds keys down in order, by their names in `keys`, then lets them go.
  function computer.press(...)
    local codes = {}
    for index, name in ipairs { ... } do
      codes[index] = type(keys[name]) == "number" and keys[name] or error("there is no key " .. tostring(name), 2)
    end
    for index = 1, #codes do host.queueEvent(id, "key", codes[index], false) end
    for index = #codes, 1, -1 do host.queueEvent(id, "key_up", codes[index]) end
    afterInput()
  end

  function computer.click(x, y, button)
    host.queueEvent(id, "mouse_click", button or 1, check(1, x, "number"), (check(2, y, "number")))
    computer.queueEvent("mouse_up", button or 1, x, y)
  end

  --- Returns a row's text, text colours and background colours, as `blit` takes them.
  function computer.line(y)
    return host.getLine(id, (check(1, y, "number")))
  end

  --- Returns the screen as text, without spaces at the ends of rows or empty rows at the bottom.
  function computer.screen()
    local rows = {}
    for y = 1, math.huge do
      local text = host.getLine(id, y)
      if not text then break end
      rows[y] = text:gsub(" +$", "")
    end
    return (table.concat(rows, "\n"):gsub("\n+$", ""))
  end

  --- Returns the column and row where some text is on the screen, or nil.
  function computer.find(text)
    check(1, text, "string")
    for y = 1, math.huge do
      local row = host.getLine(id, y)
      if not row then return nil end
      local x = row:find(text, 1, true)
      if x then return x, y end
    end
  end

  --- Like `find`, but waits for the text, and fails if it has not come within some seconds of virtual time.
  function computer.waitFor(text, seconds)
    local deadline = clock() + (check(2, seconds, "number", "nil") or USUAL_PATIENCE)
    while not computer.find(text) do
      if clock() >= deadline then error(("%q never appeared. The screen:\n%s"):format(text, computer.screen()), 2) end
      wait(0)
    end
    return computer.find(text)
  end

  function computer.readFile(path)
    return host.readFile(id, (check(1, path, "string")))
  end

  function computer.writeFile(path, text)
    host.writeFile(id, check(1, path, "string"), (check(2, text, "string")))
  end

  return computer
end

--- Returns the handle of the spec's own computer, the function that starts another, and the handles of all by label.
return function(host)
  local function start(options)
    options = check(1, options, "table", "nil") or {}
    for name in pairs(options) do
      if not OPTIONS[name] then
        error(("there is no option named %s. Choose from run, source, files, kind, colour"):format(tostring(name)), 2)
      end
    end
    local command, source = field(options, "run", "string", "nil"), field(options, "source", "string", "nil")
    local kind, colour = field(options, "kind", "string", "nil"), field(options, "colour", "boolean", "nil")
    if command and source then error("give either run or source, not both", 2) end
    local id = host.add(kind or "computer", colour ~= false, command, source)
    local computer = newHandle(host, id)
    for path, text in pairs(field(options, "files", "table", "nil") or {}) do computer.writeFile(path, text) end
    host.turnOn(id)
    wait(0)
    return computer
  end
  local byLabel = setmetatable({}, {
    __index = function(_, label) return newHandle(host, host.idOf(tostring(label))) end,
  })
  -- The project's computers boot before its spec is read.
  if host.hasProject() then wait(0) end
  return newHandle(host, ownId), start, byLabel
end
