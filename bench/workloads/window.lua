-- Drawing through the ROM's own `window`: a list that scrolls in a buffered window, inside another.
local sources = ...
local function loadApi(name, environment)
  setmetatable(environment, { __index = _G })
  local chunk = assert(load(sources[name], "=" .. name, "t", environment))
  return chunk() or environment
end
local checks = loadApi("expect", {})
local modules = { ["cc.expect"] = checks, ["moonrack.console"] = { GRAPHICS = {} } }
local function dofile() return function(name) return modules[name] end end
local colors = loadApi("colors", { dofile = dofile })

local drawn = 0
local function nothing() end
local screen = setmetatable({
  blit = function(text) drawn = drawn + #text end,
  getPaletteColour = function() return 0, 0, 0 end,
  isColour = function() return true end,
}, { __index = function() return nothing end })
local window = loadApi("window", { dofile = dofile, colors = colors, term = screen })

return function()
  drawn = 0
  local outer = window.create(setmetatable({}, { __index = screen }), 1, 1, 51, 19)
  local list = window.create(outer, 3, 2, 40, 16)
  for frame = 1, 500 do
    list.setVisible(false)
    list.scroll(1)
    for y = 1, 16 do
      list.setCursorPos(1, y)
      list.setBackgroundColour(y == frame % 16 and colors.blue or colors.black)
      list.clearLine()
      list.setTextColour(colors.yellow)
      list.write(frame + y .. ". ")
      list.blit("cobblestone", "00000088888", "fffffffffff")
    end
    list.setVisible(true)
  end
  return drawn .. outer.getLine(2)
end
