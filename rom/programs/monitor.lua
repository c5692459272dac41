local cli = require("moonrack.programs.cli")

local words = { ... }
local scaling = words[1] == "scale"
if #words < (scaling and 3 or 2) then
  return cli.usages({ "<name> <program> <arguments>", "scale <name> <scale>" }, "Usage:", "  ")
end

local name = words[scaling and 2 or 1]
if peripheral.getType(name) ~= "monitor" then return print("No monitor named " .. name) end

if scaling then
  local scale = tonumber(words[3])
  if not (scale and scale >= 0.5 and scale <= 5) then return print("Invalid scale: " .. words[3]) end
  return peripheral.call(name, "setTextScale", scale)
end

local programName = words[2]
if not shell.resolveProgram(programName) then return print("No such program: " .. programName) end
print("Running " .. programName .. " on monitor " .. name)

local program = coroutine.create(shell.execute)
local filter

local function deliver(event, ...)
  if coroutine.status(program) == "dead" or (filter and event ~= filter and event ~= "terminate") then return end
  local ok, result = coroutine.resume(program, event, ...)
  if not ok then error(result, 0) end
  filter = result
end

--- The program also gets this monitor's events in the form that a terminal's would have.
local function forward(event, ...)
  deliver(event, ...)
  local source, x, y = ...
  if source ~= name then return end
  if event == "monitor_touch" then
    deliver("mouse_click", 1, x, y)
    deliver("mouse_up", 1, x, y)
  elseif event == "monitor_resize" then
    deliver("term_resize")
  end
end

local previous = term.redirect(assert(peripheral.wrap(name)))
cli.finally(function()
  deliver(table.unpack(words, 2))
  while coroutine.status(program) ~= "dead" do forward(os.pullEventRaw()) end
end, function() term.redirect(previous) end)
