-- Takes every path through the interpreter, and the common ones through the runtime and the library. See primer.ts.
local Base = { size = 1 }
Base.__index = Base
function Base:grow(by) self.size = self.size + by return self, by, nil end
local Derived = setmetatable({}, Base)
Derived.__index = Derived

local function same(...) return ... end
local function pass(a, b) return same(a, b) end
local function none(_, _, _, _) end
local function wait(value) return coroutine.yield(value) end
local function relay(value) return wait(value) end
local function call(fn, a) return fn(a), fn(a, a), fn(a, a, a), fn(a, a, a, a), (pcall(fn, a)) end
local Proxy = {
  __index = function(_, key) return key end, __newindex = rawset, __call = same, __tostring = function() return "" end,
  __eq = same, __len = function() return 0 end, __add = same, __lt = same,
}
local Waiting = { __index = wait, __newindex = wait, __eq = wait, __len = wait }
local shared

local function translated() end
for _ = 1, 8 do translated() end
coroutine.yield()

local function numbers(a, b)
  local sum = a + b - a * b + 1 - (2 - a) * 2 + a / b + a % b + -a + "1"
  for i = a, 2, a do sum = sum + i end
  for i = 2, 1, -a do sum = sum + i end
  if a < b or 1 < a then sum = math.floor(sum) + math.max(a, b) + math.min(a, b) end
  return sum <= 0, b <= a, a == 1, a == 0.5, not sum, not Base.missing, sum .. "", math.modf(a) + ("ab"):find("b")
end

local function variables(a, b)
  local boxed, other = a, nil
  local function change() boxed, shared = b, a end
  if boxed then boxed = b end
  if boxed then boxed = true end
  local c, d = boxed, a
  local e, f = shared, b
  while other == nil do other = not (c == "a" or d == "AB" and f == "a" or d == "a" or d == e or f == 1) end
  if c and d == a and type(a) < "b" then other = e else other = f end
  if b == "a" and b.missing == nil and b.len ~= nil then other = b end
  if ("ab"):upper() == "AB" and type(b) == "string" then other = b end
  if other then return change end
end

local function fields(object, key, value)
  local found = object.kind and object.size or object.missing or object[key] and object[1] or object[value]
    or object.grow
  object.kind, object.a = value, 1
  object[key], object[1] = 1, value
  object[key] = 1
  object[key] = found
  object[2] = 1
  return #object, object == shared, { a = 1, b = key }, { key = Base.size and Base }
end

local Child, Plain, Wide = setmetatable({}, Base), setmetatable({}, {}), { a = 1, b = 1, c = 1, d = 1, e = 1 }

local function inherits(object)
  return Wide.b, Wide.c, Wide.d, Wide.e, Child.size, Plain.size, object.size, object.size, Child:grow(0)
end

local function tables(key, ...)
  local object = setmetatable({ size = 2, kind = key, [key] = true }, Derived)
  local list, set, proxy = { key, ... }, {}, setmetatable({}, Proxy)
  local shapes = {
    object, list, proxy, { a = 1 }, { b = 1, a = 0.5 }, { c = 1, a = "", b = 2 }, { d = 1, a = 1, b = 1, c = 1 },
    { e = 1, a = 1, b = 1, c = 1, d = 1 }, { f = 1, a = 1, b = 1, c = 1, d = 1, e = 1 }, { key }, { 1, 2, 3 },
    setmetatable({ g = 1 }, Base), setmetatable({}, {}),
  }
  for index, shape in ipairs(shapes) do
    fields(shape, key, index)
    shape.a, shape[#shape + 1] = nil, index
    set[shape], set[index * 3], set["k" .. index] = shape == set or shape == proxy, getmetatable(shape), type(shape)
  end
  for name, value in pairs(set) do set[name] = set[name] ~= value and name == "k" or nil end
  for name, value in pairs(object) do list[#list + 1] = value == name or value == true or next(object, name) end
  for name in function(_, last) return not last or nil end do set[name] = type(rawset) end
  table.insert(list, key)
  table.insert(list, 1, (proxy(key)))
  list[#list] = nil
  local _, by = object:grow(#proxy)
  table.remove(list, 1)
  return table.remove(list), rawget(list, by), tostring(proxy), proxy + 1, proxy < proxy, table.unpack(list)
end

local function strings(text)
  local parts = { text:sub(2, 2), text:sub(-3), text:upper(), text:lower(), text:rep(2), string.char(text:byte(1)) }
  for word, rest in text:gmatch("(%a+)(.-) ") do parts[#parts + 1] = word .. rest .. #word end
  parts[#parts + 1] = text:gsub("%s+", "_"):gsub("[a-c]", same):gsub("(%w)%d?$", "%1"):gsub("^.", Base)
  table.sort(parts, function(a, b) return a < b end)
  local found = text:find(" ", 1, true) and text:find("(%d+)") or text:match("^(.*)%s(%S*)$")
    or text:find("%b()") or text .. text == "aa" or text.len == text[1]
  return ("%s %d %q"):format(table.concat(parts, " "), #text, text), tonumber(text), tonumber("12"), tostring(found)
    .. text .. text .. text
end

local function waits(object)
  shared = setmetatable({}, Waiting)
  object.kind, object[1] = object.kind, object[1]
  object:method(#object, object == shared)
  pcall(relay, object)
end

local function calls(...)
  local count = select("#", ...)
  local a, b = pass(same(1))
  none(a, b, count, a)
  call(a and math.max, 1)
  call(a and type, "a")
  call(a and translated or none, 1)
  call(a and tostring, 1)
  call(a and assert, 1)
  call(a and table.pack, 1)
  call(setmetatable({}, Proxy), 1)
  assert(type(a) == "number", type(b), type(same), type(nil))
  for _, fn in ipairs { coroutine.running, translated, table.pack } do fn() end
  if pass(math.modf(count + 0.5)) and not none(("ab"):find("b")) then none() end
  local waiter = coroutine.create(waits)
  coroutine.resume(waiter, setmetatable({}, Waiting))
  while coroutine.resume(waiter, same) do same(math.random()) end
  return pcall(error, "no"), pcall(same, same()), pass(a, b, a, b, a), select(2, 1, 2, 3, 4, 5, ...)
end

local LONG, KEY = ("a"):rep(9000), ("a"):rep(1100)
local MIXED = { 1, 2, a = 1, b = 2, [KEY] = 1, [true] = 1, [0.5] = 1, [Base] = 1, [7] = 1, c = 1 }

local function loops(...)
  local a, b = ...
  for _ in pairs(MIXED) do end
  for _, _, _ in ipairs(MIXED) do end
  for _ in pairs(Proxy) do end
  for _ in ("ab"):gmatch(".") do end
  for _ in none do end
  for _ in ipairs(setmetatable({ 1 }, Base)) do end
  return #(LONG .. a), LONG .. b .. LONG, a .. b .. a, a .. b, #KEY:sub(a), #{ a, nil, b, nil }, ...
end

local function sink(depth)
  if depth == 0 then wait() else sink(depth - 1) end
end

local function spin(count)
  for _ = 1, count do pass(count) end
end

for round = 1, 3 do
  spin(0)
  tables("key" .. round, "a", 0.5)
  tables(round)
  calls(round, "a", 0.5)
  calls()
  strings("One two 3 and a longer tail")
  strings("a")
  LONG:find("b+(c)")
  LONG:gsub("^a", "%0%0")
  loops(round, "a")
end
-- The first census changes a field of every value.
for _ = 1, 300 do local _ = { LONG:sub(1, 4000) } end
do
  local a, b, c = 1, 2, 3
  local function uses() return a, b, c, shared, LONG end
  for index = 1, 5 do debug.upvaluejoin(uses, index, uses, 6 - index) end
end
coroutine.yield()

local objects = { setmetatable({}, Derived), { a = 1, size = 1 }, setmetatable({ 1 }, Proxy), { [KEY] = 1 }, {} }
for round = 1, 4 do
  inherits(setmetatable({}, round == 4 and { [round] = 1 } or Base))
  inherits(setmetatable({}, round == 4 and Derived or Base))
  numbers(round, 20)
  numbers(0.5, round / 7)
  variables(round, "a")
  variables(("ab"):upper(), nil)
  fields(objects[round], "kind", round)
  fields(objects[round], KEY, round)
  calls(round, "a", 0.5)
  calls()
  loops(round, "a")
  coroutine.wrap(sink)(6 * round)
  if round == 2 then for count = -6, 2, 2 do spin(count) end end
end
spin(500)
coroutine.yield()
