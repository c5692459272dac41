-- Takes away what the game lacks, before the APIs are loaded, and tells the person when a program misses some of it.

local require, advise = ...
local console = require "moonrack.console"
local modules = require "moonrack.modules"
local source = require "moonrack.source"

local function setOf(words, set)
  set = set or {}
  for word in words:gmatch("%S+") do set[word] = true end
  return set
end

local GLOBALS = setOf "collectgarbage gcinfo module Imp periphemu config mounter router _HEADLESS"
local FIELDS = setOf "about seeall isMain lazy reload getEntity"
local METHODS = setOf [[
  setSize setBlockSize insertDisk listSounds setPosition stopSounds getInkColor getInkColour setInkColor setInkColour
]]
local MODULES = setOf "io os java lua51 moon strict"
for name in pairs(console.GRAPHICS) do METHODS[name], term[name] = true, nil end

for name in pairs(GLOBALS) do _G[name] = nil end
os.about = nil
if commands then commands.getEntity = nil end

local function lacks(what)
  advise(("The game has no %s (--vanilla)"):format(what))
end

local getSize = term.getSize
function term.getSize() return getSize() end

-- A wired modem passes on the same two questions, with the peripheral's name in front.
local getMethods, call = peripheral.getMethods, peripheral.call

local function gamesMethods(names)
  for index = #(names or {}), 1, -1 do
    if METHODS[names[index]] then table.remove(names, index) end
  end
  return names
end

function peripheral.getMethods(name) return gamesMethods(getMethods(name)) end

function peripheral.call(name, method, ...)
  if method == "getMethodsRemote" then return gamesMethods(call(name, method, ...)) end
  local wanted = method == "callRemote" and select(2, ...) or method
  if METHODS[wanted] then error("No such method " .. wanted, 2) end
  if method == "getSize" then return call(name, method) end
  return call(name, method, ...)
end

local read = source.read
function source.read(path)
  local text, problem = read(path)
  if text and fs.getSize(path) == #text + 3 then
    lacks("way to skip the byte order mark of " .. path)
    return "\239\187\191" .. text
  end
  return text, problem
end

local isDialect, isFile = modules.isDialect, modules.isFile
modules.EXTENSIONS, modules.isVanilla = { ".lua" }, true

function modules.isDialect(path)
  if isDialect(path) then lacks ".luax or .luan files; `moonrack build` makes plain Lua of them" end
  return false
end

function modules.isFile(path)
  return isFile(path) and not MODULES[path:match("^/?rom/modules/main/(%w+)")]
end

--- What an error's message shows a program to have wanted, if the game lacks it.
local function missed(message)
  local kind, name = message:match("(%a+) '([%w_]+)' %(a nil value%)")
  if kind == "global" then return GLOBALS[name] and name end
  name = name or message:match("No such method ([%w_]+)")
  if FIELDS[name] or METHODS[name] then return name end
  name = message:match("module '([^']*)' not found")
  if name and (MODULES[name:match("^%w*")] or name:find("^luan:")) then return "module " .. name end
end

debug.getregistry().moonrack_onMessage = function(message)
  local what = missed(message)
  if what then lacks(what) end
end
