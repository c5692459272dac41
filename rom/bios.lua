-- The first Lua that a computer runs. It builds CraftOS on the host's native APIs, then runs the shell.

-- The ROM uses the functions of `apis/rom.ts` only while `fs.open` and `os.startTimer` are still the host's.
local registry, rom = debug.getregistry(), _MOONRACK_ROM
registry.moonrack_rom, _MOONRACK_ROM = rom, nil
rom.open, rom.startTimer = fs.open, os.startTimer

local function compile(path, environment)
  local source = rom.read(path)
  if not source then
    local file = assert(fs.open(path, "r"))
    source = file.readAll()
    file.close()
  end
  return assert(load(source, "@" .. path, "t", environment))
end

local function runPart(name, ...)
  return compile("/rom/modules/main/moonrack/" .. name .. ".lua", _G)(...)
end

--- `os.loadAPI`, without what only a program's own file needs.
local function loadAPI(name, folder)
  local environment = setmetatable({}, { __index = _G })
  compile("/rom/apis/" .. (folder or "") .. name .. ".lua", environment)()
  _G[name] = registry.moonrack_natives.copyFields(environment)
end

local require = runPart("system")
local host = _MOONRACK or {}
require("moonrack.console").host, _MOONRACK = host, nil
for name, value in pairs(_MOONRACK_OPTIONS or {}) do host[name] = value end
_MOONRACK_OPTIONS = nil

for _, part in ipairs { "events", "loading", "printing", "legacy" } do runPart("bios/" .. part, require) end
local vanilla = _MOONRACK_VANILLA
_MOONRACK_VANILLA = nil
if vanilla then runPart("bios/vanilla", require, vanilla.advise) else runPart("libraries/predefined", require) end

for _, api in ipairs {
  "fs", "term", "colors", "colours", "keys", "io", "textutils", "settings", "parallel", "window", "paintutils",
  "vector", "help", "peripheral", "disk", "rednet", "gps",
} do
  loadAPI(api)
end
if http then loadAPI("http", "http/") end
if turtle then loadAPI("turtle", "turtle/") end
if commands then loadAPI("commands", "command/") end
if router then runPart("bios/router", require) end

runPart("bios/settings")

local introspection = _INTROSPECTION
_INTROSPECTION = nil
if introspection then
  runPart("introspection/computer", require, introspection)
  local natives = introspection.natives()
  runPart("introspection/scripts", require, natives)
  runPart("introspection/common", natives)
end

-- Other systems take over the top-level coroutine by replacing a global used below and then ending the shell or making
-- rednet fail. They depend on the order of these calls, and on each being looked up when it is made.
local function runShell()
  local tabbed = term.isColour() and settings.get("bios.use_multishell")
  local ended = os.run({}, tabbed and "rom/programs/advanced/multishell.lua" or "rom/programs/shell.lua")
  if host.program and not ended then error("The shell failed before the program had ended", 0) end
  os.run({}, "rom/programs/shutdown.lua")
end

local daemons = { rednet.run, host.reloaded and require "moonrack.modules.watch" }
local ok, problem = pcall(parallel.waitForAny, runShell, table.unpack(daemons))
term.redirect(term.native())
if not ok then
  printError(problem)
  -- Under `moonrack run` nobody is there to press a key, and the host has to fail with the reason.
  if host.program then error(problem, 0) end
  if host.failed and problem ~= "Terminated" then host.failed(tostring(problem)) end
  pcall(function()
    term.setCursorBlink(false)
    print("Press any key to continue")
    os.pullEvent("key")
  end)
end
os.shutdown()
