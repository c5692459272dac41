--- Named values that configure the shell and programs. The bios loads `.settings` at boot; only `save` writes it.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect, field = require("cc.expect").expect, require("cc.expect").field

local TYPES = { number = true, string = true, boolean = true, table = true }

-- Each declared setting is in `kinds`, as false if it may have any type.
local kinds, defaults, descriptions, values = {}, {}, {}, {}

--- Tables are copied on the way in and out, which also refuses those that could not be saved.
local function copy(value)
  if type(value) ~= "table" then return value end
  return textutils.unserialise(textutils.serialise(value))
end

local function store(name, value)
  local old = values[name]
  if old == nil then old = defaults[name] end
  values[name] = value
  if value ~= old then os.queueEvent("setting_changed", name, value, old) end
end

--- Declares a setting. `options` may give its `description`, `default` and `type`.
function define(name, options)
  expect(1, name, "string")
  options = expect(2, options, "table", "nil") or {}
  local kind = field(options, "type", "string", "nil")
  if kind and not TYPES[kind] then
    error(("Unknown type %q. Expected one of number, string, boolean, table."):format(kind), 2)
  end
  local description = field(options, "description", "string", "nil")
  defaults[name] = copy(field(options, "default", "number", "string", "boolean", "table", "nil"))
  kinds[name], descriptions[name] = kind or false, description
end

--- Removes a setting's declaration, but not its value.
function undefine(name)
  expect(1, name, "string")
  kinds[name], defaults[name], descriptions[name] = nil, nil, nil
end

--- Sets a value. A change queues `setting_changed` with the name, the new value and the old.
function set(name, value)
  expect(1, name, "string")
  expect(2, value, "number", "string", "boolean", "table")
  if kinds[name] then expect(2, value, kinds[name]) end
  store(name, copy(value))
end

--- Returns the value that was set, else `fallback`, else the declared default.
function get(name, fallback)
  expect(1, name, "string")
  if values[name] ~= nil then return copy(values[name]) end
  if fallback ~= nil then return fallback end
  return copy(defaults[name])
end

--- Returns a setting's `description`, `default`, `type` and `value`, and whether it was `changed` from its default.
function getDetails(name)
  expect(1, name, "string")
  local details = { description = descriptions[name], default = copy(defaults[name]), type = kinds[name] or nil }
  details.value, details.changed = get(name), values[name] ~= nil
  return details
end

--- Returns a setting to its default.
function unset(name)
  expect(1, name, "string")
  store(name, nil)
end

--- Returns every setting to its default.
function clear()
  for name in pairs(values) do store(name, nil) end
end

--- Lists the settings that are declared or set, in alphabetical order.
function getNames()
  local names = {}
  for name in pairs(kinds) do names[#names + 1] = name end
  for name in pairs(values) do
    if kinds[name] == nil then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

--- Sets the values in a file, by default `.settings`, skipping any of the wrong type. Returns whether it was readable.
function load(path)
  expect(1, path, "string", "nil")
  local file = fs.open(path or ".settings", "r")
  if not file then return false end
  local saved = textutils.unserialise((require("moonrack.source").splitMark(file.readAll())))
  file.close()
  if type(saved) ~= "table" then return false end

  for name, value in pairs(saved) do
    local kind = type(value)
    if type(name) == "string" and TYPES[kind] and kind == (kinds[name] or kind) then
      local copied, duplicate = pcall(copy, value)
      if copied then store(name, duplicate) end
    end
  end
  return true
end

--- Writes the values that were set to a file, by default `.settings`. Returns whether it could be opened.
function save(path)
  expect(1, path, "string", "nil")
  local text = textutils.serialise(values)
  local file = fs.open(path or ".settings", "w")
  if not file then return false end
  file.write(text)
  file.close()
  return true
end
