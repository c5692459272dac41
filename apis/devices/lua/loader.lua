--- Runs the file of a peripheral that is written in Lua, and checks what it returns.
-- The result is the function through which the host makes every later call.

local host, source, name, options = ...
local answer, error, pairs, pcall, tostring, type = host.answer, error, pairs, pcall, tostring, type

local FIELDS = { type = true, methods = true, slowMethods = true, tick = true }

_G.device = {
  options = options,
  epoch = host.epoch,
  getCaller = host.getCaller,
  queueEvent = host.queueEvent,
  queueNamedEvent = host.queueNamedEvent,
}

function _G.print(...)
  local words = table.pack(...)
  for index = 1, words.n do words[index] = tostring(words[index]) end
  host.print(table.concat(words, "\t"))
end

local function refuse(problem, ...)
  error(("%s %s"):format(name, problem:format(...)), 0)
end

local chunk, problem = load(source:gsub("^#[^\n]*", ""), "@" .. name, "t")
local definition = (chunk or error(problem, 0))()

if type(definition) ~= "table" then refuse('must return a table, such as { type = "reactor", methods = {} }') end
for field in pairs(definition) do
  if not FIELDS[field] then
    refuse("has a field named %s. Choose from type, methods, slowMethods, tick", tostring(field))
  end
end

local types = type(definition.type) == "table" and definition.type or { definition.type }
for index = 1, math.max(#types, 1) do
  if type(types[index]) ~= "string" then refuse('needs a type, such as "reactor", or a list of types') end
end

local functions = {}

local function gather(field)
  local methods, names = definition[field] or {}, {}
  if type(methods) ~= "table" then refuse("needs a table of functions for %s", field) end
  for key, method in pairs(methods) do
    if type(key) ~= "string" or type(method) ~= "function" then
      refuse("has %s.%s, which is not a function with a name", field, tostring(key))
    end
    if functions[key] then refuse("has %s in both methods and slowMethods", key) end
    functions[key], names[#names + 1] = method, key
  end
  table.sort(names)
  return names
end

local tick = definition.tick
if tick ~= nil and type(tick) ~= "function" then refuse("has a tick that is not a function") end
host.describe({ table.unpack(types) }, gather("methods"), gather("slowMethods"), tick ~= nil)

local function conclude(succeeded, ...)
  if not succeeded then error(tostring((...)), 0) end
  answer(...)
end

--- Calls a method, or without a name `tick`. Through `pcall`, an error of level 2 names no line of this file.
return function(method, ...)
  conclude(pcall(functions[method] or tick, ...))
end
