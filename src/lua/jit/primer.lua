-- Takes each common path through the interpreter, the runtime and the library a few times. See primer.ts.
local Base = { size = 1 }
Base.__index = Base
function Base:grow(by) self.size = self.size + by return self, by, nil end
local Derived = setmetatable({}, Base)
Derived.__index = Derived

local function same(...) return ... end
local function pass(a, b) return same(a, b) end
local function wait(value) return coroutine.yield(value) end
local function relay(value) return wait(value) end
local Proxy = {
  __index = function(_, key) return key end, __newindex = rawset, __call = same, __tostring = function() return "" end,
  __eq = same, __len = function() return 0 end,
}

local function numbers(a, b)
  local sum = a + b - a * b + 1 - a / b + a % b + -a
  for i = a, b, a do sum = sum + i end
  if a < b or a <= b or a == 1 then sum = math.floor(sum) + math.max(a, b) + math.min(a, b) end
  return sum >= 0, not sum, sum .. ""
end

local function tables(key, ...)
  local object = setmetatable({ size = 2, kind = key, [key] = true }, Derived)
  local list, set, proxy = { key, ... }, {}, setmetatable({}, Proxy)
  local shapes = {
    object, list, proxy, { a = 1 }, { b = 1, a = 0.5 }, { c = 1, a = "", b = 2 }, { d = 1, a = 1, b = 1, c = 1 },
    { e = 1, a = 1, b = 1, c = 1, d = 1 }, { f = 1, a = 1, b = 1, c = 1, d = 1, e = 1 }, { key }, { 1, 2, 3 },
  }
  for index, shape in ipairs(shapes) do
    shape.kind, shape.a = shape.a or shape.missing, nil
    shape[key], shape[#shape + 1] = shape[key] or shape[index] or shape[1], index
    set[shape], set[index * 3], set["k" .. index] = shape == set or shape == proxy, getmetatable(shape), type(shape)
  end
  for name, value in pairs(set) do set[name] = set[name] ~= value and name == "k" or nil end
  for name, value in pairs(object) do list[#list + 1] = value == name or value == true or next(object, name) end
  for name in same, nil, nil do list[name] = key end
  for name in function(_, last) return not last or nil end do set[name] = type(rawset) end
  table.insert(list, key)
  table.insert(list, 1, (proxy(key)))
  list[#list] = nil
  local _, by = object:grow(#proxy)
  table.remove(list, 1)
  return table.remove(list), rawget(list, by), tostring(proxy), tostring(list), table.unpack(list)
end

local function strings(text)
  local parts = { text:sub(2, 2), text:sub(-3), text:upper(), text:lower(), text:rep(2), string.char(text:byte(1)) }
  for word, rest in text:gmatch("(%a+)(.-) ") do parts[#parts + 1] = word .. rest .. #word end
  parts[#parts + 1] = text:gsub("%s+", "_"):gsub("[a-c]", same):gsub("(%w)%d?$", "%1"):gsub("^.", Base)
  table.sort(parts, function(a, b) return a < b end)
  local found = text:find(" ", 1, true) and text:find("(%d+)") or text:match("^(.*)%s(%S*)$")
    or text:find("%b()") or text == "a" or text .. text == "aa"
  return ("%s %d %q"):format(table.concat(parts, " "), #text, text), tonumber(text), tonumber("12"), tostring(found)
    .. text .. text .. text
end

local function calls(...)
  local count, first = select("#", ...), ...
  local function bump(by) count = count + by return count, first end
  local a, b = pass(bump(1))
  count = count + 1
  assert(type(a) == "number", type(b), type(same), type(nil))
  local waiter = coroutine.wrap(function(...) pcall(relay, ...) return 1 end)
  waiter(a, b, a, b)
  coroutine.resume(coroutine.create(same), waiter())
  return pcall(error, "no"), pcall(same, same()), same(a, b, a, b, a), select(2, 1, ...)
end

local LONG = ("a"):rep(9000)
for round = 1, 12 do
  numbers(round, 20)
  numbers(0.5, round / 7)
  tables("key" .. round, "a", 0.5)
  tables(round)
  strings("One two 3 and a longer tail")
  strings("a")
  LONG:find("b+(c)")
  calls(round, "a", 0.5)
  calls()
end
-- The first census changes a field of every value.
collectgarbage()
