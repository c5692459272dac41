--- Argument checks whose errors read like those of the built-in functions, and blame the caller.

local select, type = select, type

local function isOneOf(actual, ...)
  for index = 1, select("#", ...) do
    if actual == select(index, ...) then return true end
  end
  return false
end

--- Lists types for a message. "nil" only marks a value as optional, so it is left out unless it stands alone.
local function listTypes(...)
  local names = {}
  for _, name in ipairs { ... } do
    if name ~= "nil" then names[#names + 1] = name end
  end
  local last = table.remove(names) or "nil"
  return #names == 0 and last or table.concat(names, ", ") .. " or " .. last
end

local function mismatch(value, ...)
  local metatable = type(value) == "table" and getmetatable(value)
  local name = type(metatable) == "table" and rawget(metatable, "__name")
  return ("(%s expected, got %s)"):format(listTypes(...), type(name) == "string" and name or type(value))
end

--- Returns `value`, argument number `index` of the calling function, if it has one of the given types.
local function expect(index, value, first, second, ...)
  local actual = type(value)
  if actual == first or actual == second or isOneOf(actual, ...) then return value end

  local caller = debug and debug.getinfo(2, "nS")
  local name = caller and caller.what ~= "C" and caller.name
  local subject = name and name ~= "" and name ~= "?" and (" to '%s'"):format(name) or ""
  error(("bad argument #%d%s %s"):format(index, subject, mismatch(value, first, second, ...)), 3)
end

--- Returns `container[key]` if it has one of the given types.
local function field(container, key, ...)
  if type(container) ~= "table" then expect(1, container, "table") end
  if type(key) ~= "string" then expect(2, key, "string") end

  local value = container[key]
  local actual, first, second, third = type(value), ...
  if actual == first or actual == second or actual == third or isOneOf(actual, ...) then return value end
  if value == nil then error(("field '%s' missing from table"):format(key), 3) end
  error(("bad field '%s' %s"):format(key, mismatch(value, ...)), 3)
end

--- Returns `number` if it lies between `min` and `max` inclusive. Either bound may be nil.
local function range(number, min, max)
  expect(1, number, "number")
  min = expect(2, min, "number", "nil") or -math.huge
  max = expect(3, max, "number", "nil") or math.huge
  if min > max then error("min must be less than or equal to max", 2) end

  if number >= min and number <= max then return number end
  error(("number outside of range (expected %s to be within %s and %s)"):format(number, min, max), 3)
end

return setmetatable({ expect = expect, field = field, range = range }, {
  __call = function(_, ...) return expect(...) end,
})
