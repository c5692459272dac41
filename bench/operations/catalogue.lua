-- Everything that a script can do in one step, and values of every kind to do it with.
-- The host gives it the natives that no global holds.
local hidden, introspection = ...

-- An operation may replace or lock any global, so the catalogue keeps its own.
local _G, load, next, pcall, type, setmetatable, fs = _G, load, next, pcall, type, setmetatable, fs
local byte, rep, concat, pack, unpack = string.byte, string.rep, table.concat, table.pack, table.unpack
local create, resume, yield = coroutine.create, coroutine.resume, coroutine.yield

--- By name, a function, or a statement about a, b, c and d that leaves its answer in r.
local operations = {
  ["a[b] = c"] = "a[b] = c r = a",
  ["a.x = b"] = "a.x = b r = a",
  ["for i = a, b"] = "for i = a, b do r = i break end",
  ["for k in pairs(a)"] = "for k in pairs(a) do r = k end",
  ["for i in ipairs(a)"] = "for i in ipairs(a) do r = i end",
  ["for k in gmatch(a, b)"] = "for k in string.gmatch(a, b) do r = k end",
  ["for i in utf8.codes(a)"] = "for i in utf8.codes(a) do r = i end",
}

for _, expression in ipairs {
  "a + b", "a - b", "a * b", "a / b", "a % b", "a ^ b", "-a", "#a", "not a", "a .. b", "a .. b .. c .. d",
  "a == b", "a < b", "a <= b", "a[b]", "a.x", "a(b, c)", "a:x()", "{ a, b }", "{ [a] = b }", "{ unpack(a) }",
  "select('#', unpack(a))", "function() return a end", "coroutine.wrap(a)(b)", "load(a, b)()",
  "debug.getinfo(load('', a)).short_src", "select(2, load('?', a))", "setmetatable({}, { __name = a }) < b",
  "tostring(setmetatable({}, { __name = a }))", "regex(a)(b, 0)",
} do
  operations[expression] = "r = " .. expression
end

local function addAll(prefix, library)
  for name, value in next, library do
    if type(value) == "function" then operations[prefix .. name] = value end
    if type(value) == "table" and library == _G and name ~= "_G" then addAll(name .. ".", value) end
  end
end
addAll("", _G)
addAll("hidden.", hidden)
addAll("introspection.", introspection)

local file = fs.open("file", "w+")
file.write(rep("A line of a file, long enough to be worth slicing.\n", 2000))
addAll("file.", file)
_G.regex = hidden.regex

local serial = 0

--- A string that is new, and lies in one run of bytes.
local function fresh(head, unit, size, tail)
  serial = serial + 1
  local text = head .. rep(unit, size / #unit) .. serial .. (tail or "")
  return byte(text) and text
end

--- A table of about a size in bytes.
local function filled(size, entry)
  local made = {}
  for index = 1, size / 64 + 2 do
    local key, value = entry(index)
    made[key] = value
  end
  return made
end

local function chain(event, size)
  local object = { x = 1 }
  for _ = 1, size < 100 and 2 or 95 do object = setmetatable({}, { [event] = object }) end
  return object
end

local function recurse(depth, atBottom)
  if depth < 1 then return atBottom() end
  return 1 + (recurse(depth - 1, atBottom) or 0)
end

local function suspended(body)
  local thread = create(body)
  resume(thread)
  return thread
end

--- Each makes a value whose size follows the one that it is given, if it has any.
local kinds = {
  text = function(size) return fresh("a_name_of_some_length,", "word ", size) end,
  bytes = function(size) return fresh("", "\200\0\"\n", size) end,
  lower = function(size) return fresh("@", "x", size) end,
  decimal = function(size) return fresh("0.", "1", size) end,
  hexadecimal = function(size) return fresh("0x.", "f", size) end,
  path = function(size) return fresh("a_name_of_some_length/", "/", size) end,
  padded = function(size) return "a_name_of_some_length" .. rep(" ", size) end,
  source = function(size) return fresh("return 'a constant of some length' --", "x", size) end,
  sets = function(size) return fresh("", "[^%s]?", size) end,
  directives = function(size) return rep("%%", size / 2) .. "%s" end,
  list = function(size) return filled(size, function(i) return i, -i end) end,
  names = function(size) return filled(size, function(i) return i, "name" .. i end) end,
  record = function(size) return filled(size, function(i) return "name" .. i, i end) end,
  sparse = function(size) return filled(size, function(i) return i < 50 and 2 ^ i or i + 0.5, i end) end,
  named = function(size) return setmetatable({}, { __name = fresh("", "n", size) }) end,
  heir = function(size) return chain("__index", size) end,
  proxy = function(size) return chain("__newindex", size) end,
  callable = function(size)
    local object = type
    for _ = 1, size < 100 and 1 or 95 do object = setmetatable({}, { __call = object }) end
    return object
  end,
  closure = function(size)
    local held = fresh("", "u", size)
    return function() return #held < 0 or nil end
  end,
  deep = function(size) return suspended(function() recurse(size / 64, yield) end) end,
  onceDeep = function(size) return suspended(function() recurse(size / 64, os.clock) yield() end) end,
  size = function(size) return size end,
}

for _, constant in ipairs {
  1, 20, -20, 0.1, 1e308, 1e-300, true, "", "left", "w", "%.20s", "%q", "%.99f", "%d", "%g", "%a", "(.-),", ",.*",
  "%w+", "^(" .. rep(".", 20) .. ")", "%1", "c20", "z", "count", "S",
} do
  kinds[("%q"):format(constant)] = function() return constant end
end

local catalogue = { operations = operations, kinds = kinds }
local arguments, kept, compiled = {}, {}, {}

local function compile(source)
  compiled[source] = compiled[source] or load("local f, a, b, c, d = ... local r " .. source)
  return compiled[source]
end

--- The operation as a function.
local function callable(name)
  local operation = operations[name]
  if type(operation) == "function" then return operation end
  local body = compile(operation .. " return r")
  return function(...) return body(nil, ...) end
end

--- Makes the arguments for what follows.
function catalogue.prepare(size, ...)
  arguments = pack(...)
  for index = 1, arguments.n do arguments[index] = kinds[arguments[index]](size) end
end

function catalogue.replace(index, kind, size)
  arguments[index] = kinds[kind](size)
end

local grown, stages = "", {}

--- Replaces an argument by the next stage of a long string that is being appended to. Every stage is kept.
function catalogue.grow(index, size)
  grown = (#grown < size and rep("1", size) or grown) .. "1"
  stages[#stages + 1], arguments[index] = grown, grown
end

--- Does an operation once, and keeps what it answers, except for strings of `longest` bytes or more.
--- Returns whether it succeeded, and its first result.
function catalogue.attempt(name, longest)
  local results = pack(resume(create(callable(name)), unpack(arguments, 1, arguments.n)))
  arguments = {}
  for index = 2, results.n < 5 and results.n or 5 do
    if type(results[index]) ~= "string" or #results[index] < longest then kept[#kept + 1] = results[index] end
  end
  return results[1], results[2]
end

--- Does an operation for ever, going on after any error.
function catalogue.spin(name)
  local operation = operations[name]
  local names = concat({ "a", "b", "c", "d" }, ", ", 1, arguments.n)
  local statement = type(operation) == "string" and operation or "r = f(" .. names .. ")"
  local loop = compile("while true do " .. rep(statement .. " ", 4) .. "end")
  while true do pcall(loop, operation, unpack(arguments, 1, arguments.n)) end
end

return catalogue
