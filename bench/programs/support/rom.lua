-- Enough of a computer for the ROM's own libraries to run on any Lua.
local rom = { drawn = 0 }

function rom.read(path)
  return assert(io.open((path:gsub("^/", "")))):read("*a")
end

local function nothing() end

_G.fs = { open = function(path) return { readAll = function() return rom.read(path) end, close = nothing } end }
_G.term = setmetatable({
  blit = function(text) rom.drawn = rom.drawn + #text end,
  getPaletteColour = function() return 0, 0, 0 end,
  isColor = function() return true end,
  isColour = function() return true end,
}, { __index = function() return nothing end })

function rom.api(name)
  local api = setmetatable({}, { __index = _G })
  assert(loadfile("rom/apis/" .. name .. ".lua", "t", api))()
  _G[name] = api
  return api
end

rom.require = dofile("rom/modules/main/moonrack/system.lua")
_G.colours = rom.api "colors"

--- The lines of some of the ROM's larger files, by path.
function rom.sources()
  local sources = {}
  for path in ("bios programs/shell apis/window apis/rednet apis/io apis/textutils apis/gps"):gmatch("%S+") do
    local lines = { path = path .. ".lua" }
    for line in rom.read("rom/" .. lines.path):gmatch("([^\n]*)\n") do lines[#lines + 1] = line end
    sources[#sources + 1] = lines
  end
  return sources
end

return rom
