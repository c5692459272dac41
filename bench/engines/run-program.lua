-- Runs one program in the same surroundings on every Lua, and returns its checksum.
-- `read` gives the text of a file in the program's folder, or nil.
local read, name = ...

local function loadFile(path, _, environment)
  local source = read(path)
  if not source then return nil, path .. ": no such file" end
  return load(source, "@" .. path, "t", environment or _G)
end

local function open(path)
  local text = read(path)
  if not text then return nil, path .. ": no such file" end
  return { read = function() return text end, close = function() return true end }
end

local package = { loaded = {}, preload = {}, searchers = {}, path = "?.lua;?/init.lua", config = "/\n;\n?\n!\n-\n" }
for _, library in ipairs { "bit32", "coroutine", "debug", "math", "string", "table" } do
  package.loaded[library] = _G[library]
end
package.loaded.bit = _G.bit

local function findModule(module)
  if package.preload[module] then return package.preload[module] end
  for pattern in package.path:gmatch("[^;]+") do
    local path = pattern:gsub("%?", (module:gsub("%.", "/")))
    if read(path) then return assert(loadFile(path)) end
  end
  error("module '" .. module .. "' not found", 3)
end

local function require(module)
  if package.loaded[module] == nil then
    package.loaded[module] = findModule(module)(module) or package.loaded[module] or true
  end
  return package.loaded[module]
end

local function nothing() return nil end

_G.package, _G.require, _G.loadfile, _G.print = package, require, loadFile, nothing
_G.dofile = function(path) return assert(loadFile(path))() end
_G.io = { open = open, write = nothing }
_G.os = { getenv = nothing, clock = function() return 0 end, time = function() return 0 end }

return tostring(assert(loadFile(name .. ".lua"))())
