--- The terminal that programs draw on. Every method goes to the current target, which `redirect` changes.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local console = require "moonrack.console"

local screen = term.native and term.native() or term
local target = screen

for name, method in pairs(screen) do
  if name == "nativePaletteColour" or name == "nativePaletteColor" then
    -- The default palette belongs to no one terminal.
    _ENV[name], screen[name] = method, nil
  elseif console.GRAPHICS[name] then
    -- A target that was written for the game has none of these.
    _ENV[name] = function(...) return (target[name] or method)(...) end
  else
    _ENV[name] = function(...)
      return (target[name] or error("Redirect object is missing method " .. name .. ".", 2))(...)
    end
  end
end

--- Sends all drawing to `terminal`, such as a window or a monitor, and returns the previous target.
function redirect(terminal)
  if type(terminal) ~= "table" then expect(1, terminal, "table") end
  if terminal == term then error("term is not a recommended redirect target, try term.current() instead", 2) end
  local previous = target
  target = terminal
  return previous
end

--- Returns the current target.
function current()
  return target
end

--- Returns the computer's own screen. Drawing there bypasses multishell's tabs.
function native()
  local skipped = console.unwatchedScreen and console.terminal
  console.unsharedScreen, console.unwatchedScreen = nil, nil
  if skipped then skipped.restoreCursor() end
  return screen
end
