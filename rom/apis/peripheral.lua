--- Devices that touch the computer, and those that its wired modems reach, by name.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect

local native = peripheral

local function isHub(name)
  return native.hasType(name, "peripheral_hub")
end

--- Returns the name of a wired modem whose network has the peripheral `name`, or nil.
local function hubOf(name)
  for _, side in ipairs(native.getNames()) do
    if isHub(side) and native.call(side, "isPresentRemote", name) then return side end
  end
end

--- Puts a question about a peripheral to the hub that reaches it. The answer is nil if none does.
local function askHub(method, name, ...)
  local hub = hubOf(name)
  if hub then return native.call(hub, method .. "Remote", name, ...) end
  return nil
end

--- Asks the host or else a hub. `call` and `getType` run often, so they ask the host themselves and save a call.
local function ask(method, name, ...)
  if native.isPresent(name) then return native[method](name, ...) end
  return askHub(method, name, ...)
end

local function descriptionOf(wrapped)
  local description = getmetatable(wrapped)
  if type(description) ~= "table" or description.__name ~= "peripheral" or type(description.types) ~= "table" then
    error("bad argument #1 (table is not a peripheral)", 3)
  end
  return description
end

--- Lists the names of all peripherals.
function getNames()
  local names = {}
  for _, side in ipairs(native.getNames()) do
    names[#names + 1] = side
    if isHub(side) then
      for _, name in ipairs(native.call(side, "getNamesRemote")) do names[#names + 1] = name end
    end
  end
  return names
end

function isPresent(name)
  expect(1, name, "string")
  return native.isPresent(name) or hubOf(name) ~= nil
end

--- Returns every type of a peripheral, given by name or wrapped.
function getType(device)
  if type(expect(1, device, "string", "table")) == "table" then return table.unpack(descriptionOf(device).types) end
  if native.isPresent(device) then return native.getType(device) end
  return askHub("getType", device)
end

--- Whether a peripheral, given by name or wrapped, has the type `kind`; nil if it is absent.
function hasType(device, kind)
  expect(1, device, "string", "table")
  expect(2, kind, "string")
  if type(device) == "string" then return ask("hasType", device, kind) end
  return descriptionOf(device).types[kind] ~= nil
end

--- Lists the methods of a peripheral, or returns nil.
function getMethods(name)
  expect(1, name, "string")
  return ask("getMethods", name)
end

--- Returns the name of a wrapped peripheral.
function getName(wrapped)
  expect(1, wrapped, "table")
  return descriptionOf(wrapped).name
end

--- Calls a method of a peripheral and returns its results, or nil if it is absent.
function call(name, method, ...)
  expect(1, name, "string")
  expect(2, method, "string")
  if native.isPresent(name) then return native.call(name, method, ...) end
  return askHub("call", name, method, ...)
end

--- Returns a table of a peripheral's methods, or nil.
function wrap(name)
  expect(1, name, "string")
  local methods = peripheral.getMethods(name)
  if not methods then return nil end

  local wrapped, types = {}, { peripheral.getType(name) }
  for index = 1, #types do types[types[index]] = true end
  for _, method in ipairs(methods) do
    wrapped[method] = function(...) return peripheral.call(name, method, ...) end
  end
  return setmetatable(wrapped, { __name = "peripheral", name = name, type = types[1], types = types })
end

--- Wraps and returns each peripheral of a type; with a `filter(name, wrapped)`, only those that it accepts.
function find(kind, filter)
  expect(1, kind, "string")
  expect(2, filter, "function", "nil")
  local found = {}
  for _, name in ipairs(peripheral.getNames()) do
    local wrapped = peripheral.hasType(name, kind) and peripheral.wrap(name)
    if wrapped and (not filter or filter(name, wrapped)) then found[#found + 1] = wrapped end
  end
  return table.unpack(found)
end
