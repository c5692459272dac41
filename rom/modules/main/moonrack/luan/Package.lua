--- Luan's view of the program's modules.

local check = require "moonrack.libraries.check"
local Io = require "luan:Io"
local Luan = require "luan:Luan"

local Package = { loaded = package.loaded }

local BUILT_IN = {
  Binary = true, Io = true, Luan = true, Math = true, Number = true, Package = true, String = true, Table = true,
  ["http/Http"] = true,
}

--- Returns a module, running its file the first time, or false if there is no such file.
function Package.load(uri)
  check("string", uri)
  if Package.loaded[uri] ~= nil then return Package.loaded[uri] end
  if uri == "java" or uri:find("^java:") then Luan.error("module '" .. uri .. "' is refused: there is no Java here") end
  local library = uri:match("^luan:(.*)")
  if library then return BUILT_IN[library:gsub("%.luan$", "")] and require(uri) or false end

  local chunk = Luan.load_file(Io.uri(uri)) or Luan.load_file(uri, true)
  if not chunk then return false end
  local module = chunk(uri)
  if module == nil then Luan.error("module '" .. uri .. "' returned nil") end
  Package.loaded[uri] = module
  return module
end

return Package
