-- The module system of an embedded sandbox, whose files are the host's modules and the built-in ones. The host runs
-- this when it is first needed, on a copy of the script's globals. See src/sandbox/dialects.ts for `host`.

local host = ...

local ROM = "/rom/modules/main/"

local parts = {}

function _ENV.require(name)
  parts[name] = parts[name] or host.part(name, _ENV)()
  return parts[name]
end

host.directory = ""
host.package.path = host.package.path or "?;?.lua;?/init.lua;" .. ROM .. "?.lua;" .. ROM .. "?/init.lua"

function host.chunkName(path)
  return "@" .. (path:find("^/rom/") and path or path:sub(2))
end

-- The `cc` modules ask `dofile` for the ROM's own `require`, and a sandbox has no `dofile`.
local load = host.load
local romGlobals = setmetatable({ dofile = function() return require end }, { __index = _ENV })

function host.load(code, chunkName, environment)
  return load(code, chunkName, chunkName:find("^@/rom/modules/main/cc/") and romGlobals or environment)
end

function host.isFile(path)
  return type(host.file(path)) == "string"
end

function host.read(path)
  local text = host.file(path)
  if type(text) == "string" then return text end
  return nil, "File not found"
end

function host.exact(name)
  local module = not name:find("^/") and host.file("/" .. name)
  return type(module) == "string" and "/" .. name or module
end

local loader = require("moonrack.modules.loader")(host)
local registry = loader.registry
local entries = { lazy = registry.lazy, isMain = registry.isMain, reload = registry.reload }

--- Asks the functions that the script has put in `package.searchers`, as a compiler for another language does.
local function search(name)
  for _, searcher in ipairs(host.package.searchers or {}) do
    local open, extra = searcher(name)
    if type(open) == "function" then return function() return open(name, extra) end end
  end
end

--- `require`, for a name that the host has no plain module of.
function entries.require(name)
  local run, problem = loader.find(name)
  if problem and problem:find(":%d+: ") then error("module '" .. name .. "' does not compile:\n  " .. problem, 3) end
  if not run and not problem then run, problem = search(name) end
  if not run then error("module '" .. name .. "' not found" .. (problem and ":\n  " .. problem or ""), 3) end
  local result = run()
  if result ~= nil or host.package.loaded[name] == nil then host.package.loaded[name] = result == nil or result end
  return host.package.loaded[name]
end

--- Lets a table made by `module` read the script's globals.
function entries.seeall(module)
  if type(module) ~= "table" then error("bad argument #1 (table expected, got " .. type(module) .. ")", 2) end
  local metatable = getmetatable(module) or getmetatable(setmetatable(module, {}))
  metatable.__index = host.environment
end

--- Compiles the script itself, when it is in a dialect.
function entries.__main(name, text)
  return loader.compile("/" .. name, text)
end

return entries
